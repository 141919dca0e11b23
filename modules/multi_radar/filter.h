// An iterated Kalman filter over the vehicle's motion, the radars' yaw errors
// and a window of past poses. Poses are (x, y, yaw) in an anchor frame that
// moves along, so the covariance stays small however long the drive.

#ifndef MODULES_MULTI_RADAR_FILTER_H_
#define MODULES_MULTI_RADAR_FILTER_H_

#include <array>

#include "Eigen/Core"
#include "modules/multi_radar/multi_radar_options.pb.h"

namespace odobench::multi_radar {

// Three numbers that depend on the state, and what the filter expects of them.
struct Forecast {
  Eigen::Vector3d mean;
  Eigen::Matrix3d covariance;
  Eigen::MatrixX3d covariance_with_state;
};

struct Measurement {
  // Given both the measurement and the forecast.
  Eigen::Vector3d most_likely;
  // Of the measurement alone. It may be singular.
  Eigen::Matrix3d information;
};

class Filter {
 public:
  // Has `num_slots` places for past poses.
  Filter(const MultiRadarOptions::Vehicle& vehicle, int num_radars,
         int num_slots);

  // Moves on at constant velocity.
  void Predict(double duration_s);

  void StorePose(int slot);

  // The body's velocity (forward, left, yaw), and its step since the pose in
  // `slot`, as they appear to a radar that is taken to be mounted as
  // calibrated.
  Forecast ApparentVelocity(int radar,
                            const Eigen::Vector2d& sensor_position_m) const;
  Forecast ApparentStep(int slot, int radar,
                        const Eigen::Vector2d& sensor_position_m) const;

  void Correct(const Forecast& forecast, const Measurement& measurement);

  // Makes the pose in `slot` the anchor, and returns it in the old anchor.
  Forecast MoveAnchorTo(int slot);

  // To be added to the calibrated yaw.
  double MountingYawErrorRad(int radar) const;

 private:
  int SlotIndex(int slot) const { return first_slot_ + 3 * slot; }

  // `function` sees the state's entries at `indices`, in that order.
  template <int kSize, typename Function>
  Forecast ForecastOf(const std::array<int, kSize>& indices,
                      const Function& function) const;

  const MultiRadarOptions::Vehicle vehicle_;
  const int first_slot_;
  Eigen::VectorXd mean_;
  Eigen::MatrixXd covariance_;
};

}  // namespace odobench::multi_radar

#endif  // MODULES_MULTI_RADAR_FILTER_H_
