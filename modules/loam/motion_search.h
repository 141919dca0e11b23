#ifndef MODULES_LOAM_MOTION_SEARCH_H_
#define MODULES_LOAM_MOTION_SEARCH_H_

#include "Eigen/Core"
#include "modules/loam/motion_estimation.h"

namespace odobench::loam {

// Solves a problem whose prediction may be off by up to `reach_m` along the
// body's x or y: without a calibration, either can be the direction of travel.
Motion SearchMotion(const MotionProblem& problem,
                    const Eigen::Matrix3d& lidar_from_body, double reach_m,
                    const SolverOptions& options);

}  // namespace odobench::loam

#endif  // MODULES_LOAM_MOTION_SEARCH_H_
