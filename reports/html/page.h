#ifndef REPORTS_HTML_PAGE_H_
#define REPORTS_HTML_PAGE_H_

#include <string>

#include "reports/contents.h"

namespace odobench::reports {

// The text of report.html, which needs no other file.
std::string HtmlPage(const Contents& contents);

}  // namespace odobench::reports

#endif  // REPORTS_HTML_PAGE_H_
