#include "modules/common/geometry.h"

namespace odobench {
namespace {

// An arc that turns by `yaw_rad` has a chord this many times its length.
double ChordPerArc(double yaw_rad) {
  const double half_rad = yaw_rad / 2;
  return half_rad == 0 ? 1 : std::sin(half_rad) / half_rad;
}

}  // namespace

double WrapAngle(double angle_rad) {
  return std::remainder(angle_rad, 2 * kPi);
}

double WrapAzimuth(double angle_rad) {
  const double rest_rad = std::fmod(angle_rad, 2 * kPi);
  const double azimuth_rad = rest_rad < 0 ? rest_rad + 2 * kPi : rest_rad;
  return azimuth_rad == 2 * kPi ? 0 : azimuth_rad;
}

Eigen::Matrix3d Skew(const Eigen::Vector3d& a) {
  return Eigen::Matrix3d{
      {0, -a.z(), a.y()}, {a.z(), 0, -a.x()}, {-a.y(), a.x(), 0}};
}

Eigen::Matrix3d RotationExp(const Eigen::Vector3d& rotation_vector_rad) {
  const double angle_rad = rotation_vector_rad.norm();
  if (angle_rad == 0) return Eigen::Matrix3d::Identity();
  return Eigen::AngleAxisd(angle_rad, rotation_vector_rad / angle_rad)
      .toRotationMatrix();
}

Eigen::Vector3d RotationLog(const Eigen::Matrix3d& rotation) {
  const Eigen::AngleAxisd turn(rotation);
  return turn.angle() * turn.axis();
}

Eigen::Isometry3d MakePose(const Eigen::Vector3d& translation_m,
                           double roll_rad, double pitch_rad, double yaw_rad) {
  Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
  pose.linear() = RotationExp({0, 0, yaw_rad}) *
                  RotationExp({0, pitch_rad, 0}) *
                  RotationExp({roll_rad, 0, 0});
  pose.translation() = translation_m;
  return pose;
}

Eigen::Isometry3d Interpolate(const Eigen::Isometry3d& from,
                              const Eigen::Isometry3d& to, double fraction) {
  Eigen::Isometry3d pose = from;
  pose.linear() = from.linear() *
                  RotationExp(fraction * RotationLog(from.linear().transpose() *
                                                     to.linear()));
  pose.translation() += fraction * (to.translation() - from.translation());
  return pose;
}

Eigen::Isometry3d FromProto(const Pose& pose) {
  Eigen::Isometry3d transform = Eigen::Isometry3d::Identity();
  // Eigen leaves a zero quaternion as it is, and makes the identity of it.
  transform.linear() =
      Eigen::Quaterniond(pose.qw(), pose.qx(), pose.qy(), pose.qz())
          .normalized()
          .toRotationMatrix();
  transform.translation() = Eigen::Vector3d(pose.x_m(), pose.y_m(), pose.z_m());
  return transform;
}

Pose ToProto(const Eigen::Isometry3d& pose) {
  const Eigen::Quaterniond rotation =
      Eigen::Quaterniond(pose.linear()).normalized();
  Pose proto;
  proto.set_x_m(pose.translation().x());
  proto.set_y_m(pose.translation().y());
  proto.set_z_m(pose.translation().z());
  proto.set_qx(rotation.x());
  proto.set_qy(rotation.y());
  proto.set_qz(rotation.z());
  proto.set_qw(rotation.w());
  return proto;
}

Eigen::Isometry2d MakePlanarPose(double x_m, double y_m, double yaw_rad) {
  Eigen::Isometry2d pose = Eigen::Isometry2d::Identity();
  pose.linear() = Eigen::Rotation2Dd(yaw_rad).toRotationMatrix();
  pose.translation() = Eigen::Vector2d(x_m, y_m);
  return pose;
}

double YawOf(const Eigen::Isometry2d& pose) {
  return std::atan2(pose(1, 0), pose(0, 0));
}

Eigen::Isometry2d ToPlane(const Eigen::Isometry3d& pose) {
  return MakePlanarPose(pose(0, 3), pose(1, 3),
                        std::atan2(pose(1, 0), pose(0, 0)));
}

Eigen::Isometry3d FromPlane(const Eigen::Isometry2d& pose) {
  return MakePose({pose(0, 2), pose(1, 2), 0}, 0, 0, YawOf(pose));
}

Eigen::Isometry2d PlanarExp(const Eigen::Vector3d& twist) {
  const double yaw_rad = twist.z();
  const Eigen::Vector2d chord_m =
      ChordPerArc(yaw_rad) *
      (Eigen::Rotation2Dd(yaw_rad / 2) * twist.head<2>());
  return MakePlanarPose(chord_m.x(), chord_m.y(), yaw_rad);
}

Eigen::Vector3d PlanarLog(const Eigen::Isometry2d& motion) {
  const double yaw_rad = YawOf(motion);
  const Eigen::Vector2d arc_m =
      (Eigen::Rotation2Dd(-yaw_rad / 2) * motion.translation()) /
      ChordPerArc(yaw_rad);
  return {arc_m.x(), arc_m.y(), yaw_rad};
}

}  // namespace odobench
