// The lidar's path from one sweep to the next: the linear motion of eq. 4, on
// top of what an IMU measures (section VII-B).

#ifndef MODULES_LOAM_STEP_MODEL_H_
#define MODULES_LOAM_STEP_MODEL_H_

#include <cstdint>

#include "Eigen/Geometry"
#include "modules/loam/imu_track.h"
#include "modules/loam/linear_motion.h"

namespace odobench::loam {

// In m/s and rad/s, along the lidar's own axes.
using Velocity = cloud::Vector6d;

// Times count from the start, and may lie outside the step.
class StepModel {
 public:
  // `imu` may be null.
  StepModel(int64_t start_ns, int64_t end_ns, const ImuTrack* imu);

  bool has_imu() const { return imu_ != nullptr; }
  double duration_s() const { return duration_s_; }

  // The rotation since the start and the departure from constant velocity, by
  // the IMU. Without one, the identity.
  Eigen::Isometry3d InertialPart(double time_s) const;

  Eigen::Isometry3d StartFromLidar(const Motion& motion, double time_s) const;

  // The motion that follows from the velocity at the start.
  Motion Predict(const Velocity& velocity) const;
  Velocity EndVelocity(const Motion& motion) const;

  // The motion's rotation that ends the step at the filter's orientation.
  Eigen::Vector3d RotationByFilter() const;

 private:
  Eigen::Vector3d LinearVelocity(const Motion& motion, double time_s) const;

  int64_t start_ns_;
  double duration_s_;
  const ImuTrack* imu_;
  Eigen::Isometry3d start_from_drifting_ = Eigen::Isometry3d::Identity();
  Eigen::Vector3d drift_m_per_s_ = Eigen::Vector3d::Zero();
};

}  // namespace odobench::loam

#endif  // MODULES_LOAM_STEP_MODEL_H_
