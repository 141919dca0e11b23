// A cloud as small Gaussian patches, and the fit of one such set to another.

#ifndef MODULES_COMMON_LOOPS_PATCHES_H_
#define MODULES_COMMON_LOOPS_PATCHES_H_

#include <vector>

#include "Eigen/Geometry"
#include "modules/common/loops/point_tree.h"
#include "modules/common/loops/scales.h"
#include "modules/common/loops/voxel_means.h"

namespace odobench::loops {

struct Patch {
  Eigen::Vector3f mean_m;
  // Stretched along a surface, where the mean says little.
  Eigen::Matrix3f covariance_m2;
};

using Patches = std::vector<Patch>;

Patches FindPatches(const Cloud& cloud, const Scales& scales);

// A value for each axis of a pose's own frame: translation, then rotation.
using Axes = Eigen::Matrix<double, 6, 1>;

// The change that leads from one pose to the other.
Axes ChangeBetween(const Eigen::Isometry3d& from, const Eigen::Isometry3d& to);
Eigen::Isometry3d Changed(Eigen::Isometry3d pose, const Axes& change);

struct Fit {
  Eigen::Isometry3d target_from_source;
  // As if the patches erred independently.
  Axes variances;
};

// Patches that others are compared with.
class Target {
 public:
  Target(Patches patches, const Scales& scales);

  // From 1 for a patch that lies on one of these, to 0 for one far from all.
  float Agreement(const Patch& patch,
                  const Eigen::Isometry3f& target_from_source) const;

  // Generalised ICP (Segal et al.) with a Cauchy loss, from a start that is
  // right to about a metre. `trust` is the inverse variance of the start.
  Fit Register(const Patches& source, const Eigen::Isometry3d& start,
               const Axes& trust = Axes::Zero()) const;

 private:
  struct Pairing;

  Pairing Pair(const Patch& patch, const Eigen::Isometry3f& target_from_source,
               float noise_m) const;

  Patches patches_;
  Scales scales_;
  PointTree tree_;
};

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_PATCHES_H_
