#ifndef MODULES_GMM_EGO_MOTION_DOPPLER_H_
#define MODULES_GMM_EGO_MOTION_DOPPLER_H_

#include "Eigen/Core"
#include "modules/common/radar_targets/scan_to_scan.h"
#include "modules/common/radar_targets/solver.h"
#include "modules/gmm_ego_motion/gmm_options.pb.h"

namespace odobench::gmm {

// The negative logarithm of eq. 15 for a target of `pair.current`, or that of a
// wide outlier component where it is lower. The variance follows the step but
// is not differentiated. `sigma_scale` widens the target's own noise.
radar_targets::Cost DopplerCost(const radar_targets::Target& target,
                                const radar_targets::ScanPair& pair,
                                const Eigen::Vector3d& step, double sigma_scale,
                                const GmmOptions::Doppler& options);

}  // namespace odobench::gmm

#endif  // MODULES_GMM_EGO_MOTION_DOPPLER_H_
