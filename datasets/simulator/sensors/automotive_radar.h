#ifndef DATASETS_SIMULATOR_SENSORS_AUTOMOTIVE_RADAR_H_
#define DATASETS_SIMULATOR_SENSORS_AUTOMOTIVE_RADAR_H_

#include <vector>

#include "Eigen/Core"
#include "datasets/simulator/world/world.h"
#include "modules/api/odometry.pb.h"

namespace odobench::simulator {

// A radar like the Continental ARS 408: a wide near scan and a narrow far one.
struct AutomotiveRadarModel {
  Sensor sensor;
  // How much stronger than for the front radar an echo must be.
  float insensitivity_db = 0;
  double empty_scan_share = 0.003;
  // Of the seeded difference between its true heading and its calibration.
  double misalignment_sigma_rad = 0.003;
};

// A target as the sensor reports it, in its frame, steps and codes.
struct Detection {
  Eigen::Vector2f position_m;
  // Relative to the sensor. Only its part along the ray is measured.
  Eigen::Vector2f velocity_m_per_s;
  float cross_section_dbsm = 0;
  int dynamic_property = 0;
  int invalid_state = 0;
  // Code k stands for a sigma of 0.005 exp(0.2534 k).
  int x_code = 0;
  int y_code = 0;
  int vx_code = 0;
  int vy_code = 0;
};

// At most 125, from near to far.
std::vector<Detection> Scan(const World& world,
                            const AutomotiveRadarModel& model, double time_s);

// The detections whose state is plain, weak or not a local maximum.
Frame Render(const World& world, const AutomotiveRadarModel& model,
             double time_s);

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_SENSORS_AUTOMOTIVE_RADAR_H_
