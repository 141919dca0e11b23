// Section V, algorithm 1: the motion from sweep to sweep.

#ifndef MODULES_LOAM_LIDAR_ODOMETRY_H_
#define MODULES_LOAM_LIDAR_ODOMETRY_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "Eigen/Geometry"
#include "modules/api/odometry.pb.h"
#include "modules/loam/features.h"
#include "modules/loam/imu_track.h"
#include "modules/loam/loam_options.pb.h"
#include "modules/loam/motion_estimation.h"
#include "modules/loam/step_model.h"
#include "modules/loam/sweep_target.h"

namespace odobench::loam {

// What odometry hands to mapping.
struct TrackedSweep {
  int64_t stamp_ns = 0;
  // From the lidar at this stamp to the lidar at the previous one.
  Eigen::Isometry3d previous_from_lidar = Eigen::Isometry3d::Identity();
  MotionFit fit;
  bool used_imu = false;
  // De-skewed to the stamp. Empty when there were too few to use.
  DenseFeatures features;
  // The first usable sweep comes skewed, as no motion is known yet. The second
  // brings it again, de-skewed.
  std::optional<DenseFeatures> first_features;
};

// A step runs from the middle of one sweep to the middle of the next. Run from
// end to end, as in the paper, each step's error bends the next step's
// reference, and grows.
class LidarOdometry {
 public:
  // `imu` may be null, and must outlive this otherwise.
  LidarOdometry(const LoamOptions& options, const Sensor& lidar,
                const ImuTrack* imu);

  TrackedSweep Track(int64_t stamp_ns, Features features);

 private:
  // The last usable sweep, in the lidar's frame at its stamp.
  struct Reference {
    int64_t stamp_ns = 0;
    std::unique_ptr<SweepTarget> target;
    // Only the first is kept.
    std::optional<DenseFeatures> skewed_features;
  };

  StepModel StepTo(int64_t stamp_ns) const;
  Motion Predict(const StepModel& step) const;
  // If the reference is the first sweep, de-skews it into `first_features`.
  MotionFit Fit(const StepModel& step, const std::vector<Query>& queries,
                std::optional<DenseFeatures>& first_features);
  MotionProblem ProblemFor(const StepModel& step,
                           std::span<const Query> queries) const;
  Motion SearchFirstMotion(const StepModel& step,
                           std::span<const Query> queries) const;
  void SetReference(int64_t stamp_ns, const DenseFeatures& features);

  const LoamOptions options_;
  const double period_s_;
  const Eigen::Matrix3d lidar_from_body_;
  const ImuTrack* const imu_;
  std::optional<Reference> reference_;
  // The last sweep is the reference, unless it was unusable.
  Eigen::Isometry3d reference_from_last_ = Eigen::Isometry3d::Identity();
  Velocity velocity_ = Velocity::Zero();
  bool is_velocity_known_ = false;
  bool is_first_sweep_ = true;
};

}  // namespace odobench::loam

#endif  // MODULES_LOAM_LIDAR_ODOMETRY_H_
