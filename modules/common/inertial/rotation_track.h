// Integrates a gyroscope alone.

#ifndef MODULES_COMMON_INERTIAL_ROTATION_TRACK_H_
#define MODULES_COMMON_INERTIAL_ROTATION_TRACK_H_

#include <span>
#include <vector>

#include "Eigen/Core"
#include "modules/common/inertial/imu_buffer.h"
#include "modules/common/inertial/imu_noise.h"

namespace odobench::inertial {

// An error e makes the rotation Exp(e) * start_from_imu.
struct Turn {
  Eigen::Matrix3d start_from_imu = Eigen::Matrix3d::Identity();
  // The e for a change of the bias.
  Eigen::Matrix3d by_bias_s = Eigen::Matrix3d::Zero();
  // Of e, from the white noise and the guessed readings.
  Eigen::Matrix3d covariance_rad2 = Eigen::Matrix3d::Zero();
};

// The IMU's rotation at any time of consecutive intervals.
class RotationTrack {
 public:
  // The bias is what the gyroscope reads at rest.
  RotationTrack(std::span<const Interval> intervals,
                const Eigen::Vector3d& bias_rad_per_s, const ImuNoise& noise);

  // `time_s` counts from the start. Outside, the nearest rate goes on.
  Turn At(double time_s) const;
  const Turn& whole() const { return whole_; }

 private:
  struct Knot {
    Turn After(double duration_s) const;

    double time_s;
    Turn turn;
    Eigen::Vector3d rate_rad_per_s;
    Eigen::Vector3d noise_rad2_per_s;
  };

  std::vector<Knot> knots_;
  Turn whole_;
};

}  // namespace odobench::inertial

#endif  // MODULES_COMMON_INERTIAL_ROTATION_TRACK_H_
