#include "modules/common/loops/doppler.h"

#include <algorithm>
#include <cmath>

#include "Eigen/Cholesky"

namespace odobench::loops {
namespace {

constexpr int kFewestAgreeing = 5;
constexpr double kMostResidualMPerS = 0.4;
constexpr int kSteps = 16;

}  // namespace

std::optional<Eigen::Vector3d> VelocityOf(const RadarTargets& targets) {
  // A recording without Doppler has zeros in its place.
  if (std::ranges::none_of(targets.targets(), &RadarTarget::doppler_m_per_s))
    return std::nullopt;
  Eigen::Vector3d velocity_m_per_s = Eigen::Vector3d::Zero();
  int agreeing = 0;
  // Reweighted least squares, under a Cauchy loss that narrows.
  for (int step = kSteps; step >= 0; --step) {
    const double scale_m_per_s = kMostResidualMPerS / 2 * std::pow(1.4, step);
    // The damping holds what the rays leave open, as a planar radar's climb.
    Eigen::Matrix3d information = 1e-3 * Eigen::Matrix3d::Identity();
    Eigen::Vector3d pull = Eigen::Vector3d::Zero();
    agreeing = 0;
    for (const RadarTarget& target : targets.targets()) {
      if (target.motion() == RadarTarget::MOVING) continue;
      const Eigen::Vector3d ray =
          Eigen::Vector3d(target.x_m(), target.y_m(), target.z_m())
              .normalized();
      const double residual_m_per_s =
          target.doppler_m_per_s() + ray.dot(velocity_m_per_s);
      const double weight =
          1 / (1 + std::pow(residual_m_per_s / scale_m_per_s, 2));
      information += weight * ray * ray.transpose();
      pull -= weight * residual_m_per_s * ray;
      agreeing += std::abs(residual_m_per_s) < kMostResidualMPerS;
    }
    velocity_m_per_s += information.ldlt().solve(pull);
  }
  if (agreeing < kFewestAgreeing ||
      2 * agreeing <= std::ranges::count_if(
                          targets.targets(), [](const RadarTarget& target) {
                            return target.motion() != RadarTarget::MOVING;
                          }))
    return std::nullopt;
  return velocity_m_per_s;
}

}  // namespace odobench::loops
