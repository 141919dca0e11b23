#ifndef MODULES_COMMON_CLOUD_DESKEW_H_
#define MODULES_COMMON_CLOUD_DESKEW_H_

#include <functional>
#include <span>

#include "Eigen/Geometry"
#include "modules/common/cloud/timed_point.h"

namespace odobench::cloud {

// Moves each point by the sensor's pose at the point's own time. The pose is
// asked for at a few dozen instants and taken as linear between them.
void Deskew(
    const std::function<Eigen::Isometry3d(double time_s)>& target_from_sensor,
    std::span<TimedPoint> points);

}  // namespace odobench::cloud

#endif  // MODULES_COMMON_CLOUD_DESKEW_H_
