// Eqs. 4 to 8: a motion at constant linear and angular velocity.

#ifndef MODULES_LOAM_LINEAR_MOTION_H_
#define MODULES_LOAM_LINEAR_MOTION_H_

#include "Eigen/Geometry"
#include "modules/common/cloud/normal_equations.h"
#include "modules/common/geometry.h"

namespace odobench::loam {

// The lidar's translation, then its rotation vector, in the frame it starts in.
// The paper's T is the inverse of this motion.
using Motion = cloud::Vector6d;

using ::odobench::LeftJacobian;

// The part of a motion that is done after `fraction` of its time (eq. 4).
class PartialMotion {
 public:
  PartialMotion(const Motion& motion, double fraction)
      : fraction_(fraction),
        translation_m_(fraction * motion.head<3>()),
        jacobian_(LeftJacobian(fraction * motion.tail<3>())),
        rotation_(Eigen::Matrix3d::Identity() +
                  Skew(fraction * motion.tail<3>()) * jacobian_) {}

  double fraction() const { return fraction_; }

  Eigen::Isometry3d start_from_lidar() const {
    Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
    pose.linear() = rotation_;
    pose.translation() = translation_m_;
    return pose;
  }

  // Eq. 5: reprojects a point to the start.
  Eigen::Vector3d Move(const Eigen::Vector3d& point_m) const {
    return rotation_ * point_m + translation_m_;
  }

  // Of normal . Move(point) by the whole motion, given Move(point).
  Motion Derivative(const Eigen::Vector3d& moved_m,
                    const Eigen::Vector3d& normal) const {
    const Eigen::Vector3d along = fraction_ * normal;
    const Eigen::Vector3d about = (moved_m - translation_m_).cross(along);
    // In scalars: vector loads of freshly stored halves stall the processor.
    const auto turn = [&](int axis) {
      return jacobian_(0, axis) * about.x() + jacobian_(1, axis) * about.y() +
             jacobian_(2, axis) * about.z();
    };
    return {along.x(), along.y(), along.z(), turn(0), turn(1), turn(2)};
  }

 private:
  double fraction_;
  Eigen::Vector3d translation_m_;
  Eigen::Matrix3d jacobian_;
  Eigen::Matrix3d rotation_;
};

}  // namespace odobench::loam

#endif  // MODULES_LOAM_LINEAR_MOTION_H_
