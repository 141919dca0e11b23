// A scan of any sensor as weighted points in the body frame.

#ifndef MODULES_COMMON_LOOPS_SCAN_H_
#define MODULES_COMMON_LOOPS_SCAN_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "Eigen/Geometry"
#include "modules/api/odometry.pb.h"
#include "modules/common/cloud/timed_point.h"

namespace odobench::loops {

struct Scan {
  int64_t stamp_ns = 0;
  std::vector<cloud::TimedPoint> points;
  std::vector<float> weights;
  // The first so many points are its own, and the rest were appended.
  int num_own = 0;
  // Of the sensor, along the body's axes, where its Doppler tells.
  std::optional<Eigen::Vector3d> velocity_m_per_s;
};

// A lidar's sweep is sampled, and a spinning radar gives its strongest returns.
Scan ScanOf(const Frame& frame, const Sensor& sensor);

// In the body frame, and in its plane for a planar sensor.
Eigen::Vector3d PositionOf(const Sensor& sensor);

// Adds the points of `other`, which keep their own times.
void Append(const Scan& other, Scan& scan);

// Keeps at most `count` points, spread over the scan.
void Sample(int count, Scan& scan);

// The body at another scan.
struct Neighbour {
  Eigen::Isometry3d body_from_neighbour = Eigen::Isometry3d::Identity();
  // Zero where there is no such scan.
  double seconds_away = 0;
};

// Undoes the motion within the sweep, and a spinning radar's Doppler shift.
void Undistort(const Sensor& sensor, const Neighbour& before,
               const Neighbour& after, Scan& scan);

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_SCAN_H_
