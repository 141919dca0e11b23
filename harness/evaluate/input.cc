#include "harness/evaluate/input.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <utility>

#include "datasets/io/file.h"
#include "datasets/trajectory/calibration_file.h"
#include "datasets/trajectory/stamps.h"
#include "modules/api/spelling.h"
#include "modules/api/status.h"

namespace odobench::evaluate {
namespace {

using Repeats = TrajectoryFileOptions::Repeats;
using Timing = TrajectoryFile::Timing;

std::map<std::string, Axes> AxesByName() {
  return {{"flu", Axes::kForwardLeftUp},
          {"camera", Axes::kRightDownForward},
          {"frd", Axes::kForwardRightDown},
          {"rfu", Axes::kRightForwardUp}};
}

std::string NameOf(Axes axes) {
  for (const auto& [name, named] : AxesByName()) {
    if (named == axes) return name;
  }
  return "";
}

template <typename Value>
auto OneOf(std::map<std::string, Value> values) {
  return [values = std::move(values)](
             const std::string& name) -> absl::StatusOr<Value> {
    if (!values.contains(name)) return UnknownName("value", name, Keys(values));
    return values.at(name);
  };
}

absl::StatusOr<int64_t> ParseOffsetNs(const std::string& text) {
  if (const auto ns = ParseStampNs(text, TimeUnit::kSeconds)) return *ns;
  return InvalidInput(Quoted(text), " is no number of seconds");
}

template <typename Parse, typename Value>
absl::Status ParseIfGiven(const Arguments& arguments, const std::string& flag,
                          Parse parse, Value& value) {
  if (!arguments.Has(flag)) return absl::OkStatus();
  ASSIGN_OR_RETURN(value, Annotate(parse(arguments.Text(flag)), "--" + flag));
  return absl::OkStatus();
}

absl::Status StampFrames(const InputOptions& options, Input& input) {
  const std::string& prefix = options.file.flag_prefix;
  TrajectoryFile& file = input.file;
  ASSIGN_OR_RETURN(std::vector<int64_t> stamps_ns,
                   ReadStampFile(options.stamps, options.file.time_unit,
                                 prefix + "time_unit"));
  const int64_t frames = file.poses.back().stamp_ns / kNominalFramePeriodNs + 1;
  if (frames > stamps_ns.size() ||
      (file.timing == Timing::kRowOrder && frames < stamps_ns.size())) {
    return FileError(
        options.stamps, "has ", stamps_ns.size(), " stamps for the ", frames,
        " frames of ", input.path.string(),
        "; if those are a run of its frames, ", "set ", prefix, "first_frame");
  }
  for (int i = 0; i < file.poses.size(); ++i) {
    const int64_t frame = file.poses[i].stamp_ns / kNominalFramePeriodNs;
    file.poses[i].stamp_ns = stamps_ns[frame];
    if (i > 0 && stamps_ns[frame] <= file.poses[i - 1].stamp_ns) {
      return FileError(options.stamps, "the stamp of frame ", frame,
                       " is not after the one before, so it cannot belong to "
                       "that frame's pose");
    }
  }
  file.timing = Timing::kStamps;
  return absl::OkStatus();
}

absl::Status SetClock(const InputOptions& options, Input& input) {
  const std::string& prefix = options.file.flag_prefix;
  TrajectoryFile& file = input.file;
  if (options.first_frame) {
    if (file.timing != Timing::kRowOrder) {
      return FileError(input.path, "has its own stamps or frame numbers; drop ",
                       prefix, "first_frame");
    }
    for (StampedPose& pose : file.poses) {
      pose.stamp_ns += *options.first_frame * kNominalFramePeriodNs;
    }
    file.timing = Timing::kFrameNumbers;
  }
  if (file.timing != Timing::kStamps) {
    input.first_frame = file.poses[0].stamp_ns / kNominalFramePeriodNs;
    if (!options.stamps.empty()) RETURN_IF_ERROR(StampFrames(options, input));
  } else if (!options.stamps.empty()) {
    return FileError(input.path, "has its own stamps; drop ", prefix, "stamps");
  }
  if (options.time_offset_ns == 0) return absl::OkStatus();
  if (file.timing != Timing::kStamps) {
    return FileError(input.path, "has no stamps for ", prefix, "time_offset_s");
  }
  for (StampedPose& pose : file.poses) {
    pose.stamp_ns += options.time_offset_ns;
    if (std::abs(pose.stamp_ns) >= int64_t{1} << 62) {
      return FileError(input.path, prefix, "time_offset_s is too large");
    }
  }
  return absl::OkStatus();
}

absl::Status MatchClocks(const Input& truth, const Input& estimate,
                         Matched& matched) {
  const Timing true_timing = truth.file.timing;
  const Timing timing = estimate.file.timing;
  const bool truth_is_stamped = true_timing == Timing::kStamps;
  const bool one_is_stamped = truth_is_stamped != (timing == Timing::kStamps);
  const bool by_row = matched.truth.size() == matched.estimate.size() &&
                      (one_is_stamped || true_timing == Timing::kRowOrder ||
                       timing == Timing::kRowOrder);
  if (by_row) {
    const Trajectory& from =
        truth_is_stamped ? matched.truth : matched.estimate;
    Trajectory& to = truth_is_stamped ? matched.estimate : matched.truth;
    for (int i = 0; i < to.size(); ++i) to[i].stamp_ns = from[i].stamp_ns;
    if (one_is_stamped) {
      matched.notes.emplace_back(
          "only one file has stamps, so poses are paired row by row");
    }
  } else if (one_is_stamped || timing == Timing::kRowOrder) {
    const bool is_truth = timing == Timing::kStamps;
    return FileError(
        estimate.path, "has ", matched.estimate.size(), " poses and ",
        truth.path.string(), " has ", matched.truth.size(), ", and the ",
        is_truth ? "truth" : "estimate",
        " has no stamps to pair them by. Give a stamp for each frame with ",
        is_truth ? "--truth_stamps=FILE" : "--estimate_stamps=FILE",
        one_is_stamped ? ""
                       : ", or the frame that an unbroken run of rows starts "
                         "at with --estimate_first_frame=N");
  }
  return absl::OkStatus();
}

// The estimate is taken to have the truth's axes. Without orientation that
// says nothing, and each path shows its own ground plane.
void MatchAxes(const Input& truth, const Input& estimate, Matched& matched) {
  Conventions& conventions = matched.conventions;
  conventions.axes = truth.axes.value_or(GuessAxes(matched.truth));
  conventions.positions_only =
      truth.file.format == TrajectoryFormat::kPositions ||
      estimate.file.format == TrajectoryFormat::kPositions;
  const Axes axes = estimate.axes.value_or(conventions.positions_only
                                               ? GuessAxes(matched.estimate)
                                               : conventions.axes);
  if (axes == conventions.axes) return;
  matched.estimate =
      InOtherBody(std::move(matched.estimate),
                  UprightFrom(conventions.axes).inverse() * UprightFrom(axes));
  matched.notes.push_back(absl::StrCat("the estimate's axes (", NameOf(axes),
                                       ") were turned to the truth's (",
                                       NameOf(conventions.axes), ")"));
}

}  // namespace

std::vector<Flag> InputFlags(const std::string& side) {
  const bool is_truth = side == "truth";
  const std::string other = is_truth ? "estimate" : "truth";
  return {
      {side + "_format", "FORM",
       "kitti, tum, euroc, mulran, boreas, applanix, oxford or positions. "
       "Default: from the file."},
      {side + "_time_unit", "UNIT", "s, ms, us or ns. Default: from the file."},
      {side + "_repeats", "first|last",
       "Which to keep of different poses with one stamp."},
      {side + "_stamps", "FILE",
       "A stamp for each frame, as in KITTI's times.txt."},
      {side + "_first_frame", "N",
       "The frame of the first row, in a file without stamps."},
      {side + "_time_offset_s", "S", "Added to the stamps."},
      {side + "_axes", "flu|camera|frd|rfu",
       is_truth ? "The body's axes. Default: from its motion."
                : "The body's axes. Default: the truth's."},
      {side + "_calibration", "FILE",
       "The transform from the " + side + "'s body to the " + other +
           "'s: a matrix, or a calib.txt with Tr."},
  };
}

absl::StatusOr<InputOptions> ParseInputFlags(const Arguments& arguments,
                                             const std::string& side) {
  InputOptions options;
  options.file.flag_prefix = "--" + side + "_";
  options.stamps = arguments.Text(side + "_stamps");
  RETURN_IF_ERROR(ParseIfGiven(arguments, side + "_format",
                               ParseTrajectoryFormat, options.file.format));
  RETURN_IF_ERROR(ParseIfGiven(arguments, side + "_time_unit", ParseTimeUnit,
                               options.file.time_unit));
  RETURN_IF_ERROR(ParseIfGiven(arguments, side + "_repeats",
                               OneOf<Repeats>({{"first", Repeats::kKeepFirst},
                                               {"last", Repeats::kKeepLast}}),
                               options.file.repeats));
  RETURN_IF_ERROR(ParseIfGiven(arguments, side + "_time_offset_s",
                               ParseOffsetNs, options.time_offset_ns));
  RETURN_IF_ERROR(ParseIfGiven(arguments, side + "_axes", OneOf(AxesByName()),
                               options.axes));
  RETURN_IF_ERROR(ParseIfGiven(arguments, side + "_calibration",
                               ReadCalibrationFile, options.calibration));
  if (arguments.Has(side + "_first_frame")) {
    ASSIGN_OR_RETURN(
        options.first_frame,
        arguments.Integer(side + "_first_frame", 0, 0, 10'000'000));
  }
  return options;
}

absl::StatusOr<Input> ReadInput(const std::filesystem::path& path,
                                const InputOptions& options) {
  Input input = {.path = path, .axes = options.axes};
  TrajectoryFileOptions file_options = options.file;
  // The unit is then the stamp file's, and a leading column numbers frames.
  if (!options.stamps.empty()) file_options.time_unit.reset();
  ASSIGN_OR_RETURN(input.file, ReadTrajectory(path, file_options));
  RETURN_IF_ERROR(SetClock(options, input));
  if (options.calibration) {
    input.file.poses =
        InOtherBody(std::move(input.file.poses), *options.calibration);
  }
  return input;
}

absl::StatusOr<Matched> Match(const Input& truth, const Input& estimate) {
  Matched matched = {.truth = truth.file.poses,
                     .estimate = estimate.file.poses,
                     .notes = truth.file.notes};
  matched.notes.insert(matched.notes.end(), estimate.file.notes.begin(),
                       estimate.file.notes.end());
  RETURN_IF_ERROR(MatchClocks(truth, estimate, matched));
  MatchAxes(truth, estimate, matched);
  return matched;
}

}  // namespace odobench::evaluate
