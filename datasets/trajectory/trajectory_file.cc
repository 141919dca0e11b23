#include "datasets/trajectory/trajectory_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "datasets/common/poses.h"
#include "datasets/io/file.h"
#include "datasets/io/text_table.h"
#include "datasets/trajectory/layout.h"
#include "datasets/trajectory/stamps.h"
#include "modules/common/geometry.h"

namespace odobench {
namespace {

using enum TrajectoryFormat;
using Timing = TrajectoryFile::Timing;
using trajectory_layout::Layout;

// As many as the widest layout has.
using RowNumbers = std::array<double, 16>;

absl::StatusOr<Eigen::Isometry3d> FromQuaternion(const RowNumbers& n) {
  const Eigen::Quaterniond rotation(n[6], n[3], n[4], n[5]);
  if (!(std::abs(rotation.norm() - 1) < 0.02)) {
    return InvalidInput("the quaternion has length ", rotation.norm(),
                        ", not 1; a TUM row is: stamp x y z qx qy qz qw");
  }
  return Eigen::Translation3d(n[0], n[1], n[2]) * rotation.normalized();
}

// A rotation that is slightly off moves a UTM-sized position by metres unless
// the matrix is inverted as it stands.
absl::StatusOr<Eigen::Isometry3d> FromInverseMatrix(const RowNumbers& n) {
  ASSIGN_OR_RETURN(const Eigen::Isometry3d body_from_world,
                   PoseFromMatrix(std::span(n).first<12>()));
  const Eigen::Matrix3d rotation{
      {n[0], n[1], n[2]}, {n[4], n[5], n[6]}, {n[8], n[9], n[10]}};
  Eigen::Isometry3d pose = body_from_world.inverse();
  pose.translation() = -(rotation.inverse() * body_from_world.translation());
  return pose;
}

absl::StatusOr<Eigen::Isometry3d> FromApplanix(const RowNumbers& n) {
  if (std::max({std::abs(n[6]), std::abs(n[7]), std::abs(n[8])}) > 7) {
    return InvalidInput(
        "the row holds neither a rotation matrix nor Boreas' roll, pitch and "
        "heading");
  }
  Eigen::Isometry3d pose = MakePose({n[0], n[1], n[2]}, n[6], n[7], n[8]);
  pose.linear().transposeInPlace();
  return pose;
}

absl::StatusOr<Eigen::Isometry3d> ToPose(TrajectoryFormat format,
                                         const RowNumbers& n) {
  switch (format) {
    case kTum:
    case kEuroc:
      return FromQuaternion(n);
    case kPositions:
      return MakePose({n[0], n[1], n[2]}, 0, 0, 0);
    case kBoreas:
      return FromInverseMatrix(n);
    case kApplanix:
      return FromApplanix(n);
    case kOxford:
      return MakePose({n[1], -n[2], -n[3]}, n[4], -n[5], -n[6]);
    default:
      return PoseFromMatrix(std::span(n).first<12>());
  }
}

double PathLength(const Trajectory& poses) {
  double length_m = 0;
  for (int i = 1; i < poses.size(); ++i) {
    length_m += (poses[i].world_from_body.translation() -
                 poses[i - 1].world_from_body.translation())
                    .norm();
  }
  return length_m;
}

// Reads one table under one layout.
class Reader {
 public:
  Reader(const TextTable& table, const std::string& name, Layout layout,
         const TrajectoryFileOptions& options)
      : table_(table),
        name_(name),
        layout_(std::move(layout)),
        options_(options) {}

