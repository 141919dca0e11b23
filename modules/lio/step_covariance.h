#ifndef MODULES_LIO_STEP_COVARIANCE_H_
#define MODULES_LIO_STEP_COVARIANCE_H_

#include "modules/api/odometry.pb.h"
#include "modules/lio/filter.h"
#include "modules/lio/registration.h"

namespace odobench::lio {

// From one sweep to the next.
struct FilterStep {
  const Belief& previous;
  const Prediction& prediction;
  const Registration& fit;
  // See SweepErrors.
  double variance_share = 1;
  double miscalibration = 0;
  // See Sweep.
  double scene_m = 0;
};

// The filter's own covariance, and two kinds of error that it has no state for:
// the lidar's calibration, and a clash between the sweep and the IMU.
StepCovariance CovarianceOf(const FilterStep& step,
                            const Eigen::Isometry3d& imu_from_body);

}  // namespace odobench::lio

#endif  // MODULES_LIO_STEP_COVARIANCE_H_
