// The state of an error-state Kalman filter, and all but its lidar update.

#ifndef MODULES_LIO_FILTER_H_
#define MODULES_LIO_FILTER_H_

#include <span>

#include "modules/common/inertial/propagation.h"
#include "modules/lio/lio_options.pb.h"

namespace odobench::lio {

// A change to a Motion is one to its state, its rate, its lag and its mounting.
inline constexpr int kRate = inertial::kStateSize;
inline constexpr int kLag = kRate + 3;
inline constexpr int kMounting = kLag + 1;
inline constexpr int kSize = kMounting + 3;
using Vector = Eigen::Matrix<double, kSize, 1>;
using Matrix = Eigen::Matrix<double, kSize, kSize>;

struct Motion {
  Motion Plus(const Vector& change) const;
  Vector Minus(const Motion& origin) const;

  // The interval calibrated, and with what the IMU missed filled in:
  // `rate_rad_per_s`, and without any force, a steady velocity at the state
  // `now`.
  inertial::Interval Completed(inertial::Interval interval,
                               const inertial::State& now) const;

  inertial::State state;
  // Along the IMU's axes. It follows the gyroscope, and where that fails it is
  // estimated from the sweeps.
  Eigen::Vector3d rate_rad_per_s = Eigen::Vector3d::Zero();
  // The IMU's stamp of an instant, less the lidar's.
  double lag_s = 0;
  // The small turn that brings the IMU's readings onto the axes that the rig
  // gives it.
  Eigen::Vector3d mounting_rad = Eigen::Vector3d::Zero();
};

// The pose's uncertainty is relative to the map.
struct Belief {
  // Summed over the three axes of a part.
  double Variance(int part) const {
    return covariance.diagonal().segment<3>(part).sum();
  }

  Motion mean;
  Matrix covariance = Matrix::Zero();
};

struct Prediction {
  Belief belief;
  // Of its errors with those of the pose that it started from.
  Eigen::Matrix<double, kSize, 6> with_previous;
};

struct Noise {
  inertial::ImuNoise imu;
  // The variance that the rate gains in a second.
  double rate_walk_rad2_per_s3 = 1;
};

// At an unknown velocity. Gravity is guessed from the `intervals` around the
// instant, and is free to settle later, so no standstill is needed.
Belief InitialBelief(const Eigen::Isometry3d& world_from_imu,
                     std::span<const inertial::Interval> intervals,
                     const inertial::ImuNoise& noise,
                     const LioOptions& options);

// The stamps are on the IMU's clock.
Prediction Predict(const Belief& belief, const inertial::ImuBuffer& imu,
                   int64_t from_ns, int64_t to_ns, const Noise& noise);

// Tells gravity's strength, which parts it from the accelerometer's bias. False
// while its direction is too unsure for that to be linear.
bool ObserveGravity(Belief& belief);

// A sweep that goes into the map takes the map along. Scales the pose's errors
// down so that none exceeds these sigmas.
void AnchorPose(double sigma_m, double sigma_rad, Belief& belief);

}  // namespace odobench::lio

#endif  // MODULES_LIO_FILTER_H_
