#include "datasets/io/file.h"

#include <dirent.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"

namespace odobench {
namespace {

namespace fs = std::filesystem;

absl::Status SystemError(const fs::path& path, const char* action,
                         int code = errno) {
  const std::string message = absl::StrCat(
      path.string(), ": ", action, ": ", std::generic_category().message(code));
  return code == ENOENT ? absl::NotFoundError(message)
                        : absl::FailedPreconditionError(message);
}

absl::Status TooLarge(const fs::path& path, int64_t max_bytes) {
  return FileError(path, "larger than the limit of ", max_bytes, " bytes");
}

// Returns the system's error code, or zero.
int WriteBytes(const fs::path& path, std::string_view bytes, bool to_disk) {
  std::FILE* file = std::fopen(path.c_str(), "wbe");
  if (file == nullptr) return errno;
  const bool written =
      (bytes.empty() ||
       std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size()) &&
      std::fflush(file) == 0 && (!to_disk || fsync(fileno(file)) == 0);
  const int code = written ? 0 : errno;
  return std::fclose(file) == 0 || code != 0 ? code : errno;
}

bool IsLitter(const std::string& name) {
  return name.starts_with('.') || name == "__MACOSX" || name == "Thumbs.db";
}

}  // namespace

bool IsFile(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

bool IsFolder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

fs::path RealPath(const fs::path& path) {
  std::error_code error;
  const fs::path real = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : real;
}

absl::StatusOr<int64_t> FileSize(const fs::path& path) {
  std::error_code error;
  const auto size = static_cast<int64_t>(fs::file_size(path, error));
  if (error) return SystemError(path, "cannot read", error.value());
  return size;
}

absl::Status ReadFileInto(const fs::path& path, std::string& bytes,
                          int64_t max_bytes) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      std::fopen(path.c_str(), "rbe"), &std::fclose);
  struct stat facts = {};
  if (file == nullptr || fstat(fileno(file.get()), &facts) != 0) {
    return SystemError(path, "cannot read");
  }
  if (facts.st_size > max_bytes) return TooLarge(path, max_bytes);
  // One byte more than expected shows the end; a pipe has no size to expect.
  bytes.resize(facts.st_size + 1);
  size_t filled = 0;
  while (true) {
    filled += std::fread(&bytes[filled], 1, bytes.size() - filled, file.get());
    if (filled < bytes.size()) break;
    if (filled > max_bytes) return TooLarge(path, max_bytes);
    bytes.resize(std::min<size_t>(2 * filled + 4096, max_bytes + 1));
  }
  if (std::ferror(file.get())) return SystemError(path, "cannot read");
  bytes.resize(filled);
  return absl::OkStatus();
}

absl::StatusOr<std::string> ReadFile(const fs::path& path, int64_t max_bytes) {
  std::string bytes;
  RETURN_IF_ERROR(ReadFileInto(path, bytes, max_bytes));
  return bytes;
}

absl::Status MakeFolders(const fs::path& folder) {
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (!error) return absl::OkStatus();
  return SystemError(folder, "cannot make the folder", error.value());
}

absl::Status WriteFile(const fs::path& path, std::string_view bytes) {
  RETURN_IF_ERROR(MakeFolders(path.parent_path()));
  const int code = WriteBytes(path, bytes, /*to_disk=*/false);
  return code == 0 ? absl::OkStatus() : SystemError(path, "cannot write", code);
}

absl::Status WriteFileAtomically(const fs::path& path, std::string_view bytes) {
  RETURN_IF_ERROR(MakeFolders(path.parent_path()));
  // Hidden, so that listings pass over what a kill leaves behind, and named
  // apart from the drafts of other threads, processes and cluster nodes.
  static std::atomic<int> drafts = 0;
  char host[64] = {};
  gethostname(host, sizeof(host) - 1);
  const fs::path draft =
      path.parent_path() /
      absl::StrCat(".draft-", host, "-", getpid(), "-", drafts++);
  int code = WriteBytes(draft, bytes, /*to_disk=*/true);
  if (code == 0 && std::rename(draft.c_str(), path.c_str()) != 0) code = errno;
  if (code == 0) return absl::OkStatus();
  unlink(draft.c_str());
  return SystemError(path, "cannot write", code);
}

absl::Status VisitFolder(const fs::path& folder,
                         const std::function<bool(FolderEntry)>& visit) {
  // Several times as fast as std::filesystem on a million scans.
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(folder.c_str()),
                                                    &closedir);
  if (listing == nullptr) return SystemError(folder, "cannot list");
  while (true) {
    errno = 0;
    const dirent* item = readdir(listing.get());
    if (item == nullptr) break;
    FolderEntry entry = {item->d_name, item->d_type == DT_DIR};
    if (IsLitter(entry.name)) continue;
    if (item->d_type == DT_LNK || item->d_type == DT_UNKNOWN) {
      struct stat facts = {};
      if (fstatat(dirfd(listing.get()), item->d_name, &facts, 0) != 0) continue;
      entry.is_folder = S_ISDIR(facts.st_mode);
    }
    if (!visit(std::move(entry))) return absl::OkStatus();
  }
  return errno == 0 ? absl::OkStatus() : SystemError(folder, "cannot list");
}

absl::StatusOr<std::vector<FolderEntry>> ListFolder(const fs::path& folder) {
  std::vector<FolderEntry> entries;
  RETURN_IF_ERROR(VisitFolder(folder, [&](FolderEntry entry) {
    entries.push_back(std::move(entry));
    return true;
  }));
  std::ranges::sort(entries, {}, &FolderEntry::name);
  return entries;
}

}  // namespace odobench
