#include "modules/radar_inertial/filter.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"
#include "modules/radar_inertial/error_layout.h"
#include "modules/radar_inertial/product_kernel.h"

namespace odobench::radar_inertial {
namespace {

using Eigen::Isometry3d;
using Eigen::Vector3d;
using inertial::Interval;

constexpr double kMaxDelayS = 0.2;

void ShiftPose(const Eigen::Vector<double, 6>& change, Isometry3d& pose) {
  pose.translation() += change.head<3>();
  pose.linear() = RotationExp(change.tail<3>()) * pose.linear();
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

template bool Filter::Observe(int, const Eigen::Vector<double, 1>&,
                              const Eigen::Vector<double, 1>&, double);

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
