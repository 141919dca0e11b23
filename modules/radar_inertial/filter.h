// An error-state Kalman filter over the IMU's state, the sensors' calibration
// and the poses of a few key scans. Errors count from the pose at which the
// current step began, so the covariance stays small however long the drive.
// Steps that have ended are still refined, as by a fixed-lag smoother.

#ifndef MODULES_RADAR_INERTIAL_FILTER_H_
#define MODULES_RADAR_INERTIAL_FILTER_H_

#include <deque>
#include <span>
#include <vector>

#include "Eigen/Geometry"
#include "modules/common/inertial/propagation.h"
#include "modules/radar_inertial/evidence.h"
#include "modules/radar_inertial/radar_inertial_options.pb.h"

namespace odobench::radar_inertial {

// How the filter's errors move a few numbers that a scan can measure.
template <int kSize>
struct Forecast {
  Eigen::Matrix<double, kSize, Eigen::Dynamic> jacobian;
  // Of all errors, those of the ended steps too, with the numbers.
  Eigen::Matrix<double, Eigen::Dynamic, kSize> cross;
  Eigen::Matrix<double, kSize, kSize> covariance;
};

struct Mounting {
  Eigen::Isometry3d imu_from_radar;
  bool planar = false;
};

// Where the IMU was at a scan, and how it moved there along its own axes.
struct Viewpoint {
  // The key pose that it hangs on, or kNow.
  static constexpr int kNow = -1;
  int key = kNow;
  Eigen::Isometry3d key_from_imu = Eigen::Isometry3d::Identity();
  // The scan's stamp, less the time of this pose.
  double delay_s = 0;
  Eigen::Vector3d velocity_m_per_s = Eigen::Vector3d::Zero();
  Eigen::Vector3d rate_rad_per_s = Eigen::Vector3d::Zero();
  // The changes of those two in a second.
  Eigen::Vector3d acceleration_m_per_s2 = Eigen::Vector3d::Zero();
  Eigen::Vector3d rate_change_rad_per_s2 = Eigen::Vector3d::Zero();
};

// Of the IMU. The covariance is of `to`, as inertial::State has its errors.
struct Step {
  Eigen::Isometry3d from;
  Eigen::Isometry3d to;
  Eigen::Matrix<double, 6, 6> covariance;
};

class Filter {
 public:
  // `around` are the IMU's readings near the start, which hint at gravity.
  Filter(const RadarInertialOptions& options, const inertial::ImuNoise& noise,
         std::vector<Mounting> mountings,
         std::span<const inertial::Interval> around);

  // An axis that the IMU does not measure keeps its rate or its velocity.
  void Predict(std::span<const inertial::Interval> intervals);

  // The present, for a scan stamped `delay_s` later. The intervals are equally
  // long stretches just before and after it.
  Viewpoint Now(double delay_s, std::span<const inertial::Interval> before,
                std::span<const inertial::Interval> after) const;

  // As its Doppler shows it, along its own axes.
  Eigen::Vector3d RadarVelocity(int radar, const Viewpoint& now,
                                Forecast<3>& forecast) const;
  // Adds to the radar's velocity, and leaves the doubt about it.
  void ChangeRadarVelocity(int radar, const Eigen::Vector3d& change_m_per_s,
                           Viewpoint& now);

  // The radar's current_from_earlier. The forecast is of Match's change.
  Eigen::Isometry3d RadarMotion(int radar, const Viewpoint& earlier,
                                const Viewpoint& now,
                                Forecast<6>* forecast = nullptr) const;

  template <int kSize>
  void Correct(const Forecast<kSize>& forecast,
               const Evidence<kSize>& evidence);
  // Adds an error to the state. The ended steps' may follow its own.
  void Shift(const Eigen::VectorXd& change);

  // Takes it that the body rolls along its x axis, unless it plainly does not.
  void Roll(const Eigen::Isometry3d& imu_from_body, const Viewpoint& now);
  // Takes it that nothing has moved in this step, unless the IMU denies it.
  bool StandStill();
  // For when the scans keep contradicting the IMU, by so much.
  void DoubtVelocity(double sigma_m_per_s);

  void StoreKeyPose(int key);
  Viewpoint HangOnKey(int key, Viewpoint now) const;
  // The present pose, from a key's.
  Eigen::Isometry3d KeyFromImu(int key) const;

  void EndStep();
  int num_ended_steps() const { return static_cast<int>(steps_.size()); }
  Step TakeOldestStep();

  // False once absurd input or a very long gap has left nothing to build on.
  bool IsSound() const;
  // Forgets all but the ended steps and the start of this one.
  void Restart(std::span<const inertial::Interval> around);

  // Whether all radars are planar, which only a vehicle on the ground suits.
  bool rolls_on_ground() const { return rolls_on_ground_; }
  const inertial::State& state() const { return state_; }
  double delay_s() const { return delay_s_; }
  double doppler_scale() const { return 1 + doppler_excess_; }
  // The turn of a radar from its given mounting, about its own axes.
  Eigen::Vector3d MountingErrorRad(int radar) const;
  int size() const { return static_cast<int>(covariance_.cols()); }

 private:
  static constexpr double kUnknownSpeedMPerS = 30;

  // The intervals agree in which axes are measured.
  void PredictAlike(std::span<const inertial::Interval> intervals);
  void SwitchRates(const inertial::Interval& first);
  Eigen::Vector3d RateOf(const inertial::Interval& interval) const;
  // Of a frame that is fixed to the IMU, along its own axes.
  Eigen::Vector3d VelocityOf(const Eigen::Isometry3d& imu_from_frame,
                             const Viewpoint& now, Forecast<3>& forecast) const;
  Eigen::Isometry3d WorldFromRadar(int radar, const Viewpoint& view) const;
  int KeyIndex(int key) const;
  template <int kSize>
  void Complete(Forecast<kSize>& forecast) const;
  // Measures kSize errors in a row directly. Fails if they are far off.
  template <int kSize>
  bool Observe(int first, const Eigen::Vector<double, kSize>& change,
               const Eigen::Vector<double, kSize>& sigmas, double gate);

  const RadarInertialOptions options_;
  inertial::ImuNoise noise_;
  const std::vector<Mounting> given_;
  bool rolls_on_ground_;

  inertial::State state_;
  // The true rate: estimated on the axes that are not measured.
  Eigen::Vector3d rate_rad_per_s_;
  inertial::AxisFlags rate_measured_;
  double gyroscope_excess_ = 0;
  double doppler_excess_ = 0;
  double delay_s_ = 0;
  // Of the axle that does not steer, ahead of the body's origin.
  double axle_m_ = 0;
  std::vector<Mounting> mountings_;
  std::vector<Eigen::Isometry3d> world_from_keys_;
  Eigen::Isometry3d world_from_start_ = Eigen::Isometry3d::Identity();
  std::deque<Step> steps_;
  // Square, and below that six rows for each ended step.
  Eigen::MatrixXd covariance_;
};

}  // namespace odobench::radar_inertial

#endif  // MODULES_RADAR_INERTIAL_FILTER_H_
