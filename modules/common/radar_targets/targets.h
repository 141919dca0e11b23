// An automotive radar's targets in the body frame, and their Doppler model.

#ifndef MODULES_COMMON_RADAR_TARGETS_TARGETS_H_
#define MODULES_COMMON_RADAR_TARGETS_TARGETS_H_

#include <vector>

#include "Eigen/Geometry"
#include "modules/api/odometry.pb.h"

namespace odobench::radar_targets {

struct Target {
  Eigen::Vector2d position_m;
  Eigen::Matrix2d covariance_m2;
  // From the sensor to the target, of unit length.
  Eigen::Vector2d ray;
  double range_m = 0;
  double doppler_m_per_s = 0;
  double sigma_azimuth_rad = 0;
  double sigma_doppler_m_per_s = 0;
};

using Scan = std::vector<Target>;

// A scan with fewer counts as featureless.
inline constexpr size_t kMinTargets = 3;

// The targets that the sensor classes as stationary or, where there are none,
// those that it leaves unclassified.
Scan StationaryTargets(const RadarTargets& targets,
                       const Eigen::Isometry2d& body_from_sensor);

// The forward speed of the body that the Doppler of most targets agrees on, if
// it does not turn. Zero without targets.
double MedianForwardSpeed(const Scan& scan);

// The vector turned a quarter turn to the left.
inline Eigen::Vector2d Perpendicular(const Eigen::Vector2d& vector) {
  return {-vector.y(), vector.x()};
}

// The covariance of independent errors along a unit `ray` and across it.
Eigen::Matrix2d RayCovariance(const Eigen::Vector2d& ray, double sigma_along_m,
                              double sigma_across_m);

// Its dot product with the body's velocity (forward, left, yaw) is the range
// rate of a fixed target along `ray`. For Perpendicular(ray), it gives the
// derivative of that range rate by azimuth.
inline Eigen::Vector3d DopplerRow(const Eigen::Vector2d& ray,
                                  const Eigen::Vector2d& sensor_position_m) {
  return {-ray.x(), -ray.y(), -ray.dot(Perpendicular(sensor_position_m))};
}

}  // namespace odobench::radar_targets

#endif  // MODULES_COMMON_RADAR_TARGETS_TARGETS_H_
