#ifndef MODULES_CFEAR_MATCHING_H_
#define MODULES_CFEAR_MATCHING_H_

#include <span>
#include <vector>

#include "Eigen/Core"
#include "modules/cfear/keyframe.h"
#include "modules/cfear/options.pb.h"
#include "modules/cfear/surface_points.h"

namespace odobench::cfear {

// Costs weight * loss(e' information e), where e runs from the target to the
// scan's point.
struct Match {
  int point = 0;
  Eigen::Vector2d target_m;
  Eigen::Matrix2d information;
  // From 0 to 1: how alike the two surface points are.
  double weight = 0;
};

// Pairs each point, placed in the world, with its nearest in every keyframe
// where the normals agree. A point's matches are consecutive.
std::vector<Match> FindMatches(const std::vector<SurfacePoint>& points,
                               std::span<const Keyframe> keyframes,
                               double radius_m,
                               const RegistrationOptions& options);

}  // namespace odobench::cfear

#endif  // MODULES_CFEAR_MATCHING_H_
