#ifndef MODULES_CT_LIDAR_REGISTRATION_H_
#define MODULES_CT_LIDAR_REGISTRATION_H_

#include <optional>
#include <vector>

#include "modules/common/cloud/timed_point.h"
#include "modules/ct_lidar/ct_lidar_options.pb.h"
#include "modules/ct_lidar/motion.h"
#include "modules/ct_lidar/surface_map.h"

namespace odobench::ct_lidar {

struct Registration {
  Belief posterior;
  // The keypoints that end within the robust scale of a surface.
  std::vector<int> inliers;
  int iterations = 0;
  int degenerate_directions = 0;
  // In the world: a direction of travel that was left to the prior.
  std::optional<Eigen::Vector3d> open_direction;
};

// The most probable motion, given the prior and the keypoints' distances to the
// map, by Gauss-Newton from `start`.
Registration Register(const std::vector<cloud::TimedPoint>& keypoints,
                      const SurfaceMap& map, SurfaceMap::Level level,
                      const Belief& prior, const Motion& start,
                      const RegistrationOptions& options);

// Where to start registering. That is the prior's mean unless it is too unsure,
// as at the second sweep or after a gap; then several speeds are tried on a
// share of the keypoints.
Motion FindStart(const std::vector<cloud::TimedPoint>& keypoints,
                 const SurfaceMap& map, const Belief& prior,
                 const RegistrationOptions& options);

}  // namespace odobench::ct_lidar

#endif  // MODULES_CT_LIDAR_REGISTRATION_H_
