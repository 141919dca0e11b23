#include "harness/reproduce/exhibit.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace odobench::reproduce {

std::string NameOf(const Entry& entry) {
  if (entry.options.empty()) return entry.method;
  return absl::StrCat(entry.method, "[", absl::StrJoin(entry.options, ","),
                      "]");
}

const RunResult* FindResult(const std::vector<StoredRun>& runs,
                            const Request& request) {
  const std::string name = NameOf(request.entry);
  for (const StoredRun& run : runs) {
    if (run.result.method() == name &&
        run.result.sequence() == request.sequence->name() &&
        run.result.dataset() == request.sequence->dataset()) {
      return &run.result;
    }
  }
  return nullptr;
}

Exhibit ExhibitOf(reports::Table table) {
  return {.table = [table = std::move(table)](const auto&) { return table; }};
}

}  // namespace odobench::reproduce
