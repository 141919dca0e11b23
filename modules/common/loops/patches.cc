#include "modules/common/loops/patches.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "Eigen/Cholesky"
#include "Eigen/LU"
#include "modules/common/geometry.h"

namespace odobench::loops {
namespace {

constexpr int kMostSourcePatches = 2000;

template <typename Item>
PointTree TreeOf(const std::vector<Item>& items,
                 Eigen::Vector3f Item::*position_m) {
  std::vector<Eigen::Vector3f> points_m;
  points_m.reserve(items.size());
  for (const Item& item : items) points_m.push_back(item.*position_m);
  return PointTree(std::move(points_m));
}

}  // namespace

Patches FindPatches(const Cloud& cloud, const Scales& scales) {
  // To a radar a pole is a point.
  const int fewest_points = scales.cluttered ? 1 : 5;
  const float stretch_per_m2 = 8 / (scales.radius_m * scales.radius_m);
  const PointTree tree = TreeOf(cloud, &WeightedPoint::position_m);
  Patches patches;
  std::vector<int> near;
  for (const WeightedPoint& seed : Thinned(cloud, scales.spacing_m)) {
    tree.Within(seed.position_m, scales.radius_m, near);
    if (near.size() < fewest_points) continue;
    float total = 0;
    Eigen::Vector3f sum_m = Eigen::Vector3f::Zero();
    Eigen::Matrix3f sum_m2 = Eigen::Matrix3f::Zero();
    for (const int i : near) {
      // A lidar's count of hits says only where it stood.
      const float weight = scales.cluttered ? cloud[i].weight : 1;
      const Eigen::Vector3f offset_m = cloud[i].position_m - seed.position_m;
      total += weight;
      sum_m += weight * offset_m;
      sum_m2.noalias() += weight * offset_m * offset_m.transpose();
    }
    const Eigen::Vector3f mean_m = sum_m / total;
    const Eigen::Matrix3f spread_m2 =
        sum_m2 / total - mean_m * mean_m.transpose();
    patches.push_back({seed.position_m + mean_m,
                       spread_m2 + stretch_per_m2 * spread_m2 * spread_m2});
  }
  patches.shrink_to_fit();
  return patches;
}

Axes ChangeBetween(const Eigen::Isometry3d& from, const Eigen::Isometry3d& to) {
  const Eigen::Isometry3d change = from.inverse() * to;
  return (Axes() << change.translation(), RotationLog(change.linear()))
      .finished();
}

Eigen::Isometry3d Changed(Eigen::Isometry3d pose, const Axes& change) {
  return pose.translate(change.head<3>()).rotate(RotationExp(change.tail<3>()));
}

struct Target::Pairing {
  // In the target's frame.
  Eigen::Vector3f error_m;
  Eigen::Matrix3f information;
  // Mahalanobis' distance. Infinite without a partner.
  float squared = INFINITY;
};

Target::Target(Patches patches, const Scales& scales)
    : patches_(std::move(patches)),
      scales_(scales),
      tree_(TreeOf(patches_, &Patch::mean_m)) {}

Target::Pairing Target::Pair(const Patch& patch,
                             const Eigen::Isometry3f& target_from_source,
                             float noise_m) const {
  Pairing pairing;
  const Eigen::Vector3f point_m = target_from_source * patch.mean_m;
  const int nearest = tree_.Nearest(point_m, scales_.spacing_m + noise_m);
  if (nearest < 0) return pairing;
  const Eigen::Matrix3f rotation = target_from_source.linear();
  Eigen::Matrix3f covariance_m2 =
      patches_[nearest].covariance_m2 +
      rotation * patch.covariance_m2 * rotation.transpose();
  covariance_m2.diagonal().array() += noise_m * noise_m;
  pairing.error_m = point_m - patches_[nearest].mean_m;
  pairing.information = covariance_m2.inverse();
  pairing.squared = pairing.error_m.dot(pairing.information * pairing.error_m);
  return pairing;
}

float Target::Agreement(const Patch& patch,
                        const Eigen::Isometry3f& target_from_source) const {
  return std::exp(-Pair(patch, target_from_source, scales_.noise_m).squared);
}

Fit Target::Register(const Patches& source, const Eigen::Isometry3d& start,
                     const Axes& trust) const {
  constexpr int kMostSteps = 20;
  constexpr float kLossScale = 0.5;
  const size_t stride = source.size() / kMostSourcePatches + 1;
  Eigen::Isometry3d target_from_source = start;
  Eigen::Matrix<double, 6, 6> information;
  float noise_m = 1;
  for (int step = 0; step < kMostSteps; ++step) {
    const Eigen::Isometry3f pose = target_from_source.cast<float>();
    const Eigen::Matrix3d back = target_from_source.linear().transpose();
    // The damping keeps the solution finite with too few pairs.
    information = (trust + Axes::Constant(1e-3)).asDiagonal();
    Axes gradient =
        trust.cwiseProduct(ChangeBetween(start, target_from_source));
    for (size_t i = 0; i < source.size(); i += stride) {
      const Pairing pairing = Pair(source[i], pose, noise_m);
      if (!std::isfinite(pairing.squared)) continue;
      Eigen::Matrix<double, 6, 3> jacobian;
      jacobian << back, Skew(source[i].mean_m.cast<double>()) * back;
      const Eigen::Matrix<double, 6, 3> weighted =
          jacobian * (pairing.information / (1 + pairing.squared / kLossScale))
                         .cast<double>();
      information.noalias() += weighted * jacobian.transpose();
      gradient.noalias() += weighted * pairing.error_m.cast<double>();
    }
    const Axes change = information.ldlt().solve(-gradient);
    target_from_source = Changed(target_from_source, change);
    const double moved_m =
        change.head<3>().norm() + scales_.range_m / 2 * change.tail<3>().norm();
    if (moved_m > noise_m / 5) continue;
    if (noise_m <= static_cast<float>(scales_.noise_m) &&
        moved_m < noise_m / 25)
      break;
    noise_m = std::max<float>(scales_.noise_m, noise_m / 2);
  }
  return {target_from_source, information.inverse().diagonal()};
}

}  // namespace odobench::loops
