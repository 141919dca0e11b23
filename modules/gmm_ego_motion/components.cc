#include "modules/gmm_ego_motion/components.h"

#include <algorithm>
#include <cmath>

#include "modules/common/geometry.h"

namespace odobench::gmm {

using radar_targets::Component;

std::vector<Component> OutlierCone(const GmmOptions::Outliers& options) {
  if (options.weight() == 0) return {};
  const double alpha = options.alpha();
  const double span =
      (1 - alpha) / (1 + alpha) * options.max_range_m() / options.min_range_m();
  const int count =
      1 + std::max(0.0, std::ceil(std::log(span) / std::log(options.beta())));
  const double sigma_azimuth_rad = 1.5 * DegToRad(options.field_of_view_deg());

  std::vector<Component> cone;
  double total_weight = 0;
  double range_m = options.min_range_m() / (1 - alpha);
  for (int k = 0; k < count; ++k, range_m *= options.beta()) {
    const Eigen::Matrix2d covariance_m2 = radar_targets::RayCovariance(
        {1, 0}, 2 * alpha * range_m, sigma_azimuth_rad * range_m);
    cone.push_back(
        {std::sqrt(covariance_m2.determinant()), {range_m, 0}, covariance_m2});
    total_weight += cone.back().weight;
  }
  for (Component& component : cone) {
    component.weight *= options.weight() / total_weight;
  }
  return cone;
}

std::vector<Component> ScanComponents(const radar_targets::Scan& scan,
                                      const GmmOptions::Outliers& options) {
  std::vector<Component> components = OutlierCone(options);
  components.reserve(components.size() + scan.size());
  for (const radar_targets::Target& target : scan) {
    components.push_back({(1 - options.weight()) / scan.size(),
                          target.position_m, target.covariance_m2});
  }
  return components;
}

}  // namespace odobench::gmm
