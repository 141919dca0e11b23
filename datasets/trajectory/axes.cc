#include "datasets/trajectory/axes.h"

#include <algorithm>

namespace odobench {
namespace {

// The mean, over the poses, of a direction of the body as the world sees it.
Eigen::Vector3d MeanInWorld(const Trajectory& trajectory,
                            const Eigen::Vector3d& in_body) {
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  for (const StampedPose& pose : trajectory) {
    sum += pose.world_from_body.linear() * in_body;
  }
  return sum / static_cast<double>(trajectory.size());
}

bool TravelsAlongZ(const Trajectory& trajectory) {
  Eigen::Vector3d travel_m = Eigen::Vector3d::Zero();
  for (int i = 1; i < trajectory.size(); ++i) {
    travel_m += (trajectory[i - 1].world_from_body.inverse() *
                 trajectory[i].world_from_body.translation())
                    .cwiseAbs();
  }
  return travel_m.z() > 2 * travel_m.head<2>().norm();
}

bool LiesInXZPlane(const Trajectory& trajectory) {
  Eigen::AlignedBox3d box;
  for (const StampedPose& pose : trajectory) {
    box.extend(pose.world_from_body.translation());
  }
  const Eigen::Vector3d size_m = box.sizes();
  // A road that climbs due east is no camera's path.
  return size_m.z() > 3 * size_m.y() && size_m.z() > 0.15 * size_m.x();
}

}  // namespace

Eigen::Isometry3d UprightFrom(Axes axes) {
  Eigen::Isometry3d upright_from_axes = Eigen::Isometry3d::Identity();
  if (axes == Axes::kRightDownForward) {
    upright_from_axes.linear() =
        Eigen::Matrix3d{{0, 0, 1}, {-1, 0, 0}, {0, -1, 0}};
  } else if (axes == Axes::kForwardRightDown) {
    upright_from_axes.linear() = Eigen::Vector3d(1, -1, -1).asDiagonal();
  }
  return upright_from_axes;
}

Axes GuessAxes(const Trajectory& trajectory) {
  if (trajectory.empty()) return Axes::kForwardLeftUp;
  if (NeverTurns(trajectory) ? LiesInXZPlane(trajectory)
                             : TravelsAlongZ(trajectory)) {
    return Axes::kRightDownForward;
  }
  return MeanInWorld(trajectory, Eigen::Vector3d::UnitZ()).z() < -0.9
             ? Axes::kForwardRightDown
             : Axes::kForwardLeftUp;
}

Trajectory Upright(Trajectory trajectory, Axes axes) {
  if (axes == Axes::kForwardLeftUp || trajectory.empty()) return trajectory;
  const Eigen::Isometry3d upright_from_axes = UprightFrom(axes);
  const Eigen::Vector3d up_in_body = upright_from_axes.linear().row(2);
  const Eigen::Vector3d up_in_world = MeanInWorld(trajectory, up_in_body);
  const bool world_is_like_body = up_in_world.dot(up_in_body) > up_in_world.z();
  for (auto& [stamp_ns, pose] : trajectory) {
    pose = pose * upright_from_axes.inverse();
    if (world_is_like_body) pose = upright_from_axes * pose;
  }
  return trajectory;
}

bool NeverTurns(const Trajectory& trajectory) {
  return std::ranges::all_of(trajectory, [&](const StampedPose& pose) {
    return pose.world_from_body.linear().isApprox(
        trajectory.front().world_from_body.linear(), 1e-10);
  });
}

}  // namespace odobench
