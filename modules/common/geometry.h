// Rotations, rigid transforms and time units. A transform is named for both of
// its frames: `a_from_b * point_in_b` is the point in a.

#ifndef MODULES_COMMON_GEOMETRY_H_
#define MODULES_COMMON_GEOMETRY_H_

#include <cmath>
#include <cstdint>
#include <numbers>

#include "Eigen/Core"
#include "Eigen/Geometry"
#include "modules/api/odometry.pb.h"

namespace odobench {

inline constexpr double kPi = std::numbers::pi;

constexpr double DegToRad(double angle_deg) { return angle_deg * (kPi / 180); }
constexpr double RadToDeg(double angle_rad) { return angle_rad * (180 / kPi); }

// For durations: a double would round a UNIX stamp to 256 ns.
constexpr double NsToSeconds(int64_t duration_ns) { return duration_ns / 1e9; }
inline int64_t SecondsToNs(double duration_s) {
  return std::llround(duration_s * 1e9);
}

// The same angle in [-pi, pi].
double WrapAngle(double angle_rad);
// The same angle in [0, 2 pi).
double WrapAzimuth(double angle_rad);

// The matrix with Skew(a) * b = a x b.
Eigen::Matrix3d Skew(const Eigen::Vector3d& a);

// Between a rotation and its rotation vector (axis times angle).
Eigen::Matrix3d RotationExp(const Eigen::Vector3d& rotation_vector_rad);
Eigen::Vector3d RotationLog(const Eigen::Matrix3d& rotation);

// J with Exp(r + dr) = Exp(J dr) Exp(r), for small dr.
inline Eigen::Matrix3d LeftJacobian(
    const Eigen::Vector3d& rotation_vector_rad) {
  const double angle2 = rotation_vector_rad.squaredNorm();
  const double angle = std::sqrt(angle2);
  // The series are exact to 1e-8 here, and spare most callers the sines.
  const bool is_small = angle < 0.05;
  const double first =
      is_small ? 1.0 / 2 - angle2 / 24 : (1 - std::cos(angle)) / angle2;
  const double second = is_small ? 1.0 / 6 - angle2 / 120
                                 : (angle - std::sin(angle)) / (angle2 * angle);
  return (1 - second * angle2) * Eigen::Matrix3d::Identity() +
         first * Skew(rotation_vector_rad) +
         second * rotation_vector_rad * rotation_vector_rad.transpose();
}

// The rotation is Rz(yaw) Ry(pitch) Rx(roll).
Eigen::Isometry3d MakePose(const Eigen::Vector3d& translation_m,
                           double roll_rad, double pitch_rad, double yaw_rad);

// Straight in position and along the shortest arc in rotation. A `fraction`
// outside [0, 1] extrapolates.
Eigen::Isometry3d Interpolate(const Eigen::Isometry3d& from,
                              const Eigen::Isometry3d& to, double fraction);

Eigen::Isometry3d FromProto(const Pose& pose);
Pose ToProto(const Eigen::Isometry3d& pose);

Eigen::Isometry2d MakePlanarPose(double x_m, double y_m, double yaw_rad);
double YawOf(const Eigen::Isometry2d& pose);

// Keeps x, y and the heading of the x axis.
Eigen::Isometry2d ToPlane(const Eigen::Isometry3d& pose);
Eigen::Isometry3d FromPlane(const Eigen::Isometry2d& pose);

// Between a planar motion and its twist (forward, left, yaw): the constant
// velocity, in the moving frame, that makes the motion in unit time.
Eigen::Isometry2d PlanarExp(const Eigen::Vector3d& twist);
Eigen::Vector3d PlanarLog(const Eigen::Isometry2d& motion);

}  // namespace odobench

#endif  // MODULES_COMMON_GEOMETRY_H_