  absl::StatusOr<TrajectoryFile> Read() && {
    if (layout_.format == kTum && QuaternionsAreZero()) {
      layout_.format = kPositions;
    }
    file_.format = layout_.format;
    RETURN_IF_ERROR(ChooseTiming());
    std::vector<Row> rows(table_.num_rows());
    for (int row = 0; row < rows.size(); ++row) {
      rows[row].number = row;
      ASSIGN_OR_RETURN(rows[row].pose, ReadPose(row));
      ASSIGN_OR_RETURN(rows[row].stamp_ns, ReadStamp(row));
    }
    if (!std::ranges::is_sorted(rows, {}, &Row::stamp_ns)) {
      std::ranges::stable_sort(rows, {}, &Row::stamp_ns);
      Note("the rows were not in time order and were sorted");
    }
    ASSIGN_OR_RETURN(rows, WithoutRepeats(rows));
    if (layout_.format == kOxford) {
      RETURN_IF_ERROR(ChainSteps(rows));
    } else {
      for (const Row& row : rows)
        file_.poses.push_back({row.stamp_ns, row.pose});
    }
    if (table_.was_cut_off()) Note("the last row is cut off and was left out");
    if (layout_.format == kBoreas && !options_.format) {
      Note("read as a Boreas benchmark file, whose rows are inverse poses");
    }
    return std::move(file_);
  }

 private:
  struct Row {
    int number = 0;
    int64_t stamp_ns = 0;
    Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
  };

  void Note(const std::string& note) {
    file_.notes.push_back(absl::StrCat(name_, ": ", note));
  }

  // As people fill them in for positions from GNSS.
  bool QuaternionsAreZero() const {
    for (int row = 0; row < table_.num_rows(); ++row) {
      for (int i = 3; i < 7; ++i) {
        const int column = layout_.pose_columns[i];
        if (table_.Number(row, column).value_or(1) != 0) return false;
      }
    }
    return true;
  }

