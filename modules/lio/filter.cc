#include "modules/lio/filter.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::lio {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using inertial::Interval;
using inertial::kGravity;
using inertial::kGravityMPerS2;
using inertial::kPosition;
using inertial::kRotation;
using inertial::kVelocity;

constexpr double kInitialSigmaRadPerS = 1;
// What a brisk start can add to the force that gravity is guessed from.
constexpr double kInitialSigmaMPerS2 = 3;
constexpr double kSettledGravityMPerS2 = 0.15;
// Of the differences between places on Earth.
constexpr double kGravitySigmaMPerS2 = 0.02;

// Of a fair calibration, and the most that counts as a small turn.
constexpr double kMountingSigmaRad = 0.005;
constexpr double kMaxMountingRad = 0.1;

// Two clocks drift apart by this much in a second, and no farther than that.
constexpr double kLagWalkS = 2e-4;
constexpr double kMaxLagS = 0.2;
// Vibration averages out over this long on either side of an instant.
constexpr int64_t kSmoothingNs = 20'000'000;
// A measured rate stands in for one this much later.
constexpr double kRateAgeS = 0.05;

// How fast the readings around an instant turn and speed up the state, or
// nothing if some are guessed.
std::optional<inertial::StateVector> PaceOf(const inertial::State& state,
                                            const inertial::ImuBuffer& imu,
                                            int64_t stamp_ns) {
  inertial::StateVector pace = inertial::StateVector::Zero();
  for (const Interval& interval :
       imu.Between(stamp_ns - kSmoothingNs, stamp_ns + kSmoothingNs)) {
    if (interval.in_gap || interval.saturated) return std::nullopt;
    const double share = interval.duration_s / NsToSeconds(2 * kSmoothingNs);
    pace.segment<3>(kRotation) +=
        share * state.world_from_imu.linear() *
        (interval.rate_rad_per_s - state.gyroscope_bias_rad_per_s);
    if (interval.force_measured.all()) {
      pace.segment<3>(kVelocity) +=
          share *
          (state.world_from_imu.linear() *
               (interval.force_m_per_s2 - state.accelerometer_bias_m_per_s2) +
           state.gravity_m_per_s2);
    }
  }
  return pace;
}

// Of position, rotation and velocity, by the mounting.
using ByMounting = Eigen::Matrix<double, 9, 3>;

// Carries it over an interval that starts at `state`.
void Extend(const Interval& interval, const inertial::State& state,
            ByMounting& jacobian) {
  const Matrix3d turn = interval.duration_s * state.world_from_imu.linear();
  const Matrix3d by_rate =
      turn * interval.rate_measured.cast<double>().matrix().asDiagonal();
  Matrix3d gain = Matrix3d::Zero();
  if (interval.force_measured.any()) {
    gain = -Skew(turn * interval.force_m_per_s2) *
               jacobian.middleRows<3>(kRotation) -
           turn * Skew(interval.force_m_per_s2);
  }
  jacobian.middleRows<3>(kPosition) +=
      interval.duration_s * (jacobian.middleRows<3>(kVelocity) + gain / 2);
  jacobian.middleRows<3>(kVelocity) += gain;
  jacobian.middleRows<3>(kRotation) -= by_rate * Skew(interval.rate_rad_per_s);
}

}  // namespace

Motion Motion::Plus(const Vector& change) const {
  return {state.Plus(change.head<kRate>()),
          rate_rad_per_s + change.segment<3>(kRate),
          std::clamp(lag_s + change[kLag], -kMaxLagS, kMaxLagS),
          (mounting_rad + change.segment<3>(kMounting))
              .cwiseMax(-kMaxMountingRad)
              .cwiseMin(kMaxMountingRad)};
}

Vector Motion::Minus(const Motion& origin) const {
  Vector change;
  change << state.Minus(origin.state), rate_rad_per_s - origin.rate_rad_per_s,
      lag_s - origin.lag_s, mounting_rad - origin.mounting_rad;
  return change;
}

