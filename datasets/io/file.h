// Files and folders. Nothing here throws, symbolic links are followed, and
// every error starts with the path.

#ifndef DATASETS_IO_FILE_H_
#define DATASETS_IO_FILE_H_

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "datasets/io/limits.h"
#include "modules/api/status.h"

namespace odobench {

// "`path`: " and then the pieces.
template <typename... Pieces>
absl::Status FileError(const std::filesystem::path& path,
                       const Pieces&... pieces) {
  return InvalidInput(path.string(), ": ", pieces...);
}

bool IsFile(const std::filesystem::path& path);
bool IsFolder(const std::filesystem::path& path);

// Absolute, with links resolved as far as the path exists.
std::filesystem::path RealPath(const std::filesystem::path& path);

absl::StatusOr<int64_t> FileSize(const std::filesystem::path& path);

// Also reads pipes. An absent file is a not-found error.
absl::StatusOr<std::string> ReadFile(const std::filesystem::path& path,
                                     int64_t max_bytes = kMaxFileBytes);

// The same, reusing the memory of `bytes`.
absl::Status ReadFileInto(const std::filesystem::path& path, std::string& bytes,
                          int64_t max_bytes = kMaxFileBytes);

// Makes `folder` and those above it, unless they exist.
absl::Status MakeFolders(const std::filesystem::path& folder);

// Makes the file's folders as needed.
absl::Status WriteFile(const std::filesystem::path& path,
                       std::string_view bytes);

// The same, but after a failure, a kill or a power cut `path` holds either all
// of its old bytes or all of the new ones.
absl::Status WriteFileAtomically(const std::filesystem::path& path,
                                 std::string_view bytes);

struct FolderEntry {
  std::string name;
  bool is_folder = false;
};

// Calls `visit` for each entry, in no set order, until it returns false. Leaves
// out broken links and what file managers leave behind: `._*`, `.DS_Store` and
// all other hidden entries, `__MACOSX` and `Thumbs.db`.
absl::Status VisitFolder(const std::filesystem::path& folder,
                         const std::function<bool(FolderEntry)>& visit);

// The same entries, sorted by name.
absl::StatusOr<std::vector<FolderEntry>> ListFolder(
    const std::filesystem::path& folder);

}  // namespace odobench

#endif  // DATASETS_IO_FILE_H_
