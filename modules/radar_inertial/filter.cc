#include "modules/radar_inertial/filter.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"
#include "modules/radar_inertial/product_kernel.h"

namespace odobench::radar_inertial {
namespace {

using Eigen::Isometry3d;
using Eigen::Matrix3d;
using Eigen::Vector3d;
using inertial::Interval;
using inertial::kAccelerometerBias;
using inertial::kGravity;
using inertial::kGyroscopeBias;
using inertial::kPosition;
using inertial::kRotation;
using inertial::kStateSize;
using inertial::kVelocity;

// What follows inertial::State: the rest of what moves, the calibration, three
// angles for each radar, and the key poses.
constexpr int kRate = kStateSize;
constexpr int kGyroscopeExcess = kRate + 3;
constexpr int kMoving = kGyroscopeExcess + 1;
constexpr int kDopplerExcess = kMoving;
constexpr int kDelay = kDopplerExcess + 1;
constexpr int kAxle = kDelay + 1;
constexpr int kFirstRadar = kAxle + 1;

constexpr double kUnknownSpeedMPerS = 30;
constexpr double kUnknownRateRadPerS = 0.5;
// Of the platform at the start, which the first forces mistake for gravity.
constexpr double kUnknownAccelerationMPerS2 = 3;
// A vehicle on the ground rolls and pitches this much less than it turns.
constexpr double kGroundTiltShare = 0.1;
constexpr double kUnknownAxleM = 2;
// In one second.
constexpr double kMountingWalkDeg = 0.02;
constexpr double kMaxDelayS = 0.2;

void ShiftPose(const Eigen::Vector<double, 6>& change, Isometry3d& pose) {
  pose.translation() += change.head<3>();
  pose.linear() = RotationExp(change.tail<3>()) * pose.linear();
}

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

Filter::Filter(const RadarInertialOptions& options,
               const inertial::ImuNoise& noise, std::vector<Mounting> mountings,
               std::span<const Interval> around)
    : options_(options),
      noise_(noise),
      given_(std::move(mountings)),
      rolls_on_ground_(std::ranges::all_of(given_, &Mounting::planar)),
      world_from_keys_(options.matching().key_scans()) {
  // The walk of the estimated rate stands in for this.
  noise_.guessed_rate_rad_per_sqrt_s = noise.gyroscope_noise_rad_per_sqrt_s;
  Restart(around);
}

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

bool Filter::IsSound() const {
  const auto variances = covariance_.diagonal();
  return variances.allFinite() && variances.minCoeff() > -1e-6 &&
         variances.segment<3>(kVelocity).maxCoeff() <
             Square(10 * kUnknownSpeedMPerS) &&
         state_.velocity_m_per_s.norm() < 1e3 &&
         (state_.world_from_imu.matrix() - world_from_start_.matrix()).norm() <
             1e6;
}

int Filter::KeyIndex(int key) const {
  return key == Viewpoint::kNow
             ? kPosition
             : kFirstRadar + 3 * static_cast<int>(given_.size()) + 6 * key;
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

template <int kSize>
void Filter::Complete(Forecast<kSize>& forecast) const {
  forecast.cross.setZero(covariance_.rows(), kSize);
  AddProduct(covariance_, forecast.jacobian, forecast.cross);
  forecast.covariance =
      forecast.jacobian.lazyProduct(forecast.cross.topRows(size()));
}

Vector3d Filter::VelocityOf(const Isometry3d& imu_from_frame,
                            const Viewpoint& now, Forecast<3>& forecast) const {
  const Vector3d lever_m = imu_from_frame.translation();
  const Matrix3d from_imu = imu_from_frame.linear().transpose();
  const Matrix3d from_world =
      from_imu * state_.world_from_imu.linear().transpose();
  auto& jacobian = forecast.jacobian;
  jacobian.setZero(3, size());
  jacobian.middleCols<3>(kVelocity) = from_world;
  jacobian.middleCols<3>(kRotation) =
      from_world * Skew(state_.velocity_m_per_s);
  const Matrix3d by_rate = -from_imu * Skew(lever_m);
  for (int axis = 0; axis < 3; ++axis) {
    if (rate_measured_[axis]) {
      jacobian.col(kGyroscopeBias + axis) = -by_rate.col(axis);
      jacobian.col(kGyroscopeExcess) +=
          by_rate.col(axis) * now.rate_rad_per_s[axis];
    } else {
      jacobian.col(kRate + axis) = by_rate.col(axis);
    }
  }
  return from_world * state_.velocity_m_per_s + by_rate * now.rate_rad_per_s;
}

Vector3d Filter::RadarVelocity(int radar, const Viewpoint& now,
                               Forecast<3>& forecast) const {
  const Isometry3d& imu_from_radar = mountings_[radar].imu_from_radar;
  const Vector3d change_m_per_s2 =
      imu_from_radar.linear().transpose() *
      (now.acceleration_m_per_s2 +
       now.rate_change_rad_per_s2.cross(imu_from_radar.translation()));
  const Vector3d velocity_m_per_s = VelocityOf(imu_from_radar, now, forecast) +
                                    (now.delay_s - delay_s_) * change_m_per_s2;
  auto& jacobian = forecast.jacobian;
  jacobian.col(kDelay) = -change_m_per_s2;
  jacobian.middleCols<3>(kFirstRadar + 3 * radar) = Skew(velocity_m_per_s);
  jacobian *= doppler_scale();
  jacobian.col(kDopplerExcess) = velocity_m_per_s;
  Complete(forecast);
  return doppler_scale() * velocity_m_per_s;
}

void Filter::ChangeRadarVelocity(int radar, const Vector3d& change_m_per_s,
                                 Viewpoint& now) {
  const Vector3d in_imu =
      mountings_[radar].imu_from_radar.linear() * change_m_per_s;
  now.velocity_m_per_s += in_imu;
  state_.velocity_m_per_s += state_.world_from_imu.linear() * in_imu;
}

void Filter::Roll(const Isometry3d& imu_from_body, const Viewpoint& now) {
  // The springs, and a body that is pitched against its way.
  constexpr double kBounceMPerS = 0.1;
  constexpr double kBounceShare = 0.02;
  constexpr double kMaxSlipSigmas = 5;
  Forecast<3> forecast;
  const Vector3d velocity_m_per_s = VelocityOf(
      imu_from_body * Eigen::Translation3d(axle_m_, 0, 0), now, forecast);
  forecast.jacobian(1, kAxle) =
      imu_from_body.linear().col(2).dot(now.rate_rad_per_s);
  Complete(forecast);
  const double slip = Square(options_.slip_sigma_m_per_s());
  Evidence<3> evidence;
  if (Square(velocity_m_per_s.y()) <
      Square(kMaxSlipSigmas) * (slip + forecast.covariance(1, 1))) {
    evidence.information(1, 1) = 1 / slip;
  }
  evidence.information(2, 2) =
      1 / Square(kBounceMPerS + kBounceShare * velocity_m_per_s.norm());
  evidence.pull = -evidence.information * velocity_m_per_s;
  Correct(forecast, evidence);
}

Isometry3d Filter::WorldFromRadar(int radar, const Viewpoint& view) const {
  const double later_s = view.delay_s - delay_s_;
  Isometry3d moved(RotationExp(later_s * view.rate_rad_per_s));
  moved.translation() = later_s * view.velocity_m_per_s;
  return (view.key == Viewpoint::kNow ? state_.world_from_imu
                                      : world_from_keys_[view.key]) *
         view.key_from_imu * moved * mountings_[radar].imu_from_radar;
}

Isometry3d Filter::RadarMotion(int radar, const Viewpoint& earlier,
                               const Viewpoint& now,
                               Forecast<6>* forecast) const {
  const Isometry3d current_from_world = WorldFromRadar(radar, now).inverse();
  Isometry3d current_from_earlier =
      current_from_world * WorldFromRadar(radar, earlier);
  if (forecast == nullptr) return current_from_earlier;
  // The change for a shift and a turn of some frame, along that frame's axes.
  const auto adjoint = [](const Isometry3d& current_from_frame) {
    const Matrix3d rotation = current_from_frame.linear();
    Eigen::Matrix<double, 6, 6> matrix;
    matrix << rotation, Skew(current_from_frame.translation()) * rotation,
        Matrix3d::Zero(), rotation;
    return matrix;
  };
  auto& jacobian = forecast->jacobian;
  jacobian.setZero(6, size());
  const auto add = [&](const Viewpoint& view, double sign,
                       const Isometry3d& world_from_key,
                       const Isometry3d& current_from_radar) {
    jacobian.middleCols<6>(KeyIndex(view.key)) +=
        sign * adjoint(current_from_world *
                       Eigen::Translation3d(world_from_key.translation()));
    jacobian.middleCols<3>(kFirstRadar + 3 * radar) +=
        sign * adjoint(current_from_radar).rightCols<3>();
    Eigen::Vector<double, 6> twist;
    twist << view.velocity_m_per_s, view.rate_rad_per_s;
    jacobian.col(kDelay) -=
        sign *
        adjoint(current_from_radar *
                mountings_[radar].imu_from_radar.inverse()) *
        twist;
  };
  add(earlier, 1, world_from_keys_[earlier.key], current_from_earlier);
  add(now, -1, state_.world_from_imu, Isometry3d::Identity());
  Complete(*forecast);
  return current_from_earlier;
}

template <int kSize>
void Filter::Correct(const Forecast<kSize>& forecast,
                     const Evidence<kSize>& evidence) {
  const Evidence<kSize> left = evidence.Blurred(forecast.covariance);
  const Eigen::VectorXd change = forecast.cross.lazyProduct(left.pull);
  if (!left.information.allFinite() || !(change.norm() < 1e4)) return;
  Shift(change);
  Eigen::Matrix<double, Eigen::Dynamic, kSize> loss;
  loss.setZero(covariance_.rows(), kSize);
  AddProduct(forecast.cross, -left.information, loss);
  AddProduct(loss, forecast.cross.topRows(size()), covariance_);
  for (int i = 0; i < num_ended_steps(); ++i) {
    const int row = size() + 6 * i;
    steps_[i].covariance += loss.template middleRows<6>(row).lazyProduct(
        forecast.cross.template middleRows<6>(row).transpose());
  }
}
template void Filter::Correct(const Forecast<3>&, const Evidence<3>&);
template void Filter::Correct(const Forecast<6>&, const Evidence<6>&);

void Filter::Shift(const Eigen::VectorXd& change) {
  state_ = state_.Plus(change.head<kStateSize>());
  rate_rad_per_s_ += change.segment<3>(kRate);
  axle_m_ += change[kAxle];
  gyroscope_excess_ += change[kGyroscopeExcess];
  doppler_excess_ =
      std::clamp(doppler_excess_ + change[kDopplerExcess], -0.5, 0.5);
  delay_s_ = std::clamp(delay_s_ + change[kDelay], -kMaxDelayS, kMaxDelayS);
  for (int i = 0; i < mountings_.size(); ++i) {
    mountings_[i].imu_from_radar.rotate(
        RotationExp(change.segment<3>(kFirstRadar + 3 * i)));
  }
  for (int i = 0; i < world_from_keys_.size(); ++i)
    ShiftPose(change.segment<6>(KeyIndex(i)), world_from_keys_[i]);
  for (int i = 0; size() + 6 * i < change.size(); ++i)
    ShiftPose(change.segment<6>(size() + 6 * i), steps_[i].to);
}

template <int kSize>
bool Filter::Observe(int first, const Eigen::Vector<double, kSize>& change,
                     const Eigen::Vector<double, kSize>& sigmas, double gate) {
  const Forecast<kSize> forecast = {
      .cross = covariance_.middleCols<kSize>(first),
      .covariance = covariance_.block<kSize, kSize>(first, first)};
  Evidence<kSize> evidence;
  evidence.information.diagonal() = sigmas.cwiseAbs2().cwiseInverse();
  evidence.pull = evidence.information * change;
  if (change.dot(evidence.Blurred(forecast.covariance).pull) > gate)
    return false;
  Correct(forecast, evidence);
  return true;
}

bool Filter::StandStill() {
  // What an idling engine leaves, and the chi-square of 6 degrees at 99.9 %.
  constexpr double kSigmaM = 2e-4;
  constexpr double kSigmaRad = 2e-5;
  constexpr double kGate = 22.5;
  Eigen::Vector<double, 6> sigmas;
  sigmas << Vector3d::Constant(kSigmaM), Vector3d::Constant(kSigmaRad);
  const inertial::State start = {.world_from_imu = world_from_start_};
  return rate_measured_.all() &&
         Observe<6>(kPosition, start.Minus(state_).head<6>(), sigmas, kGate);
}

void Filter::DoubtVelocity(double sigma_m_per_s) {
  const double variance = Square(std::min(sigma_m_per_s, kUnknownSpeedMPerS));
  covariance_.diagonal().segment<3>(kVelocity).array() += variance;
  // As if a second of wrong gravity were the cause. Without a bound, two
  // scans that differ would set the body flying.
  for (double& of_gravity : covariance_.diagonal().segment<3>(kGravity)) {
    of_gravity = std::max(
        of_gravity,
        std::min(of_gravity + variance, Square(inertial::kGravityMPerS2)));
  }
}

void Filter::StoreKeyPose(int key) {
  world_from_keys_[key] = state_.world_from_imu;
  covariance_.middleRows<6>(KeyIndex(key)) = covariance_.topRows<6>();
  covariance_.middleCols<6>(KeyIndex(key)) = covariance_.leftCols<6>();
}

Isometry3d Filter::KeyFromImu(int key) const {
  return world_from_keys_[key].inverse() * state_.world_from_imu;
}

Viewpoint Filter::HangOnKey(int key, Viewpoint now) const {
  now.key = key;
  now.key_from_imu = KeyFromImu(key);
  return now;
}

void Filter::EndStep() {
  steps_.push_back({world_from_start_, state_.world_from_imu,
                    covariance_.topLeftCorner<6, 6>()});
  world_from_start_ = state_.world_from_imu;
  covariance_.conservativeResize(covariance_.rows() + 6, Eigen::NoChange);
  covariance_.bottomRows<6>() = covariance_.topRows<6>();

  // Moves and turns the world so that the present pose has no error.
  Eigen::Matrix<double, Eigen::Dynamic, 6> by_pose;
  by_pose.setZero(size(), 6);
  by_pose.topRows<6>().setIdentity();
  by_pose.block<3, 3>(kVelocity, 3) = -Skew(state_.velocity_m_per_s);
  by_pose.block<3, 3>(kGravity, 3) = -Skew(state_.gravity_m_per_s2);
  for (int key = 0; key < world_from_keys_.size(); ++key) {
    by_pose.middleRows<6>(KeyIndex(key)).setIdentity();
    by_pose.block<3, 3>(KeyIndex(key), 3) = -Skew(
        world_from_keys_[key].translation() - world_from_start_.translation());
  }
  auto square = covariance_.topRows(size());
  by_pose = -by_pose;
  AddProduct(by_pose, square.topRows<6>().transpose().eval(), square);
  AddProduct(covariance_.leftCols<6>().eval(), by_pose, covariance_);
  // Rounding must not build up between the two triangles.
  square = ((square + square.transpose()) / 2).eval();
}

Step Filter::TakeOldestStep() {
  Step step = steps_.front();
  steps_.pop_front();
  const int later_rows = 6 * num_ended_steps();
  covariance_.middleRows(size(), later_rows) =
      covariance_.bottomRows(later_rows).eval();
  covariance_.conservativeResize(size() + later_rows, Eigen::NoChange);
  return step;
}

Vector3d Filter::MountingErrorRad(int radar) const {
  return RotationLog(given_[radar].imu_from_radar.linear().transpose() *
                     mountings_[radar].imu_from_radar.linear());
}

}  // namespace odobench::radar_inertial
