#include "datasets/formats/trajectory/doubts.h"

#include <algorithm>

#include "datasets/formats/trajectory/axes.h"
#include "datasets/formats/trajectory/stamps.h"
#include "modules/common/geometry.h"

namespace odobench::trajectory_layout {
namespace {

using enum TrajectoryFormat;

double PathLength(const Trajectory& poses) {
  double length_m = 0;
  for (int i = 1; i < poses.size(); ++i) {
    length_m += (poses[i].world_from_body.translation() -
                 poses[i - 1].world_from_body.translation())
                    .norm();
  }
  return length_m;
}

// The mean cosine between the body's z axis and the world's.
double Uprightness(const Trajectory& poses) {
  double sum = 0;
  for (const StampedPose& pose : poses) sum += pose.world_from_body(2, 2);
  return sum / poses.size();
}

}  // namespace

absl::Status CheckForStampsAsX(const TextTable& table, const Layout& layout,
                               const TrajectoryFileOptions& options) {
  if (layout.is_named || layout.time_column ||
      (layout.format != kTum && layout.format != kPositions) ||
      !LooksLikeStamps(table, 0)) {
    return absl::OkStatus();
  }
  return table.Error(0, "column 1 looks like stamps, but then rows of ",
                     table.num_columns(), " columns are no known form; set ",
                     options.flag_prefix, "columns to ",
                     layout.format == kTum
                         ? "time,x,y,qx,qy,qz,qw or time,x,y,z,roll,pitch,yaw "
                           "or x,y,z,qx,qy,qz,qw"
                         : "time,x,y or time,lat,lon or x,y,z");
}

absl::Status CheckDirection(const TrajectoryFile& file,
                            const TrajectoryFile& inverted,
                            const std::string& name,
                            const TrajectoryFileOptions& options) {
  // Read the wrong way round, each turn swings the path about the origin and
  // lengthens it.
  if (PathLength(file.poses) <= 1.2 * PathLength(inverted.poses) + 1) {
    return absl::OkStatus();
  }
  return InvalidInput(
      name, ": 13 columns are ambiguous: the stamps' unit suggests '",
      FormatName(file.format), "' but the path suggests '",
      FormatName(inverted.format), "'; set ", options.flag_prefix,
      "format to mulran (poses) or boreas (inverse poses)");
}

absl::Status CheckForDegrees(const TrajectoryFile& file,
                             const std::string& name,
                             const TrajectoryFileOptions& options) {
  // An aircraft's speed in degrees, and less than any robot's in metres.
  constexpr double kFastestPerS = 2e-3;
  Eigen::AlignedBox3d box;
  double path = 0;
  const StampedPose* before = nullptr;
  for (const StampedPose& pose : file.poses) {
    const Eigen::Vector3d position = pose.world_from_body.translation();
    // Before the first fix.
    if (position.head<2>().isZero(0)) continue;
    if (before != nullptr) {
      path +=
          (position - before->world_from_body.translation()).head<2>().norm();
    }
    box.extend(position);
    before = &pose;
  }
  if (path == 0) return absl::OkStatus();
  const double duration_s =
      NsToSeconds(file.poses.back().stamp_ns - file.poses.front().stamp_ns);
  const Eigen::Vector2d centre = box.center().head<2>().cwiseAbs();
  const double width = box.sizes().head<2>().norm();
  // A body at rest shakes as much in z as in x and y.
  const bool z_is_alike = box.sizes().z() > 0 && box.sizes().z() < 3 * width;
  if (path > kFastestPerS * duration_s || z_is_alike || centre.norm() < 5 ||
      centre.minCoeff() > 90 || centre.maxCoeff() > 360) {
    return absl::OkStatus();
  }
  const char* stamp =
      file.timing == TrajectoryFile::Timing::kRowOrder ? "" : "time,";
  const char* rest = file.format == kTum ? ",qx,qy,qz,qw" : "";
  return InvalidInput(
      name,
      ": its x and y look like latitude and longitude, as they stay within ",
      width, " of (", box.center().x(), ", ", box.center().y(), "); set ",
      options.flag_prefix, "columns to ", stamp, "lat,lon,alt", rest,
      " in the file's order, or for metres to ", stamp, "x,y,z", rest);
}

void DoubtWLast(const std::string& name, const TrajectoryFileOptions& options,
                TrajectoryFile& file) {
  if (file.format != kTum || file.origin) return;
  Trajectory w_first = file.poses;
  for (auto& [stamp_ns, pose] : w_first) {
    const Eigen::Quaterniond read(pose.linear());
    pose.linear() = Eigen::Quaterniond(read.x(), read.y(), read.z(), read.w())
                        .toRotationMatrix();
  }
  if (NeverTurns(file.poses) || !TravelsStraighter(w_first, file.poses, 1.25))
    return;
  // A rig in the hand need not face its way, but stays about upright.
  if (Uprightness(file.poses) > std::max(0.9, Uprightness(w_first))) return;
  file.notes.push_back(absl::StrCat(
      name,
      ": its quaternions were read with w last, but its motion suggests w "
      "first; if so, set ",
      options.flag_prefix, "columns to time,x,y,z,qw,qx,qy,qz"));
}

}  // namespace odobench::trajectory_layout