Interval Motion::Completed(Interval interval,
                           const inertial::State& now) const {
  interval.rate_rad_per_s += mounting_rad.cross(interval.rate_rad_per_s);
  interval.force_m_per_s2 += mounting_rad.cross(interval.force_m_per_s2);
  interval.rate_rad_per_s = interval.rate_measured.select(
      interval.rate_rad_per_s, rate_rad_per_s + now.gyroscope_bias_rad_per_s);
  if (!interval.force_measured.any()) {
    interval.force_m_per_s2 =
        now.accelerometer_bias_m_per_s2 -
        now.world_from_imu.linear().transpose() * now.gravity_m_per_s2;
  }
  return interval;
}

Belief InitialBelief(const Eigen::Isometry3d& world_from_imu,
                     std::span<const Interval> intervals,
                     const inertial::ImuNoise& noise,
                     const LioOptions& options) {
  Belief belief = {{{.world_from_imu = world_from_imu}}};
  Vector3d force_m_per_s2 = Vector3d::Zero();
  for (const Interval& interval : intervals) {
    if (!interval.in_gap) force_m_per_s2 += interval.force_m_per_s2;
    belief.mean.rate_rad_per_s += interval.rate_rad_per_s / intervals.size();
  }
  const bool is_felt = !force_m_per_s2.isZero();
  if (is_felt) {
    belief.mean.state.gravity_m_per_s2 =
        -kGravityMPerS2 * world_from_imu.linear() * force_m_per_s2.normalized();
  }
  Vector sigmas = Vector::Zero();
  sigmas.segment<3>(kVelocity).fill(options.initial_sigma_m_per_s());
  sigmas[kLag] = options.clock_sigma_s();
  sigmas.segment<3>(inertial::kGyroscopeBias)
      .fill(noise.gyroscope_bias_rad_per_s);
  sigmas.segment<3>(inertial::kAccelerometerBias)
      .fill(noise.accelerometer_bias_m_per_s2);
  sigmas.segment<3>(kGravity).fill(is_felt ? kInitialSigmaMPerS2
                                           : kGravityMPerS2);
  sigmas.segment<3>(kRate).fill(kInitialSigmaRadPerS);
  sigmas.segment<3>(kMounting).fill(kMountingSigmaRad);
  belief.covariance = sigmas.cwiseAbs2().asDiagonal();
  return belief;
}

