#include "modules/radar_inertial/targets.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "Eigen/Geometry"
#include "modules/common/statistics.h"

namespace odobench::radar_inertial {
namespace {

using Eigen::Vector3d;

// Nearer echoes are the antenna's own leakage.
constexpr double kMinRangeM = 0.25;
// About half the height of a planar radar's beam.
constexpr double kUnknownElevationRad = 0.1;
// Limits that no real radar reaches, and that keep covariances invertible.
constexpr double kMinSigma = 1e-3;
constexpr double kMaxSigma = 3;

Eigen::Matrix<double, 3, 2> RaySigmas(const Vector3d& ray, double azimuth_rad,
                                      double elevation_rad) {
  const Vector3d left = Vector3d(-ray.y(), ray.x() + 1e-12, 0).normalized();
  Eigen::Matrix<double, 3, 2> sigmas;
  sigmas << azimuth_rad * left, elevation_rad * ray.cross(left);
  return sigmas;
}

double Bounded(double sigma) { return std::clamp(sigma, kMinSigma, kMaxSigma); }

}  // namespace

Eigen::Matrix3d Target::CovarianceAt(const Vector3d& direction,
                                     double distance_m) const {
  const Vector3d level(-direction.y(), direction.x() + 1e-12, 0);
  const double up_m2 = Square(distance_m * sigma_elevation_rad);
  const double left_m2 = Square(distance_m * sigma_azimuth_rad);
  return up_m2 * Eigen::Matrix3d::Identity() +
         (Square(sigma_range_m) - up_m2) * direction * direction.transpose() +
         (left_m2 - up_m2) / level.squaredNorm() * level * level.transpose();
}

Scan UsableTargets(const RadarTargets& targets, bool planar, int most) {
  const auto position_m = [&](const RadarTarget& target) {
    return Vector3d(target.x_m(), target.y_m(), planar ? 0 : target.z_m());
  };
  std::vector<const RadarTarget*> chosen;
  for (const RadarTarget& target : targets.targets()) {
    if (target.motion() != RadarTarget::MOVING &&
        position_m(target).norm() >= kMinRangeM) {
      chosen.push_back(&target);
    }
  }
  if (chosen.size() > most) {
    // Equals are taken evenly: a list is often in the order of range or speed.
    std::ranges::stable_sort(chosen, std::greater(), [&](const RadarTarget* t) {
      return std::pair(t->cross_section_dbsm(),
                       std::fmod(1e3 * std::abs(t->x_m()), 1));
    });
    chosen.resize(most);
  }
  Scan scan;
  scan.reserve(chosen.size());
  for (const RadarTarget* measured : chosen) {
    Target& target = scan.emplace_back();
    target.range_m = position_m(*measured).norm();
    target.ray = position_m(*measured) / target.range_m;
    target.sigma_range_m = Bounded(measured->sigma_range_m());
    target.sigma_azimuth_rad = Bounded(measured->sigma_azimuth_rad());
    target.sigma_elevation_rad = planar
                                     ? kUnknownElevationRad
                                     : Bounded(measured->sigma_elevation_rad());
    target.ray_sigmas = RaySigmas(target.ray, target.sigma_azimuth_rad,
                                  planar ? 0 : target.sigma_elevation_rad);
    target.doppler_m_per_s = measured->doppler_m_per_s();
    target.sigma_doppler_m_per_s = Bounded(measured->sigma_doppler_m_per_s());
  }
  std::ranges::stable_sort(scan, {}, &Target::range_m);
  return scan;
}

}  // namespace odobench::radar_inertial
