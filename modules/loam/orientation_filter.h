// Section VII-B: the IMU's orientation from its gyro and accelerometer.

#ifndef MODULES_LOAM_ORIENTATION_FILTER_H_
#define MODULES_LOAM_ORIENTATION_FILTER_H_

#include "Eigen/Geometry"
#include "modules/common/cloud/normal_equations.h"
#include "modules/loam/loam_options.pb.h"

namespace odobench::loam {

inline constexpr double kGravityMPerS2 = 9.81;

// An error-state Kalman filter over the orientation and the gyro's bias. The
// level frame has z up, and a heading that drifts.
class OrientationFilter {
 public:
  // Starts by taking the first reading for gravity.
  OrientationFilter(const ImuOptions& options,
                    const Eigen::Vector3d& specific_force_m_per_s2);

  // `rate_rad_per_s` is the gyro's mean over the step, and the force its last.
  void Update(double step_s, const Eigen::Vector3d& rate_rad_per_s,
              const Eigen::Vector3d& specific_force_m_per_s2);

  const Eigen::Quaterniond& level_from_imu() const { return level_from_imu_; }
  const Eigen::Vector3d& bias_rad_per_s() const { return bias_rad_per_s_; }

 private:
  void Predict(double step_s, const Eigen::Vector3d& rate_rad_per_s);
  // Takes one horizontal axis of the force as a measurement of the tilt.
  void Correct(int axis, double step_s,
               const Eigen::Vector3d& specific_force_m_per_s2);

  ImuOptions options_;
  Eigen::Quaterniond level_from_imu_;
  Eigen::Vector3d bias_rad_per_s_ = Eigen::Vector3d::Zero();
  // Of a small turn about the level axes, and of the bias.
  cloud::Matrix6d covariance_ = cloud::Matrix6d::Zero();
};

}  // namespace odobench::loam

#endif  // MODULES_LOAM_ORIENTATION_FILTER_H_
