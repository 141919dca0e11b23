#ifndef MODULES_COMMON_CLOUD_TIMED_POINT_H_
#define MODULES_COMMON_CLOUD_TIMED_POINT_H_

#include "Eigen/Core"

namespace odobench::cloud {

struct TimedPoint {
  Eigen::Vector3f position_m;
  // After the stamp of the point's sweep.
  float time_s = 0;
};

}  // namespace odobench::cloud

#endif  // MODULES_COMMON_CLOUD_TIMED_POINT_H_
