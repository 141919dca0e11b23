#ifndef DATASETS_SIMULATOR_SENSORS_SPINNING_RADAR_H_
#define DATASETS_SIMULATOR_SENSORS_SPINNING_RADAR_H_

#include "datasets/simulator/world/world.h"
#include "modules/api/odometry.pb.h"

namespace odobench::simulator {

// A Navtech-like FMCW radar, turning clockwise from ahead.
struct SpinningRadarModel {
  // Its mounting and every number in its description may be changed freely.
  Sensor sensor;
  // Clockwise from ahead.
  double first_azimuth_rad = 0;
};

// The scan whose middle is at `time_s`.
Frame Render(const World& world, const SpinningRadarModel& model,
             double time_s);

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_SENSORS_SPINNING_RADAR_H_
