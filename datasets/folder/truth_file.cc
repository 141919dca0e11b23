#include "datasets/folder/truth_file.h"

#include <filesystem>
#include <string>
#include <utility>

#include "datasets/common/poses.h"
#include "datasets/common/streams.h"
#include "datasets/io/file.h"
#include "datasets/trajectory/axes.h"
#include "datasets/trajectory/stamps.h"
#include "datasets/trajectory/trajectory_file.h"

namespace odobench::own {
namespace {

namespace fs = std::filesystem;

fs::path FindTruthFile(const fs::path& folder) {
  for (const std::string stem :
       {"truth", "groundtruth", "ground_truth", "gt", "poses"}) {
    for (const char* ending : {".tum", ".txt", ".csv"}) {
      if (IsFile(folder / (stem + ending))) return folder / (stem + ending);
    }
  }
  return {};
}

absl::StatusOr<TrajectoryFile> ReadPoses(const fs::path& file,
                                         const TruthDescription& description) {
  TrajectoryFileOptions options = {
      .repeats = TrajectoryFileOptions::Repeats::kKeepFirst,
      .flag_prefix = "the description's truth."};
  if (description.has_format()) {
    ASSIGN_OR_RETURN(
        options.format,
        Annotate(ParseTrajectoryFormat(description.format()), "truth.format"));
  }
  if (description.has_time_unit()) {
    ASSIGN_OR_RETURN(
        options.time_unit,
        Annotate(ParseTimeUnit(description.time_unit()), "truth.time_unit"));
  }
  return ReadTrajectory(file, options);
}

Axes AxesOf(const TruthDescription& description, const Trajectory& poses) {
  if (!description.has_axes()) return GuessAxes(poses);
  if (description.axes() == TruthDescription::FORWARD_LEFT_UP)
    return Axes::kForwardLeftUp;
  return description.axes() == TruthDescription::RIGHT_DOWN_FORWARD
             ? Axes::kRightDownForward
             : Axes::kForwardRightDown;
}

absl::Status ReadTruth(const fs::path& file,
                       const TruthDescription& description,
                       Sequence& sequence) {
  ASSIGN_OR_RETURN(TrajectoryFile read, ReadPoses(file, description));
  for (const std::string& note : read.notes) sequence.add_warnings(note);
  const Axes axes = AxesOf(description, read.poses);
  if (!description.has_axes() && axes != Axes::kForwardLeftUp) {
    sequence.add_warnings(
        file.string() +
        ": its z does not seem to point up, so its axes are turned to "
        "forward, left and up; truth.axes in the description overrides this");
  }
  Trajectory poses = Upright(std::move(read.poses), axes);
  if (read.timing != TrajectoryFile::Timing::kStamps) {
    const Stream& scans = sequence.streams(0);
    if (poses.size() != scans.frames_size()) {
      return FileError(file, "has ", poses.size(), " poses without stamps for ",
                       scans.frames_size(), " scans, so they cannot be paired");
    }
    for (int i = 0; i < scans.frames_size(); ++i)
      poses[i].stamp_ns = scans.frames(i).stamp_ns();
  }
  for (const StampedPose& pose : poses) {
    AddTruePose(pose.stamp_ns, pose.world_from_body, *sequence.mutable_truth());
  }
  return absl::OkStatus();
}

}  // namespace

void AddTruthFile(const TruthDescription& description, Sequence& sequence) {
  const fs::path folder = sequence.folder();
  const fs::path file = description.has_file() ? folder / description.file()
                                               : FindTruthFile(folder);
  if (file.empty()) {
    sequence.add_missing(
        "truth.tum, or truth.file in the description: the truth, for scores");
    return;
  }
  Truth& truth = *sequence.mutable_truth();
  truth.set_source(file.string());
  truth.set_planar(description.planar());
  RecordError(ReadTruth(file, description, sequence), truth);
}

}  // namespace odobench::own
