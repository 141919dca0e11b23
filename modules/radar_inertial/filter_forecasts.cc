// What the filter expects a radar to see, and how its errors move that.

#include <algorithm>
#include <cmath>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"
#include "modules/radar_inertial/error_layout.h"
#include "modules/radar_inertial/filter.h"
#include "modules/radar_inertial/product_kernel.h"

namespace odobench::radar_inertial {

using Eigen::Isometry3d;
using Eigen::Matrix3d;
using Eigen::Vector3d;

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

}  // namespace odobench::radar_inertial
