#include "modules/common/radar_targets/targets.h"

#include <algorithm>
#include <utility>

#include "modules/common/geometry.h"

namespace odobench::radar_targets {
namespace {

// Limits that no real radar reaches. Within them every covariance can be
// inverted, even in single precision.
constexpr double kMinRangeM = 0.01;
constexpr double kMinSigma = 1e-4;
constexpr double kMaxElongation = 300;

}  // namespace

Eigen::Matrix2d RayCovariance(const Eigen::Vector2d& ray, double sigma_along_m,
                              double sigma_across_m) {
  const double floor_m = std::max(
      kMinSigma, std::max(sigma_along_m, sigma_across_m) / kMaxElongation);
  const Eigen::Vector2d along = std::max(sigma_along_m, floor_m) * ray;
  const Eigen::Vector2d across =
      std::max(sigma_across_m, floor_m) * Perpendicular(ray);
  return along * along.transpose() + across * across.transpose();
}

Scan StationaryTargets(const RadarTargets& targets,
                       const Eigen::Isometry2d& body_from_sensor) {
  const bool classified =
      std::ranges::any_of(targets.targets(), [](const RadarTarget& target) {
        return target.motion() == RadarTarget::STATIONARY;
      });
  const RadarTarget::Motion wanted =
      classified ? RadarTarget::STATIONARY : RadarTarget::MOTION_UNKNOWN;

  Scan scan;
  scan.reserve(targets.targets_size());
  for (const RadarTarget& measured : targets.targets()) {
    const Eigen::Vector2d in_sensor_m(measured.x_m(), measured.y_m());
    const double range_m = in_sensor_m.norm();
    if (measured.motion() != wanted || range_m < kMinRangeM) continue;
    Target& target = scan.emplace_back();
    target.position_m = body_from_sensor * in_sensor_m;
    target.ray = body_from_sensor.linear() * in_sensor_m / range_m;
    target.range_m = range_m;

    target.doppler_m_per_s = measured.doppler_m_per_s();
    target.sigma_azimuth_rad = std::min(measured.sigma_azimuth_rad(), kPi);
    target.sigma_doppler_m_per_s =
        std::max(measured.sigma_doppler_m_per_s(), kMinSigma);
    target.covariance_m2 = RayCovariance(target.ray, measured.sigma_range_m(),
                                         range_m * target.sigma_azimuth_rad);
  }
  return scan;
}

double MedianForwardSpeed(const Scan& scan) {
  // Weighted by information, which a target abeam has none of.
  std::vector<std::pair<double, double>> speeds_and_weights;
  double total_weight = 0;
  for (const Target& target : scan) {
    const double weight = target.ray.x() * target.ray.x();
    if (weight < 0.01) continue;
    speeds_and_weights.emplace_back(-target.doppler_m_per_s / target.ray.x(),
                                    weight);
    total_weight += weight;
  }
  std::ranges::sort(speeds_and_weights);
  double weight_so_far = 0;
  for (const auto& [speed_m_per_s, weight] : speeds_and_weights) {
    weight_so_far += weight;
    if (weight_so_far >= total_weight / 2) return speed_m_per_s;
  }
  return 0;
}

}  // namespace odobench::radar_targets
