#include "modules/loam/orientation_filter.h"

#include <cmath>

#include "modules/common/geometry.h"

namespace odobench::loam {
namespace {

// The first reading may be taken under any acceleration.
constexpr double kFirstTiltSigmaRad = 0.3;
// The bias wanders by its own standard deviation in this time.
constexpr double kBiasWanderTimeS = 600;

Eigen::Quaterniond Levelling(const Eigen::Vector3d& up) {
  const double roll_rad = std::atan2(up.y(), up.z());
  const double pitch_rad = std::atan2(-up.x(), up.tail<2>().norm());
  return Eigen::Quaterniond(
      MakePose(Eigen::Vector3d::Zero(), roll_rad, pitch_rad, 0).linear());
}

}  // namespace

OrientationFilter::OrientationFilter(
    const ImuOptions& options, const Eigen::Vector3d& specific_force_m_per_s2)
    : options_(options), level_from_imu_(Levelling(specific_force_m_per_s2)) {
  covariance_.diagonal().head<2>().setConstant(std::pow(kFirstTiltSigmaRad, 2));
  covariance_.diagonal().tail<3>().setConstant(
      std::pow(options.gyro_bias_rad_per_s(), 2));
}

void OrientationFilter::Update(double step_s,
                               const Eigen::Vector3d& rate_rad_per_s,
                               const Eigen::Vector3d& specific_force_m_per_s2) {
  Predict(step_s, rate_rad_per_s);
  for (const int axis : {0, 1}) Correct(axis, step_s, specific_force_m_per_s2);
  level_from_imu_.normalize();
}

void OrientationFilter::Predict(double step_s,
                                const Eigen::Vector3d& rate_rad_per_s) {
  level_from_imu_ *= Eigen::Quaterniond(
      RotationExp(step_s * (rate_rad_per_s - bias_rad_per_s_)));
  cloud::Matrix6d transition = cloud::Matrix6d::Identity();
  transition.topRightCorner<3, 3>() =
      -step_s * level_from_imu_.toRotationMatrix();
  covariance_ = transition * covariance_ * transition.transpose();
  covariance_.diagonal().head<3>().array() +=
      step_s * std::pow(options_.gyro_noise_rad_per_sqrt_s(), 2);
  covariance_.diagonal().tail<3>().array() +=
      step_s / kBiasWanderTimeS * std::pow(options_.gyro_bias_rad_per_s(), 2);
}

void OrientationFilter::Correct(
    int axis, double step_s, const Eigen::Vector3d& specific_force_m_per_s2) {
  const Eigen::Vector3d up =
      level_from_imu_ * specific_force_m_per_s2 / kGravityMPerS2;
  const double tilt_rad = up.cross(Eigen::Vector3d::UnitZ())[axis];
  const double noise_rad2 =
      std::pow(options_.acceleration_noise_m_per_s_sqrt_s() / kGravityMPerS2,
               2) /
      step_s;
  const cloud::Vector6d column = covariance_.col(axis);
  const double variance_rad2 = column[axis] + noise_rad2;
  const cloud::Vector6d error = column * (tilt_rad / variance_rad2);
  covariance_ -= column * column.transpose() / variance_rad2;
  level_from_imu_ =
      Eigen::Quaterniond(RotationExp(error.head<3>())) * level_from_imu_;
  bias_rad_per_s_ += error.tail<3>();
}

}  // namespace odobench::loam
