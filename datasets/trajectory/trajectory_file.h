// Trajectory files as people have them. docs/trajectory-files.md has the forms.

#ifndef DATASETS_TRAJECTORY_TRAJECTORY_FILE_H_
#define DATASETS_TRAJECTORY_TRAJECTORY_FILE_H_

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "datasets/trajectory/trajectory.h"
#include "datasets/trajectory/trajectory_format.h"
#include "datasets/trajectory/trajectory_text.h"

namespace odobench {

// In a file without stamps, frame k is stamped k of these: KITTI's 10 Hz.
inline constexpr int64_t kNominalFramePeriodNs = 100'000'000;

struct TrajectoryFile {
  enum class Timing { kStamps, kFrameNumbers, kRowOrder };

  // Not empty; stamps strictly rise.
  Trajectory poses;
  TrajectoryFormat format = TrajectoryFormat::kTum;
  Timing timing = Timing::kStamps;
  // What was sorted, left out or assumed, each naming the file.
  std::vector<std::string> notes;
};

// An error names the file, the line and the cause, and for an ambiguous file
// the flag that settles it.
absl::StatusOr<TrajectoryFile> ReadTrajectory(
    const std::filesystem::path& path,
    const TrajectoryFileOptions& options = {});

// The same from memory. `name` stands for the file.
absl::StatusOr<TrajectoryFile> ParseTrajectory(
    std::string bytes, const std::string& name,
    const TrajectoryFileOptions& options = {});

}  // namespace odobench

#endif  // DATASETS_TRAJECTORY_TRAJECTORY_FILE_H_
