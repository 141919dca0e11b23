// How the filter starts from the IMU's readings, and goes on by them.

#include <algorithm>
#include <cmath>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"
#include "modules/radar_inertial/error_layout.h"
#include "modules/radar_inertial/filter.h"
#include "modules/radar_inertial/product_kernel.h"

namespace odobench::radar_inertial {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using inertial::Interval;

constexpr double kUnknownRateRadPerS = 0.5;
// Of the platform at the start, which the first forces mistake for gravity.
constexpr double kUnknownAccelerationMPerS2 = 3;
constexpr double kUnknownAxleM = 2;
// A vehicle on the ground rolls and pitches this much less than it turns.
constexpr double kGroundTiltShare = 0.1;
// In one second.
constexpr double kMountingWalkDeg = 0.02;

template <typename Function>
Vector3d MeanOver(std::span<const Interval> intervals, const Function& value) {
  Vector3d sum = Vector3d::Zero();
  double duration_s = 1e-12;
  for (const Interval& interval : intervals) {
    sum += interval.duration_s * value(interval);
    duration_s += interval.duration_s;
  }
  return sum / duration_s;
}

bool AreMeasured(std::span<const Interval> intervals) {
  return std::ranges::all_of(intervals, [](const Interval& interval) {
    return interval.rate_measured.all() && interval.force_measured.all();
  });
}

}  // namespace

void Filter::Restart(std::span<const Interval> around) {
  state_ = {.world_from_imu = world_from_start_};
  state_.gravity_m_per_s2 =
      -world_from_start_.linear() *
      MeanOver(around, [](const Interval& i) { return i.force_m_per_s2; });
  rate_rad_per_s_.setZero();
  rate_measured_.setConstant(false);
  gyroscope_excess_ = doppler_excess_ = delay_s_ = axle_m_ = 0;
  mountings_ = given_;
  std::ranges::fill(world_from_keys_, world_from_start_);

  const RadarInertialOptions::Calibration& doubt = options_.calibration();
  Eigen::VectorXd sigmas =
      Eigen::VectorXd::Zero(KeyIndex(options_.matching().key_scans()));
  sigmas.segment<3>(kVelocity).setConstant(kUnknownSpeedMPerS);
  sigmas.segment<3>(kGyroscopeBias)
      .setConstant(noise_.gyroscope_bias_rad_per_s);
  sigmas.segment<3>(kAccelerometerBias)
      .setConstant(noise_.accelerometer_bias_m_per_s2);
  sigmas.segment<3>(kGravity).setConstant(AreMeasured(around)
                                              ? kUnknownAccelerationMPerS2
                                              : inertial::kGravityMPerS2);
  sigmas.segment<3>(kRate).setConstant(kUnknownRateRadPerS);
  sigmas[kGyroscopeExcess] = doubt.gyroscope_scale_sigma();
  sigmas[kDopplerExcess] = doubt.doppler_scale_sigma();
  sigmas[kAxle] = kUnknownAxleM;
  sigmas[kDelay] = doubt.delay_sigma_s();
  for (int i = 0; i < given_.size(); ++i) {
    sigmas.segment<3>(kFirstRadar + 3 * i)
        .tail(given_[i].planar ? 1 : 3)
        .setConstant(DegToRad(doubt.mounting_sigma_deg()));
  }
  covariance_.setZero(sigmas.size() + 6 * num_ended_steps(), sigmas.size());
  covariance_.diagonal() = sigmas.cwiseAbs2();
}

Vector3d Filter::RateOf(const Interval& interval) const {
  return interval.rate_measured.select(
      (1 + gyroscope_excess_) * interval.rate_rad_per_s -
          state_.gyroscope_bias_rad_per_s,
      rate_rad_per_s_);
}

void Filter::Predict(std::span<const Interval> intervals) {
  while (!intervals.empty()) {
    const Interval& first = intervals.front();
    const size_t alike =
        std::ranges::find_if(
            intervals,
            [&](const Interval& other) {
              return (other.rate_measured != first.rate_measured).any() ||
                     (other.force_measured != first.force_measured).any();
            }) -
        intervals.begin();
    SwitchRates(first);
    PredictAlike(intervals.first(alike));
    intervals = intervals.subspan(alike);
  }
}

// The first reading after an outage also tells of the turn during it.
void Filter::SwitchRates(const Interval& first) {
  for (int axis = 0; axis < 3; ++axis) {
    if (!first.rate_measured[axis] || rate_measured_[axis]) continue;
    using Scalar = Eigen::Vector<double, 1>;
    Observe<1>(kRate + axis,
               Scalar(RateOf(first)[axis] - rate_rad_per_s_[axis]),
               Scalar(noise_.gyroscope_bias_rad_per_s), INFINITY);
    covariance_.row(kRate + axis).setZero();
    covariance_.col(kRate + axis).setZero();
  }
  rate_measured_ = first.rate_measured;
}

