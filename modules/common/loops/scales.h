// The sizes at which the back end works, for each kind of sensor.

#ifndef MODULES_COMMON_LOOPS_SCALES_H_
#define MODULES_COMMON_LOOPS_SCALES_H_

#include "modules/api/sensor_traits.h"
#include "modules/common/geometry.h"

namespace odobench::loops {

struct Scales {
  bool planar = false;
  // Whether a voxel that only one scan hits is taken for clutter.
  bool cluttered = false;
  double range_m = 0;
  double voxel_m = 0;
  // Of the patches.
  double spacing_m = 0;
  double radius_m = 0;
  // How far apart two views of one surface may lie.
  double noise_m = 0;
  // Sigmas of a loop.
  double loop_m = 0;
  double loop_rad = 0;
  // Sigmas of the drift in 100 m that even a good odometry is allowed.
  double drift_m = 0;
  double drift_rad = 0;
  // Sigma of a steady turn in 100 m, which a radar's odometry tends to have.
  double curl_rad = 0;
};

constexpr Scales ScalesOf(Sensor::Kind kind) {
  if (kind == Sensor::LIDAR) {
    return {.range_m = 60,
            .voxel_m = 0.3,
            .spacing_m = 1,
            .radius_m = 1,
            .noise_m = 0.08,
            .loop_m = 0.1,
            .loop_rad = DegToRad(0.2),
            .drift_m = 0.5,
            .drift_rad = DegToRad(0.5)};
  }
  return {.planar = TraitsOf(kind).planar,
          .cluttered = true,
          .range_m = 100,
          .voxel_m = 0.5,
          .spacing_m = 1.5,
          .radius_m = 1.5,
          .noise_m = 0.25,
          .loop_m = 0.3,
          .loop_rad = DegToRad(0.4),
          .drift_m = 1,
          .drift_rad = DegToRad(1),
          .curl_rad = DegToRad(0.5)};
}

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_SCALES_H_
