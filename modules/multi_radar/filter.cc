#include "modules/multi_radar/filter.h"

#include <algorithm>
#include <cmath>

#include "modules/common/geometry.h"
#include "modules/common/radar_targets/targets.h"

namespace odobench::multi_radar {
namespace {

using Eigen::Matrix3d;
using Eigen::Rotation2Dd;
using Eigen::Vector2d;
using Eigen::Vector3d;
using radar_targets::Perpendicular;

// The head of the state. The radars' yaw errors follow, then the past poses.
enum Index { kX, kY, kYaw, kSpeed, kSlip, kYawRate, kAxleOffset, kFirstRadar };

constexpr double kInitialSpeedSigmaMPerS = 30;
constexpr double kInitialYawRateSigmaRadPerS = 0.5;
constexpr double kSlipDurationS = 1;
// After so long a gap nothing is known, and more doubt would only cost digits.
constexpr double kMaxDoubtS = 30;

// From speed, slip, yaw rate and axle offset.
Vector3d BodyVelocity(const Eigen::Vector4d& motion) {
  return {motion[0], motion[1] + motion[3] * motion[2], motion[2]};
}

Vector3d Stack(const Vector2d& position, double yaw) {
  return {position.x(), position.y(), yaw};
}

// By central differences, which cost nothing next to the matching.
template <int kSize, typename Function>
Eigen::Matrix<double, 3, kSize> JacobianOf(const Function& function,
                                           Eigen::Vector<double, kSize> at) {
  constexpr double kNudge = 1e-5;
  Eigen::Matrix<double, 3, kSize> jacobian;
  for (int i = 0; i < kSize; ++i) {
    const double middle = at[i];
    at[i] = middle + kNudge;
    const Vector3d above = function(at);
    at[i] = middle - kNudge;
    jacobian.col(i) = (above - function(at)) / (2 * kNudge);
    at[i] = middle;
  }
  return jacobian;
}

// From the head of the state.
Vector3d PoseAfter(const Eigen::Vector<double, kFirstRadar>& head,
                   double duration_s) {
  const Vector3d twist = BodyVelocity(head.tail<4>()) * duration_s;
  return head.head<3>() +
         Stack(Rotation2Dd(head[kYaw]) * PlanarExp(twist).translation(),
               twist.z());
}

}  // namespace

Filter::Filter(const MultiRadarOptions::Vehicle& vehicle, int num_radars,
               int num_slots)
    : vehicle_(vehicle),
      first_slot_(kFirstRadar + num_radars),
      mean_(Eigen::VectorXd::Zero(SlotIndex(num_slots))) {
  Eigen::VectorXd sigmas = Eigen::VectorXd::Zero(mean_.size());
  sigmas[kSpeed] = kInitialSpeedSigmaMPerS;
  sigmas[kSlip] = vehicle.slip_sigma_m_per_s();
  sigmas[kYawRate] = kInitialYawRateSigmaRadPerS;
  sigmas[kAxleOffset] = vehicle.axle_offset_sigma_m();
  sigmas.segment(kFirstRadar, num_radars)
      .setConstant(DegToRad(vehicle.mounting_yaw_sigma_deg()));
  covariance_ = sigmas.cwiseAbs2().asDiagonal();
}

void Filter::Predict(double duration_s) {
  const double doubt_s = std::min(duration_s, kMaxDoubtS);
  const auto jacobian = JacobianOf<kFirstRadar>(
      [&](const auto& head) { return PoseAfter(head, doubt_s); },
      mean_.head<kFirstRadar>());
  mean_.head<3>() = PoseAfter(mean_.head<kFirstRadar>(), duration_s);
  covariance_.topRows<3>() =
      jacobian.lazyProduct(covariance_.topRows<kFirstRadar>()).eval();
  covariance_.leftCols<3>() = covariance_.leftCols<kFirstRadar>()
                                  .lazyProduct(jacobian.transpose())
                                  .eval();

  const double slip_kept = std::exp(-doubt_s / kSlipDurationS);
  mean_[kSlip] *= slip_kept;
  covariance_.row(kSlip) *= slip_kept;
  covariance_.col(kSlip) *= slip_kept;

  // The velocity walks at random, and the pose is its integral.
  const Matrix3d walk =
      Vector3d(
          vehicle_.speed_walk_m_per_s() * std::sqrt(doubt_s),
          vehicle_.slip_sigma_m_per_s() * std::sqrt(1 - slip_kept * slip_kept),
          DegToRad(vehicle_.yaw_rate_walk_deg_per_s()) * std::sqrt(doubt_s))
          .cwiseAbs2()
          .asDiagonal();
  const Matrix3d by_velocity = jacobian.middleCols<3>(kSpeed);
  const Matrix3d coupling = by_velocity * walk / 2;
  covariance_.block<3, 3>(kX, kX) += coupling * by_velocity.transpose() / 1.5;
  covariance_.block<3, 3>(kX, kSpeed) += coupling;
  covariance_.block<3, 3>(kSpeed, kX) += coupling.transpose();
  covariance_.block<3, 3>(kSpeed, kSpeed) += walk;

  // A yaw error is never less known than at the start.
  const double most_rad2 =
      std::pow(DegToRad(vehicle_.mounting_yaw_sigma_deg()), 2);
  const double walk_rad2 =
      std::pow(DegToRad(vehicle_.mounting_yaw_walk_deg()), 2) * doubt_s;
  for (int i = kFirstRadar; i < first_slot_; ++i) {
    covariance_(i, i) = std::min(covariance_(i, i) + walk_rad2, most_rad2);
  }
}

void Filter::StorePose(int slot) {
  const int index = SlotIndex(slot);
  mean_.segment<3>(index) = mean_.head<3>();
  covariance_.middleRows<3>(index) = covariance_.topRows<3>();
  covariance_.middleCols<3>(index) = covariance_.leftCols<3>();
}

template <int kSize, typename Function>
Forecast Filter::ForecastOf(const std::array<int, kSize>& indices,
                            const Function& function) const {
  Eigen::Vector<double, kSize> at;
  for (int i = 0; i < kSize; ++i) at[i] = mean_[indices[i]];
  const auto jacobian = JacobianOf<kSize>(function, at);
  Forecast forecast = {function(at), Matrix3d::Zero(),
                       Eigen::MatrixX3d::Zero(mean_.size(), 3)};
  for (int i = 0; i < kSize; ++i) {
    forecast.covariance_with_state.noalias() +=
        covariance_.col(indices[i]) * jacobian.col(i).transpose();
  }
  for (int i = 0; i < kSize; ++i) {
    forecast.covariance +=
        jacobian.col(i) * forecast.covariance_with_state.row(indices[i]);
  }
  return forecast;
}

Forecast Filter::ApparentVelocity(int radar,
                                  const Vector2d& sensor_position_m) const {
  Forecast forecast = ForecastOf<5>(
      {kSpeed, kSlip, kYawRate, kAxleOffset, kFirstRadar + radar},
      [&](const Eigen::Vector<double, 5>& at) {
        const Vector3d velocity = BodyVelocity(at.head<4>());
        const Vector2d swing = velocity.z() * Perpendicular(sensor_position_m);
        return Stack(Rotation2Dd(-at[4]) * (velocity.head<2>() + swing) - swing,
                     velocity.z());
      });
  // Products of two uncertain entries, which a Jacobian misses at the start.
  const auto variance = covariance_.diagonal();
  forecast.covariance(1, 1) += variance[kAxleOffset] * variance[kYawRate] +
                               variance[kFirstRadar + radar] * variance[kSpeed];
  return forecast;
}

Forecast Filter::ApparentStep(int slot, int radar,
                              const Vector2d& sensor_position_m) const {
  const int past = SlotIndex(slot);
  return ForecastOf<7>(
      {kX, kY, kYaw, past, past + 1, past + 2, kFirstRadar + radar},
      [&](const Eigen::Vector<double, 7>& at) {
        const double turn_rad = at[2] - at[5];
        const Vector2d shift_m =
            Rotation2Dd(-at[5]) * (at.head<2>() - at.segment<2>(3));
        const Vector2d swing_m =
            Rotation2Dd(turn_rad) * sensor_position_m - sensor_position_m;
        return Stack(Rotation2Dd(-at[6]) * (shift_m + swing_m) - swing_m,
                     turn_rad);
      });
}

void Filter::Correct(const Forecast& forecast, const Measurement& measurement) {
  const auto& [most_likely, information] = measurement;
  const Eigen::MatrixX3d& cross = forecast.covariance_with_state;
  mean_ += cross.lazyProduct(
      Vector3d(forecast.covariance.inverse() * (most_likely - forecast.mean)));
  // The inverse of the innovation's covariance, even for singular information.
  const Matrix3d weight =
      (Matrix3d::Identity() + information * forecast.covariance).inverse() *
      information;
  const Eigen::MatrixX3d gain =
      cross.lazyProduct(Matrix3d((weight + weight.transpose()) / 2));
  for (Eigen::Index i = 0; i < mean_.size(); ++i) {
    covariance_.col(i) -= cross(i, 0) * gain.col(0) +
                          cross(i, 1) * gain.col(1) + cross(i, 2) * gain.col(2);
  }
}

Forecast Filter::MoveAnchorTo(int slot) {
  const int index = SlotIndex(slot);
  Forecast anchor = {mean_.segment<3>(index),
                     covariance_.block<3, 3>(index, index)};
  Matrix3d turn = Matrix3d::Identity();
  turn.topLeftCorner<2, 2>() = Rotation2Dd(-anchor.mean.z()).matrix();
  const auto for_each_pose = [&](const auto& visit) {
    visit(kX);
    for (int i = first_slot_; i < mean_.size(); i += 3) visit(i);
  };
  for_each_pose([&](int i) {
    mean_.segment<3>(i) = turn * (mean_.segment<3>(i) - anchor.mean);
  });

  // The change applies to the columns, then by a transposition to the rows.
  for (int side = 0; side < 2; ++side) {
    const Eigen::MatrixX3d of_anchor = covariance_.middleCols<3>(index);
    Eigen::MatrixX3d relative;
    for_each_pose([&](int i) {
      relative = covariance_.middleCols<3>(i) - of_anchor;
      covariance_.middleCols<3>(i) = relative.lazyProduct(turn.transpose());
      covariance_.col(i) += mean_[i + 1] * of_anchor.col(2);
      covariance_.col(i + 1) -= mean_[i] * of_anchor.col(2);
    });
    covariance_.transposeInPlace();
  }
  // Rounding must not build up between the two triangles.
  covariance_ = covariance_.selfadjointView<Eigen::Lower>();
  return anchor;
}

double Filter::MountingYawErrorRad(int radar) const {
  return mean_[kFirstRadar + radar];
}

}  // namespace odobench::multi_radar
