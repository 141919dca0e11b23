#include "modules/api/spelling.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "absl/strings/ascii.h"
#include "modules/api/status.h"

namespace odobench {
namespace {

// Levenshtein distance, ignoring case.
int EditDistance(const std::string& a, const std::string& b) {
  std::vector<int> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    int diagonal = row[0]++;
    for (size_t j = 0; j < b.size(); ++j) {
      const bool differs =
          absl::ascii_tolower(letter) != absl::ascii_tolower(b[j]);
      diagonal = std::exchange(row[j + 1], std::min({row[j] + 1, row[j + 1] + 1,
                                                     diagonal + differs}));
    }
  }
  return row.back();
}

}  // namespace

std::string NearestName(const std::string& name,
                        const std::vector<std::string>& candidates) {
  std::string nearest;
  int fewest_edits = std::numeric_limits<int>::max();
  for (const std::string& candidate : candidates) {
    const int edits = std::min(
        EditDistance(name, candidate),
        EditDistance(name, candidate.substr(candidate.rfind('.') + 1)));
    if (edits < fewest_edits) {
      fewest_edits = edits;
      nearest = candidate;
    }
  }
  return nearest;
}

absl::Status UnknownName(const std::string& kind, const std::string& name,
                         const std::vector<std::string>& candidates) {
  return InvalidInput(
      "unknown ", kind, " '", name, "'; ",
      candidates.empty()
          ? "there are none"
          : "did you mean '" + NearestName(name, candidates) + "'?");
}

}  // namespace odobench
