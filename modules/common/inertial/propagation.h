// Carries a pose and a velocity on by a gyroscope and an accelerometer.

#ifndef MODULES_COMMON_INERTIAL_PROPAGATION_H_
#define MODULES_COMMON_INERTIAL_PROPAGATION_H_

#include "Eigen/Geometry"
#include "modules/common/inertial/imu_buffer.h"
#include "modules/common/inertial/imu_noise.h"

namespace odobench::inertial {

inline constexpr double kGravityMPerS2 = 9.81;

// The parts of a change to a State start at these places. All are added, but
// for the rotation e, which gives Exp(e) * world_from_imu.linear().
inline constexpr int kPosition = 0;
inline constexpr int kRotation = 3;
inline constexpr int kVelocity = 6;
inline constexpr int kGyroscopeBias = 9;
inline constexpr int kAccelerometerBias = 12;
inline constexpr int kGravity = 15;
inline constexpr int kStateSize = 18;
using StateVector = Eigen::Matrix<double, kStateSize, 1>;
using StateMatrix = Eigen::Matrix<double, kStateSize, kStateSize>;

struct State {
  State Plus(const StateVector& change) const;
  // The change with origin.Plus(change) == *this.
  StateVector Minus(const State& origin) const;

  Eigen::Isometry3d world_from_imu = Eigen::Isometry3d::Identity();
  // In the world.
  Eigen::Vector3d velocity_m_per_s = Eigen::Vector3d::Zero();
  // A reading is the truth plus its bias.
  Eigen::Vector3d gyroscope_bias_rad_per_s = Eigen::Vector3d::Zero();
  Eigen::Vector3d accelerometer_bias_m_per_s2 = Eigen::Vector3d::Zero();
  // In the world, which need not be level. Where it is, give gravity no
  // variance.
  Eigen::Vector3d gravity_m_per_s2 = {0, 0, -kGravityMPerS2};
};

// The state at the interval's end. With a negative duration, at its start.
State Advance(const State& state, const Interval& interval);

// A covariance P at the start becomes transition P transition' + noise.
struct Propagation {
  void Add(const Interval& interval, const ImuNoise& imu_noise);

  State state;
  // Of `state` by the state at the start, and so by the biases too.
  StateMatrix transition = StateMatrix::Identity();
  StateMatrix noise = StateMatrix::Zero();
};

}  // namespace odobench::inertial

#endif  // MODULES_COMMON_INERTIAL_PROPAGATION_H_
