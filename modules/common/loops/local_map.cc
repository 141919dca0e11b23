#include "modules/common/loops/local_map.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "Eigen/Eigenvalues"
#include "modules/common/geometry.h"

namespace odobench::loops {
namespace {

// Zero for a patch that is not flat.
Eigen::Vector3f NormalOf(const Patch& patch) {
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3f> solver;
  solver.computeDirect(patch.covariance_m2);
  if (solver.eigenvalues()[0] > 0.1 * solver.eigenvalues()[1])
    return Eigen::Vector3f::Zero();
  return solver.eigenvectors().col(0);
}

// The commonest normal near `up`, by mean shift in a narrowing cone.
Eigen::Vector3f GroundNormal(const std::vector<Eigen::Vector3f>& normals,
                             Eigen::Vector3f up) {
  for (const double cone_deg : {45, 30, 20, 10, 5, 5}) {
    const float least_cosine = std::cos(DegToRad(cone_deg));
    Eigen::Vector3f sum = up;
    for (const Eigen::Vector3f& normal : normals) {
      const float cosine = normal.dot(up);
      if (std::abs(cosine) > least_cosine) sum += cosine * normal;
    }
    up = sum.normalized();
  }
  return up;
}

}  // namespace

LocalMap::LocalMap(std::vector<int> scans, const Cloud& cloud,
                   const Eigen::Vector3d& up, const Scales& scales)
    : scans(std::move(scans)), patches(FindPatches(cloud, scales)) {
  num_upright = patches.size();
  // A radar sees too little of the ground.
  if (!scales.cluttered) {
    std::vector<Eigen::Vector3f> normals(patches.size());
    std::ranges::transform(patches, normals.begin(), NormalOf);
    const Eigen::Vector3f ground = GroundNormal(normals, up.cast<float>());
    const Eigen::Vector3d axis =
        ground.cast<double>().cross(Eigen::Vector3d::UnitZ());
    level_from_map =
        RotationExp(std::atan2(axis.norm(), ground.z()) * axis.normalized());
    // Not by its normal, which a far ring on the ground lacks.
    const auto is_upright = [&](const Patch& patch) {
      return ground.dot(patch.covariance_m2 * ground) >
             0.05 * patch.covariance_m2.trace();
    };
    num_upright = std::ranges::stable_partition(patches, is_upright).begin() -
                  patches.begin();
  }
  std::vector<Eigen::Vector2f> outline_m(num_upright);
  for (int i = 0; i < num_upright; ++i)
    outline_m[i] =
        level_from_map.topRows<2>().cast<float>() * patches[i].mean_m;
  place = Place(std::move(outline_m), scales);
}

void LocalMap::Forget() {
  patches = Patches();
  num_upright = 0;
  place = Place();
}

}  // namespace odobench::loops
