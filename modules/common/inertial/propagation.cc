#include "modules/common/inertial/propagation.h"

#include <cmath>

#include "modules/common/geometry.h"
#include "modules/common/inertial/rotation_track.h"

namespace odobench::inertial {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

// The blocks of one interval's transition that are neither zero nor one.
struct Transition {
  Transition(const State& state, const Interval& interval)
      : duration_s(interval.duration_s) {
    const Matrix3d rotation = state.world_from_imu.linear();
    const Vector3d angle_rad =
        (interval.rate_rad_per_s - state.gyroscope_bias_rad_per_s) * duration_s;
    by_force = rotation * RotationExp(angle_rad / 2);
    by_rotation = -Skew(by_force * (interval.force_m_per_s2 -
                                    state.accelerometer_bias_m_per_s2));
    by_rate =
        by_rotation * rotation * LeftJacobian(angle_rad / 2) * duration_s / 2;
    turn_by_rate = rotation * LeftJacobian(angle_rad);
  }

  // Multiplies from the left.
  void Apply(StateMatrix& matrix) const {
    const auto rows = [&](int part) { return matrix.middleRows<3>(part); };
    const Eigen::Matrix<double, 3, kStateSize> acceleration =
        by_rotation.lazyProduct(rows(kRotation)) -
        by_rate.lazyProduct(rows(kGyroscopeBias)) -
        by_force.lazyProduct(rows(kAccelerometerBias)) + rows(kGravity);
    rows(kPosition) +=
        duration_s * (rows(kVelocity) + duration_s / 2 * acceleration);
    rows(kVelocity) += duration_s * acceleration;
    rows(kRotation) -=
        duration_s * turn_by_rate.lazyProduct(rows(kGyroscopeBias));
  }

  double duration_s;
  // Of the acceleration in the world.
  Matrix3d by_force, by_rotation, by_rate;
  // Of the angular velocity in the world.
  Matrix3d turn_by_rate;
};

}  // namespace

State State::Plus(const StateVector& change) const {
  State result = *this;
  result.world_from_imu.translation() += change.segment<3>(kPosition);
  // Through a unit quaternion, so that rounding cannot skew the rotation.
  const Matrix3d rotation =
      RotationExp(change.segment<3>(kRotation)) * world_from_imu.linear();
  result.world_from_imu.linear() =
      Eigen::Quaterniond(rotation).normalized().matrix();
  result.velocity_m_per_s += change.segment<3>(kVelocity);
  result.gyroscope_bias_rad_per_s += change.segment<3>(kGyroscopeBias);
  result.accelerometer_bias_m_per_s2 += change.segment<3>(kAccelerometerBias);
  result.gravity_m_per_s2 += change.segment<3>(kGravity);
  return result;
}

StateVector State::Minus(const State& origin) const {
  StateVector change;
  change << world_from_imu.translation() - origin.world_from_imu.translation(),
      RotationLog(world_from_imu.linear() *
                  origin.world_from_imu.linear().transpose()),
      velocity_m_per_s - origin.velocity_m_per_s,
      gyroscope_bias_rad_per_s - origin.gyroscope_bias_rad_per_s,
      accelerometer_bias_m_per_s2 - origin.accelerometer_bias_m_per_s2,
      gravity_m_per_s2 - origin.gravity_m_per_s2;
  return change;
}

State Advance(const State& state, const Interval& interval) {
  const double duration_s = interval.duration_s;
  const Matrix3d half_turn =
      RotationExp((interval.rate_rad_per_s - state.gyroscope_bias_rad_per_s) *
                  (duration_s / 2));
  const Matrix3d halfway = state.world_from_imu.linear() * half_turn;
  const Vector3d acceleration_m_per_s2 =
      halfway * (interval.force_m_per_s2 - state.accelerometer_bias_m_per_s2) +
      state.gravity_m_per_s2;
  State next = state;
  next.world_from_imu.linear() = halfway * half_turn;
  next.world_from_imu.translation() +=
      duration_s *
      (state.velocity_m_per_s + duration_s / 2 * acceleration_m_per_s2);
  next.velocity_m_per_s += duration_s * acceleration_m_per_s2;
  return next;
}

void Propagation::Add(const Interval& interval, const ImuNoise& imu_noise) {
  const Transition step(state, interval);
  state = Advance(state, interval);
  step.Apply(transition);
  step.Apply(noise);
  noise.transposeInPlace();
  step.Apply(noise);

  const double signed_s = interval.duration_s;
  const double duration_s = std::abs(signed_s);
  const auto block = [&](int row, int column) {
    return noise.block<3, 3>(row, column);
  };
  block(kRotation, kRotation) += duration_s * step.turn_by_rate *
                                 imu_noise.OfRate(interval).asDiagonal() *
                                 step.turn_by_rate.transpose();
  const Matrix3d of_velocity = duration_s * step.by_force *
                               imu_noise.OfForce(interval).asDiagonal() *
                               step.by_force.transpose();
  block(kVelocity, kVelocity) += of_velocity;
  block(kPosition, kVelocity) += of_velocity * signed_s / 2;
  block(kVelocity, kPosition) += of_velocity * signed_s / 2;
  block(kPosition, kPosition) += of_velocity * signed_s * signed_s / 3;
  block(kGyroscopeBias, kGyroscopeBias).diagonal().array() +=
      duration_s * std::pow(imu_noise.gyroscope_bias_walk_rad_per_s, 2);
  block(kAccelerometerBias, kAccelerometerBias).diagonal().array() +=
      duration_s * std::pow(imu_noise.accelerometer_bias_walk_m_per_s2, 2);
}

}  // namespace odobench::inertial
