#ifndef MODULES_API_SPELLING_H_
#define MODULES_API_SPELLING_H_

#include <string>
#include <vector>

#include "absl/status/status.h"

namespace odobench {

// The candidate that takes the fewest edits to reach. Of a dotted candidate,
// the part after the last dot counts as well.
std::string NearestName(const std::string& name,
                        const std::vector<std::string>& candidates);

// "unknown `kind` '`name`'; did you mean '...'?"
absl::Status UnknownName(const std::string& kind, const std::string& name,
                         const std::vector<std::string>& candidates);

template <typename Map>
std::vector<std::string> Keys(const Map& map) {
  std::vector<std::string> keys;
  keys.reserve(map.size());
  for (const auto& entry : map) keys.push_back(entry.first);
  return keys;
}

}  // namespace odobench

#endif  // MODULES_API_SPELLING_H_
