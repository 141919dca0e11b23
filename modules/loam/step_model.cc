#include "modules/loam/step_model.h"

#include <algorithm>

#include "Eigen/LU"

namespace odobench::loam {
namespace {

constexpr double kInstantS = 1e-3;

}  // namespace

StepModel::StepModel(int64_t start_ns, int64_t end_ns, const ImuTrack* imu)
    : start_ns_(start_ns),
      duration_s_(std::max(NsToSeconds(end_ns - start_ns), kInstantS)),
      imu_(imu) {
  if (!has_imu()) return;
  start_from_drifting_ = imu_->DriftingPose(start_ns).inverse();
  drift_m_per_s_ = InertialPart(duration_s_).translation() / duration_s_;
}

Eigen::Isometry3d StepModel::InertialPart(double time_s) const {
  if (!has_imu()) return Eigen::Isometry3d::Identity();
  Eigen::Isometry3d pose = start_from_drifting_ *
                           imu_->DriftingPose(start_ns_ + SecondsToNs(time_s));
  pose.translation() -= time_s * drift_m_per_s_;
  return pose;
}

Eigen::Isometry3d StepModel::StartFromLidar(const Motion& motion,
                                            double time_s) const {
  return PartialMotion(motion, time_s / duration_s_).start_from_lidar() *
         InertialPart(time_s);
}

Motion StepModel::Predict(const Velocity& velocity) const {
  Motion motion = duration_s_ * velocity;
  if (has_imu()) {
    motion.head<3>() -= duration_s_ * LinearVelocity(Motion::Zero(), 0);
    motion.tail<3>().setZero();
  } else {
    // The velocity turns with the lidar.
    motion.head<3>() = LeftJacobian(motion.tail<3>()) * motion.head<3>();
  }
  return motion;
}

Velocity StepModel::EndVelocity(const Motion& motion) const {
  const Eigen::Matrix3d rotation = StartFromLidar(motion, duration_s_).linear();
  Velocity velocity;
  velocity.tail<3>() = RotationLog(rotation) / duration_s_;
  if (has_imu()) {
    velocity.head<3>() =
        rotation.transpose() * LinearVelocity(motion, duration_s_);
  } else {
    velocity.head<3>() =
        LeftJacobian(duration_s_ * velocity.tail<3>()).inverse() *
        motion.head<3>() / duration_s_;
  }
  return velocity;
}

Eigen::Vector3d StepModel::RotationByFilter() const {
  return RotationLog(
      imu_->LevelFromLidar(start_ns_).transpose() *
      imu_->LevelFromLidar(start_ns_ + SecondsToNs(duration_s_)) *
      InertialPart(duration_s_).linear().transpose());
}

Eigen::Vector3d StepModel::LinearVelocity(const Motion& motion,
                                          double time_s) const {
  return (StartFromLidar(motion, time_s + kInstantS / 2).translation() -
          StartFromLidar(motion, time_s - kInstantS / 2).translation()) /
         kInstantS;
}

}  // namespace odobench::loam
