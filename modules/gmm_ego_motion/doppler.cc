#include "modules/gmm_ego_motion/doppler.h"

#include <cmath>

#include "modules/common/statistics.h"

namespace odobench::gmm {

radar_targets::Cost DopplerCost(const radar_targets::Target& target,
                                const radar_targets::ScanPair& pair,
                                const Eigen::Vector3d& step, double sigma_scale,
                                const GmmOptions::Doppler& options) {
  const Eigen::Vector3d row =
      radar_targets::DopplerRow(target.ray, pair.sensor_position_m);
  const double residual_m =  // Eqs. 16 and 18.
      row.dot(step) - target.doppler_m_per_s * pair.interval_s;

  const double by_azimuth_m =
      radar_targets::DopplerRow(radar_targets::Perpendicular(target.ray),
                                pair.sensor_position_m)
          .dot(step);
  const auto variance_with = [&](double sigma_m_per_s) {  // Eqs. 17 and 19.
    return Square(by_azimuth_m * sigma_scale * target.sigma_azimuth_rad) +
           Square(target.doppler_m_per_s * options.sigma_interval_s()) +
           Square(sigma_m_per_s * pair.interval_s);
  };
  double variance_m2 =
      variance_with(sigma_scale * target.sigma_doppler_m_per_s);
  double value = Square(residual_m) / (2 * variance_m2);

  // A max-mixture: the outlier component pays for its lower peak. As the
  // payment exceeds 1 - 1 / peak_ratio, most inliers need no logarithm.
  if (options.outlier_weight() > 0) {
    const double wide_m2 = variance_with(options.outlier_sigma_m_per_s());
    const double peak_ratio =
        (1 / options.outlier_weight() - 1) * std::sqrt(wide_m2 / variance_m2);
    if (value > 1 - 1 / peak_ratio) {
      const double as_outlier =
          Square(residual_m) / (2 * wide_m2) + std::log(peak_ratio);
      if (as_outlier < value) {
        value = as_outlier;
        variance_m2 = wide_m2;
      }
    }
  }
  const Eigen::Vector3d weighted_row = row / variance_m2;
  return {value, weighted_row * residual_m, weighted_row * row.transpose()};
}

}  // namespace odobench::gmm