Prediction Predict(const Belief& belief, const inertial::ImuBuffer& imu,
                   int64_t from_ns, int64_t to_ns, const Noise& noise) {
  const std::vector<Interval> intervals = imu.Between(from_ns, to_ns);
  inertial::ImuNoise imu_noise = noise.imu;
  // The rest of a guessed rate's error is the state's.
  imu_noise.guessed_rate_rad_per_sqrt_s =
      kRateAgeS * std::sqrt(noise.rate_walk_rad2_per_s3);
  Motion motion = belief.mean;
  inertial::Propagation propagation = {motion.state};
  // The axes that still turn at the rate of the start, and what they have done.
  Eigen::Array3d is_held = Eigen::Array3d::Ones();
  Matrix3d by_held_rate = Matrix3d::Zero();
  // Since each axis was last measured.
  Matrix3d by_new_rate = Matrix3d::Zero();
  Eigen::Array3d unmeasured_s = Eigen::Array3d::Zero();
  ByMounting by_mounting = ByMounting::Zero();
  for (const Interval& given : intervals) {
    const Interval interval = motion.Completed(given, propagation.state);
    const Eigen::Array3d guessed = (!interval.rate_measured).cast<double>();
    const Matrix3d turn =
        interval.duration_s * propagation.state.world_from_imu.linear();
    is_held *= guessed;
    by_held_rate += turn * is_held.matrix().asDiagonal();
    by_new_rate += turn * guessed.matrix().asDiagonal();
    unmeasured_s += guessed * interval.duration_s;
    Extend(interval, propagation.state, by_mounting);
    if (interval.force_measured.any()) {
      propagation.Add(interval, imu_noise);
    } else {
      // A made-up force says nothing of gravity, the tilt or the bias.
      inertial::State& state = propagation.state;
      const Vector3d gravity_m_per_s2 =
          std::exchange(state.gravity_m_per_s2, Vector3d::Zero());
      Interval weightless = interval;
      weightless.force_m_per_s2 = state.accelerometer_bias_m_per_s2;
      inertial::StateMatrix& transition = propagation.transition;
      transition.bottomRightCorner<6, 6>().setZero();
      propagation.Add(weightless, imu_noise);
      transition.bottomRightCorner<6, 6>().setIdentity();
      state.gravity_m_per_s2 = gravity_m_per_s2;
    }
    motion.rate_rad_per_s =
        interval.rate_rad_per_s - motion.state.gyroscope_bias_rad_per_s;
  }
  motion.state = propagation.state;

  Matrix transition = Matrix::Zero();
  transition.topLeftCorner<kRate, kRate>() = propagation.transition;
  transition.block<3, 3>(kRotation, kRate) = by_held_rate;
  transition.diagonal().segment<3>(kRate) = is_held;
  transition.diagonal().tail<kSize - kLag>().setOnes();
  transition.block<9, 3>(0, kMounting) = by_mounting;
  // A longer lag takes in readings at the end, and leaves some out at the
  // start.
  const auto first = PaceOf(belief.mean.state, imu, from_ns);
  const auto last = PaceOf(motion.state, imu, to_ns);
  if (first && last) {
    auto by_lag = transition.col(kLag).head<kRate>();
    by_lag = *last - propagation.transition * *first;
    by_lag.segment<3>(kPosition) +=
        motion.state.velocity_m_per_s - belief.mean.state.velocity_m_per_s;
  }
  // The rate drifts while it is not measured, and turns by half of that.
  Eigen::Matrix<double, kSize, 3> by_drift = decltype(by_drift)::Zero();
  by_drift.middleRows<3>(kRotation) = by_new_rate / 2;
  by_drift.middleRows<3>(kRate).setIdentity();
  const Vector3d drift =
      noise.rate_walk_rad2_per_s3 * (unmeasured_s + kRateAgeS);

  const Matrix shared = transition * belief.covariance;
  Matrix covariance = shared * transition.transpose() +
                      by_drift * drift.asDiagonal() * by_drift.transpose();
  covariance.topLeftCorner<kRate, kRate>() += propagation.noise;
  if (covariance(kLag, kLag) > 0)
    covariance(kLag, kLag) +=
        kLagWalkS * kLagWalkS * NsToSeconds(to_ns - from_ns);
  return {{motion, covariance}, shared.leftCols<6>()};
}

bool ObserveGravity(Belief& belief) {
  if (belief.Variance(kGravity) > 3 * Square(kSettledGravityMPerS2))
    return false;
  const Vector3d gravity_m_per_s2 = belief.mean.state.gravity_m_per_s2;
  const Vector3d down = gravity_m_per_s2.normalized();
  const Vector shared = belief.covariance.middleCols<3>(kGravity) * down;
  const Vector gain = shared / (down.dot(shared.segment<3>(kGravity)) +
                                Square(kGravitySigmaMPerS2));
  belief.mean =
      belief.mean.Plus(gain * (kGravityMPerS2 - gravity_m_per_s2.norm()));
  belief.covariance -= gain * shared.transpose();
  return true;
}

void AnchorPose(double sigma_m, double sigma_rad, Belief& belief) {
  for (const int part : {kPosition, kRotation}) {
    const double sigma = std::sqrt(belief.Variance(part));
    const double most = part == kPosition ? sigma_m : sigma_rad;
    if (!(sigma > most)) continue;
    belief.covariance.middleRows<3>(part) *= most / sigma;
    belief.covariance.middleCols<3>(part) *= most / sigma;
  }
}

}  // namespace odobench::lio
