#ifndef MODULES_COMMON_PLANAR_TRACK_H_
#define MODULES_COMMON_PLANAR_TRACK_H_

#include <cstdint>
#include <optional>

#include "Eigen/Geometry"
#include "modules/api/odometry.pb.h"

namespace odobench {

// Chains the planar steps of a frame fixed to the vehicle (a radar, or the body
// itself) into estimates of the body, and remembers the frame's velocity.
class PlanarTrack {
 public:
  // Only the mounting's x, y and heading count.
  explicit PlanarTrack(const Pose& body_from_frame = {});

  bool started() const { return last_stamp_ns_.has_value(); }

  // Forward and left in m/s and yaw in rad/s, over the last step.
  const Eigen::Vector3d& velocity() const { return velocity_; }

  // Relative to the frame at the first scan.
  const Eigen::Isometry2d& start_from_frame() const {
    return start_from_frame_;
  }

  // Zero before the first scan.
  double SecondsSinceLastScan(int64_t stamp_ns) const;

  // previous_from_current, if the velocity holds until `stamp_ns`.
  Eigen::Isometry2d PredictStep(int64_t stamp_ns) const;

  // Moves on by a step. The first scan defines the world: its step is ignored.
  Estimate Advance(int64_t stamp_ns,
                   const Eigen::Isometry2d& previous_from_current,
                   Estimate::Status status = Estimate::TRACKED);

  // Moves on by the prediction, for the first scan or one that gave nothing.
  Estimate Coast(int64_t stamp_ns);

 private:
  Eigen::Isometry2d body_from_frame_;
  Eigen::Isometry2d start_from_frame_ = Eigen::Isometry2d::Identity();
  Eigen::Vector3d velocity_ = Eigen::Vector3d::Zero();
  std::optional<int64_t> last_stamp_ns_;
};

}  // namespace odobench

#endif  // MODULES_COMMON_PLANAR_TRACK_H_
