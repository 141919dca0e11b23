// The filter's lidar update.

#ifndef MODULES_LIO_REGISTRATION_H_
#define MODULES_LIO_REGISTRATION_H_

#include "modules/lio/filter.h"
#include "modules/lio/lio_options.pb.h"
#include "modules/lio/plane_map.h"
#include "modules/lio/sweep.h"
#include "modules/lio/sweep_path.h"

namespace odobench::lio {

// One sweep to be fitted.
struct Problem {
  const Points& keypoints;
  const SweepReadings& readings;
  const PlaneMap& map;
  const LioOptions& options;
  // The keypoints count as this many times fewer independent ones.
  double shared_errors = 1;
  // The last fit's `open`.
  Eigen::Matrix3d was_open = Eigen::Matrix3d::Zero();
};

struct Registration {
  // Whether the inliers are enough to say anything.
  bool IsMeasured() const;
  // Whether, in some direction, too many matches object to the fit.
  bool IsContested() const;
  // Ranks fits of like keypoints.
  double Merit() const { return mean_weight * agreement; }

  Belief posterior;
  // The posterior's error is this times the prior's, plus the points' noise.
  Matrix from_prior = Matrix::Identity();
  int inliers = 0;
  // The keypoints' mean robust weight, with 0 for those without a plane.
  double mean_weight = 0;
  // See cloud::Agreement.
  double agreement = 0;
  // How hard the sectors around the sensor pull against each other, as a share
  // of what independent errors of the assumed size would make them.
  double discord = 0;
  // Projects onto the directions of travel that are left to the IMU.
  Eigen::Matrix3d open = Eigen::Matrix3d::Zero();
  int degenerate_directions = 0;
  int iterations = 0;
};

// The most probable motion, given the prior and the keypoints' distances to the
// map's planes, by Gauss-Newton from `start`. Each step de-skews anew.
Registration Register(const Problem& problem, const Belief& prior,
                      const Motion& start);

}  // namespace odobench::lio

#endif  // MODULES_LIO_REGISTRATION_H_
