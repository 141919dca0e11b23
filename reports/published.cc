#include "reports/published.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "google/protobuf/text_format.h"
#include "modules/api/status.h"
#include "reports/published_text.h"

namespace odobench::reports {
namespace {

// In lower case, with a space around each run of letters and digits.
std::string Words(const std::string& name) {
  std::string words = " " + absl::AsciiStrToLower(name) + " ";
  for (char& character : words) {
    if (!absl::ascii_isalnum(character)) character = ' ';
  }
  return words;
}

}  // namespace

const PublishedTables& AllPublishedTables() {
  static const PublishedTables* const tables = [] {
    auto* parsed = new PublishedTables;
    ODOBENCH_CHECK(
        google::protobuf::TextFormat::ParseFromString(kPublishedText, parsed));
    return parsed;
  }();
  return *tables;
}

std::vector<std::string> FiguresAt(const PublishedTable::Row& row, int column) {
  const std::vector<std::string> cells =
      absl::StrSplit(row.figures(), ' ', absl::SkipEmpty());
  ODOBENCH_CHECK(column < cells.size());
  if (cells[column] == "-") return {};
  return absl::StrSplit(cells[column], '/');
}

bool IsSequenceOf(const PublishedTable::Column& column,
                  const std::string& sequence) {
  return !column.sequence().empty() &&
         absl::StrContains(Words(sequence), Words(column.sequence()));
}

}  // namespace odobench::reports