  absl::Status ChooseTiming() {
    if (!layout_.time_column) {
      file_.timing = Timing::kRowOrder;
    } else if (options_.time_unit) {
      unit_ = *options_.time_unit;
    } else if (layout_.format == kKitti &&
               HoldsFrameNumbers(table_, *layout_.time_column)) {
      file_.timing = Timing::kFrameNumbers;
    } else {
      ASSIGN_OR_RETURN(unit_,
                       GuessTimeUnit(table_, *layout_.time_column,
                                     options_.flag_prefix + "time_unit"));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<int64_t> ReadStamp(int row) const {
    if (file_.timing == Timing::kRowOrder) return row * kNominalFramePeriodNs;
    if (file_.timing == Timing::kStamps) {
      return table_.StampNs(row, *layout_.time_column, unit_);
    }
    ASSIGN_OR_RETURN(const double frame,
                     table_.Number(row, *layout_.time_column));
    return std::llround(frame) * kNominalFramePeriodNs;
  }

  absl::StatusOr<Eigen::Isometry3d> ReadPose(int row) const {
    // Well beyond the Earth, and far from overflow.
    constexpr double kFarthestM = 1e8;
    RowNumbers numbers = {};
    for (int i = 0; i < layout_.pose_columns.size(); ++i) {
      ASSIGN_OR_RETURN(numbers[i], table_.Number(row, layout_.pose_columns[i]));
    }
    absl::StatusOr<Eigen::Isometry3d> pose = ToPose(layout_.format, numbers);
    if (pose.ok() && !(pose->translation().norm() < kFarthestM)) {
      pose = InvalidInput("the position is over ", kFarthestM, " m away");
    }
    if (pose.ok()) return pose;
    return table_.Error(row, pose.status().message(), " (read as '",
                        FormatName(layout_.format), "'; see ",
                        options_.flag_prefix, "format)");
  }

  absl::StatusOr<std::vector<Row>> WithoutRepeats(
      const std::vector<Row>& rows) {
    using Repeats = TrajectoryFileOptions::Repeats;
    // Motion capture logs one instant twice with this much noise between.
    constexpr double kSamePoseM = 0.005;
    constexpr double kSamePoseRad = DegToRad(1);
    std::vector<Row> kept;
    for (const Row& row : rows) {
      if (kept.empty() || kept.back().stamp_ns != row.stamp_ns) {
        kept.push_back(row);
        continue;
      }
      const Eigen::Isometry3d change = kept.back().pose.inverse() * row.pose;
      if (options_.repeats == Repeats::kRefuse &&
          (change.translation().norm() > kSamePoseM ||
           RotationLog(change.linear()).norm() > kSamePoseRad)) {
        return table_.Error(
            row.number, "the stamp ",
            Quoted(table_.Field(row.number, *layout_.time_column)),
            " is also on line ", table_.line(kept.back().number),
            ", with another pose. If the stamps were rounded, save them with "
            "all their digits; otherwise set ",
            options_.flag_prefix, "repeats to first or last");
      }
      if (options_.repeats == Repeats::kKeepLast) kept.back() = row;
    }
    if (kept.size() < rows.size()) {
      Note(absl::StrCat("rows left out for repeating a stamp: ",
                        rows.size() - kept.size()));
    }
    return kept;
  }

  // A row is stamped with its step's end, and its next column is the start.
  absl::Status ChainSteps(const std::vector<Row>& steps) {
    constexpr int64_t kSameInstantNs = 10'000'000;
    Trajectory& poses = file_.poses;
    for (const Row& step : steps) {
      ASSIGN_OR_RETURN(
          const int64_t start_ns,
          table_.StampNs(step.number, layout_.pose_columns[0], unit_));
      if (start_ns >= step.stamp_ns) {
        return table_.Error(step.number,
                            "the source stamp is not after the destination's, "
                            "as it is in Oxford's radar_odometry.csv");
      }
      if (poses.empty()) poses.push_back({start_ns});
      if (std::abs(start_ns - poses.back().stamp_ns) > kSameInstantNs) {
        return table_.Error(step.number,
                            "this step does not start where the one before "
                            "ends: a row is missing");
      }
      poses.push_back(
          {step.stamp_ns, poses.back().world_from_body * step.pose});
    }
    return absl::OkStatus();
  }

  const TextTable& table_;
  const std::string& name_;
  Layout layout_;
  const TrajectoryFileOptions& options_;
  TimeUnit unit_ = TimeUnit::kSeconds;
  TrajectoryFile file_;
};

}  // namespace

absl::StatusOr<TrajectoryFile> ReadTrajectory(
    const std::filesystem::path& path, const TrajectoryFileOptions& options) {
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(path));
  return ParseTrajectory(std::move(bytes), path.string(), options);
}

absl::StatusOr<TrajectoryFile> ParseTrajectory(
    std::string bytes, const std::string& name,
    const TrajectoryFileOptions& options) {
  ASSIGN_OR_RETURN(
      const TextTable table,
      TextTable::Parse(std::move(bytes), name, {.forgive_cut_off_end = true}));
  if (table.num_rows() == 0) return InvalidInput(name, ": holds no poses");
  ASSIGN_OR_RETURN(Layout layout,
                   trajectory_layout::FindLayout(table, options));
  ASSIGN_OR_RETURN(TrajectoryFile file,
                   Reader(table, name, layout, options).Read());
  if (options.format || (file.format != kBoreas && file.format != kMulran)) {
    return file;
  }
  // Only the stamps' unit told these two apart. Read the wrong way round, each
  // turn swings the path about the origin and lengthens it.
  layout.format = file.format == kBoreas ? kMulran : kBoreas;
  const auto other = Reader(table, name, layout, options).Read();
  if (other.ok() &&
      PathLength(file.poses) > 1.2 * PathLength(other->poses) + 1) {
    return InvalidInput(
        name, ": 13 columns are ambiguous: the stamps' unit suggests '",
        FormatName(file.format), "' but the path suggests '",
        FormatName(layout.format), "'; set ", options.flag_prefix,
        "format to mulran (poses) or boreas (inverse poses)");
  }
  return file;
}

}  // namespace odobench
