#include "modules/common/radar_targets/mixture.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace odobench::radar_targets {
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

std::span<Cost> Mixture::PositionCosts(
    const Scan& scan, const Eigen::Isometry2d& previous_from_current,
    double sigma_scale) {
  moved_.resize(scan.size());
  sums_.resize(scan.size());
  costs_.resize(scan.size());
  // Short loops let the processor overlap the work on neighbouring targets.
  const Eigen::Matrix2d turn = sigma_scale * previous_from_current.linear();
  const Eigen::Vector2d shift_m = previous_from_current.translation();
  for (size_t i = 0; i < scan.size(); ++i) {  // Eq. 4.
    moved_[i] =
        Pack(previous_from_current.linear() * scan[i].position_m + shift_m,
             turn * scan[i].covariance_m2 * turn.transpose());
  }
  for (size_t i = 0; i < scan.size(); ++i) {
    sums_[i] = SumMixture(blocks_, moved_[i], scratch_);
  }
  for (size_t i = 0; i < scan.size(); ++i) {
    costs_[i] = MaxSumCost(moved_[i], sums_[i], shift_m);
  }
  return costs_;
}

Cost Mixture::MaxSumCost(const PackedGaussian& target, const MixtureSums& sums,
                         const Eigen::Vector2d& shift_m) const {
  const Eigen::Vector2d point_m(target.x, target.y);
  Eigen::Matrix2d covariance_m2;
  covariance_m2 << target.xx, target.xy, target.xy, target.yy;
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

  const Eigen::Vector2d point_by_yaw = Perpendicular(point_m - shift_m);
  const Eigen::Vector2d coupling = information * point_by_yaw;
  return {.value = 0.5 * sums.least_distance - std::log(sums.density),
          .gradient = {by_point.x(), by_point.y(),
                       by_point.dot(point_by_yaw) + sums.by_turn},
          .hessian = Eigen::Matrix3d{
              {information(0, 0), information(0, 1), coupling.x()},
              {information(0, 1), information(1, 1), coupling.y()},
              {coupling.x(), coupling.y(), coupling.dot(point_by_yaw)}}};
}

}  // namespace odobench::radar_targets
