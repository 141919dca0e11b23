#include "modules/gmm_ego_motion/mixture.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "modules/common/geometry.h"

namespace odobench::gmm {
namespace {

// Delta of the Max-Sum-Mixture, which keeps its last residual away from zero.
constexpr float kMaxSumDamping = 10;

PackedGaussian Pack(const Eigen::Vector2d& mean,
                    const Eigen::Matrix2d& covariance) {
  const Eigen::Vector2f m = mean.cast<float>();
  const Eigen::Matrix2f c = covariance.cast<float>();
  return {m.x(), m.y(), c(0, 0), c(0, 1), c(1, 1)};
}

}  // namespace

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

Mixture::Mixture(std::vector<Component> components)
    : components_(std::move(components)),
      blocks_((components_.size() + kBlockSize - 1) / kBlockSize),
      scratch_(blocks_.size()) {
  // The last block is filled up with weightless copies of the last component.
  for (size_t j = 0; j < blocks_.size() * kBlockSize; ++j) {
    const Component& source = components_[std::min(j, components_.size() - 1)];
    const PackedGaussian packed = Pack(source.mean_m, source.covariance_m2);
    ComponentBlock& block = blocks_[j / kBlockSize];
    const size_t lane = j % kBlockSize;
    block.x[lane] = packed.x;
    block.y[lane] = packed.y;
    block.xx[lane] = packed.xx;
    block.xy[lane] = packed.xy;
    block.yy[lane] = packed.yy;
    block.weight[lane] = j < components_.size() ? source.weight : 0;
  }
}

Cost Mixture::PositionCost(const radar_targets::Target& target,
                           const Eigen::Isometry2d& previous_from_current,
                           double sigma_scale) {
  const Eigen::Matrix2d rotation = previous_from_current.linear();
  const Eigen::Vector2d turned_m = rotation * target.position_m;
  const Eigen::Vector2d point_m =
      turned_m + previous_from_current.translation();  // Eq. 4.
  const Eigen::Matrix2d covariance_m2 = sigma_scale * sigma_scale * rotation *
                                        target.covariance_m2 *
                                        rotation.transpose();
  const MixtureSums sums =
      SumMixture(blocks_, Pack(point_m, covariance_m2), scratch_);
  const Eigen::Vector2d by_point(sums.by_x, sums.by_y);

  // The residual is the dominant component's whitened error, and one more entry
  // for all other components.
  const Component& dominant =
      components_[std::min<size_t>(sums.dominant, components_.size() - 1)];
  const Eigen::Matrix2d dominant_information =
      (dominant.covariance_m2 + covariance_m2).inverse();
  const Eigen::Vector2d pull_of_others =
      by_point - dominant_information * (point_m - dominant.mean_m);
  const double last_residual_squared =
      2 * std::log((components_.size() + kMaxSumDamping) *
                   sums.dominant_density / sums.density);
  const Eigen::Matrix2d information =
      dominant_information +
      pull_of_others * (pull_of_others.transpose() / last_residual_squared);

  const Eigen::Vector2d point_by_yaw = radar_targets::Perpendicular(turned_m);
  const Eigen::Vector2d coupling = information * point_by_yaw;
  return {.value = 0.5 * sums.least_distance - std::log(sums.density),
          .gradient = {by_point.x(), by_point.y(),
                       by_point.dot(point_by_yaw) + sums.by_turn},
          .hessian = Eigen::Matrix3d{
              {information(0, 0), information(0, 1), coupling.x()},
              {information(0, 1), information(1, 1), coupling.y()},
              {coupling.x(), coupling.y(), coupling.dot(point_by_yaw)}}};
}

}  // namespace odobench::gmm
