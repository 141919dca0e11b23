#ifndef MODULES_LOAM_MATCH_H_
#define MODULES_LOAM_MATCH_H_

#include <array>

#include "Eigen/Geometry"

namespace odobench::loam {

// An edge line or a planar patch, as a point on it and the directions across
// it. The offsets along these are the signed parts of eq. 2 or eq. 3.
struct Match {
  static Match Line(const Eigen::Vector3d& point_m,
                    const Eigen::Vector3d& direction) {
    const Eigen::Vector3d across = direction.unitOrthogonal();
    return {2, point_m, {across, direction.cross(across)}};
  }

  static Match Plane(const Eigen::Vector3d& point_m,
                     const Eigen::Vector3d& normal) {
    return {1, point_m, {normal, Eigen::Vector3d::Zero()}};
  }

  // Zero when nothing was found.
  int num_normals = 0;
  Eigen::Vector3d point_m = Eigen::Vector3d::Zero();
  std::array<Eigen::Vector3d, 2> normals = {Eigen::Vector3d::Zero(),
                                            Eigen::Vector3d::Zero()};
};

// What features are matched to: the last sweep, or the map.
class MatchTarget {
 public:
  virtual ~MatchTarget() = default;
  virtual Match FindLine(const Eigen::Vector3d& point_m) const = 0;
  virtual Match FindPlane(const Eigen::Vector3d& point_m) const = 0;
};

}  // namespace odobench::loam

#endif  // MODULES_LOAM_MATCH_H_
