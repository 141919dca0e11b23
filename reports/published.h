// The figures in published.textproto.

#ifndef REPORTS_PUBLISHED_H_
#define REPORTS_PUBLISHED_H_

#include <string>
#include <vector>

#include "reports/published.pb.h"

namespace odobench::reports {

const PublishedTables& AllPublishedTables();

// One cell as printed, such as {"2.02", "0.57"}; empty if the paper has none.
std::vector<std::string> FiguresAt(const PublishedTable::Row& row, int column);

// Whether a recording called `sequence` is the column's.
bool IsSequenceOf(const PublishedTable::Column& column,
                  const std::string& sequence);

}  // namespace odobench::reports

#endif  // REPORTS_PUBLISHED_H_
