// Not in the paper. A moving radar sees a warped scene, and the warp biases the
// rotation always the same way: with the speed past near walls, and with the
// square of the yaw rate.

#ifndef MODULES_R3O_MOTION_COMPENSATION_H_
#define MODULES_R3O_MOTION_COMPENSATION_H_

#include <optional>

#include "Eigen/Core"
#include "modules/api/odometry.pb.h"
#include "modules/r3o/cartesian.h"
#include "modules/r3o/options.pb.h"
#include "modules/r3o/rotation.h"
#include "modules/r3o/translation.h"

namespace odobench::r3o {

// Finds each scan's velocity by running the same two correlations on small
// images of its neighbours, and undoes the sweep's motion and Doppler shift.
class MotionCompensator {
 public:
  MotionCompensator(const SpinningRadarDescription& radar,
                    const Options& options);

  // Returns the scan before, corrected.
  std::optional<FilteredScan> Add(FilteredScan scan);

  // Returns the last scan, corrected.
  std::optional<FilteredScan> Flush() { return Release(std::nullopt); }

 private:
  // Forward, left and yaw, from the held scan to `scan`.
  std::optional<Eigen::Vector3d> MeasureVelocity(const FilteredScan& scan);
  std::optional<FilteredScan> Release(
      const std::optional<Eigen::Vector3d>& velocity_after);

  double doppler_beta_s_;
  double min_peak_to_noise_;
  RotationEstimator rotation_;
  TranslationEstimator translation_;
  std::optional<FilteredScan> held_;
  Spectra held_signature_;
  std::optional<Eigen::Vector3d> velocity_before_;
  // The last one used, which serves until another is measured.
  Eigen::Vector3d velocity_ = Eigen::Vector3d::Zero();
};

}  // namespace odobench::r3o

#endif  // MODULES_R3O_MOTION_COMPENSATION_H_