void Filter::PredictAlike(std::span<const Interval> intervals) {
  inertial::Propagation propagation = {state_};
  double duration_s = 0;
  for (Interval interval : intervals) {
    const inertial::State& now = propagation.state;
    Vector3d rate_rad_per_s = RateOf(interval);
    if (interval.saturated) {
      // A saturated axis turns at least as fast as it reads.
      const Eigen::Array3d limit = interval.rate_rad_per_s;
      rate_rad_per_s =
          (!rate_measured_ && rate_rad_per_s.array() * limit < limit.square())
              .select(limit, rate_rad_per_s);
    } else if (!interval.force_measured.all()) {
      const Matrix3d imu_from_world = now.world_from_imu.linear().transpose();
      interval.force_m_per_s2 =
          rate_rad_per_s.cross(imu_from_world * now.velocity_m_per_s) -
          imu_from_world * now.gravity_m_per_s2 +
          now.accelerometer_bias_m_per_s2;
    }
    rate_rad_per_s_ = rate_rad_per_s;
    interval.rate_rad_per_s = rate_rad_per_s + now.gyroscope_bias_rad_per_s;
    propagation.Add(interval, noise_);
    duration_s += interval.duration_s;
  }
  state_ = propagation.state;

  using Matrix = Eigen::Matrix<double, kMoving, kMoving>;
  Matrix transition = Matrix::Identity();
  Matrix noise = Matrix::Zero();
  transition.topLeftCorner<kStateSize, kStateSize>() = propagation.transition;
  noise.topLeftCorner<kStateSize, kStateSize>() = propagation.noise;
  if (!intervals[0].force_measured.any()) {
    // The guessed force cancels gravity, whatever that is.
    for (const int part : {kPosition, kVelocity}) {
      transition.block<3, 3>(part, kRotation).setZero();
      transition.block<3, 9>(part, kGyroscopeBias).setZero();
    }
  }
  const Vector3d read_rad_per_s =
      MeanOver(intervals, [](const Interval& i) { return i.rate_rad_per_s; });
  for (int axis = 0; axis < 3; ++axis) {
    const Eigen::Vector<double, 9> by_rate =
        -transition.block<9, 1>(0, kGyroscopeBias + axis);
    if (rate_measured_[axis]) {
      transition.block<9, 1>(0, kGyroscopeExcess) +=
          by_rate * read_rad_per_s[axis];
      continue;
    }
    transition.block<9, 1>(0, kGyroscopeBias + axis).setZero();
    transition.block<9, 1>(0, kRate + axis) = by_rate;
    // The rate walks at random, and the rotation is its integral.
    const double share =
        rolls_on_ground_
            ? std::max(kGroundTiltShare,
                       std::abs(given_[0].imu_from_radar.linear()(axis, 2)))
            : 1;
    const double walk =
        duration_s * Square(share * DegToRad(options_.rate_walk_deg_per_s()));
    noise.topLeftCorner<9, 9>() += walk / 3 * by_rate * by_rate.transpose();
    noise.block<9, 1>(0, kRate + axis) = walk / 2 * by_rate;
    noise.block<1, 9>(kRate + axis, 0) = walk / 2 * by_rate.transpose();
    noise(kRate + axis, kRate + axis) = walk;
  }
  // Only the pose and the velocity depend on other errors.
  const Eigen::Matrix<double, 9, kMoving> top = transition.topRows<9>();
  Eigen::Matrix<double, Eigen::Dynamic, 9> moved;
  moved.setZero(covariance_.rows(), 9);
  AddProduct(covariance_.leftCols<kMoving>(), top, moved);
  moved.topRows<9>() = top.lazyProduct(moved.topRows<kMoving>()).eval();
  covariance_.topRows<9>() = moved.topRows(size()).transpose();
  covariance_.leftCols<9>() = moved;
  covariance_.topLeftCorner<kMoving, kMoving>() += noise;
  // What passes for a radar's mounting error changes with what it looks at.
  const double most_rad2 =
      Square(DegToRad(options_.calibration().mounting_sigma_deg()));
  for (int i = kFirstRadar; i < KeyIndex(0); ++i) {
    double& variance = covariance_(i, i);
    if (variance == 0) continue;
    variance = std::min(
        variance + duration_s * Square(DegToRad(kMountingWalkDeg)), most_rad2);
  }
}

Viewpoint Filter::Now(double delay_s, std::span<const Interval> before,
                      std::span<const Interval> after) const {
  const Matrix3d imu_from_world = state_.world_from_imu.linear().transpose();
  const auto rate = [&](const Interval& interval) { return RateOf(interval); };
  Viewpoint now = {
      .delay_s = delay_s,
      .velocity_m_per_s = imu_from_world * state_.velocity_m_per_s,
      .rate_rad_per_s = (rate(before.back()) + rate(after.front())) / 2};
  if (!AreMeasured(before) || !AreMeasured(after)) return now;
  const auto force = [](const Interval& i) { return i.force_m_per_s2; };
  now.acceleration_m_per_s2 =
      (MeanOver(before, force) + MeanOver(after, force)) / 2 -
      state_.accelerometer_bias_m_per_s2 +
      imu_from_world * state_.gravity_m_per_s2 -
      now.rate_rad_per_s.cross(now.velocity_m_per_s);
  double apart_s = 0;
  for (const Interval& interval : before) apart_s += interval.duration_s;
  now.rate_change_rad_per_s2 =
      (MeanOver(after, rate) - MeanOver(before, rate)) / apart_s;
  return now;
}

}  // namespace odobench::radar_inertial
