#ifndef DATASETS_API_SEARCH_H_
#define DATASETS_API_SEARCH_H_

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "datasets/api/sequence.pb.h"
#include "modules/api/options.h"

namespace odobench {

struct SearchOptions {
  // Globs over sequence names. Empty means all.
  std::vector<std::string> sequence_patterns;
  // Changes to the default settings, by dataset name.
  std::map<std::string, OptionValues> settings;
};

struct SearchResult {
  // Sorted by dataset and name, each one once.
  std::vector<Sequence> sequences;
  // Recordings that were recognised but are too damaged to index.
  std::vector<absl::Status> failures;
  // The names of the sequences that no pattern matched, sorted.
  std::vector<std::string> unmatched_names;
};

// Whether SIMULATED.txt lies in `folder` or up to `levels` above it.
bool IsMarkedSimulated(const std::filesystem::path& folder, int levels);

// Finds the sequences of every registered dataset at and below `paths`. Fails
// when a setting is wrong, or a path is absent or holds nothing recognisable.
//
// A path inside a sequence stands for that sequence, with the sensors under the
// path as its default ones. Different recordings of one name get "~2", "~3" and
// so on. A file SIMULATED.txt, in a sequence's folder or up to its dataset's
// root, marks it as simulated.
absl::StatusOr<SearchResult> FindSequences(
    const std::vector<std::filesystem::path>& paths,
    const SearchOptions& options = {});

}  // namespace odobench

#endif  // DATASETS_API_SEARCH_H_
