#ifndef HARNESS_RUN_WORK_FOLDER_H_
#define HARNESS_RUN_WORK_FOLDER_H_

#include <filesystem>
#include <string>

namespace odobench {

// Where one run is prepared. Files are all that the harness and its workers
// share, so a worker can be on another machine.
struct WorkFolder {
  // A WorkOrder.
  std::filesystem::path order() const { return path / "order.pb"; }
  // The number of scans done, as text.
  std::filesystem::path progress() const { return path / "progress"; }
  // Becomes OUT/runs/NAME once it is whole.
  std::filesystem::path run() const { return path / "run"; }
  std::filesystem::path errors() const { return run() / "stderr.txt"; }

  std::filesystem::path path;
};

inline WorkFolder NumberedWorkFolder(const std::filesystem::path& work_area,
                                     int number) {
  return {work_area / std::to_string(number)};
}

// This very program, even once its file has been rebuilt or removed.
inline constexpr char kOwnProgram[] = "/proc/self/exe";

}  // namespace odobench

#endif  // HARNESS_RUN_WORK_FOLDER_H_
