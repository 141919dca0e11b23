// The step between two scans, by Haggag et al. 2022.

#ifndef MODULES_GMM_EGO_MOTION_REGISTRATION_H_
#define MODULES_GMM_EGO_MOTION_REGISTRATION_H_

#include <optional>

#include "modules/common/radar_targets/scan_to_scan.h"
#include "modules/gmm_ego_motion/gmm_options.pb.h"

namespace odobench::gmm {

// Empty when the scans do not determine the step.
std::optional<radar_targets::Registration> RegisterScans(
    const radar_targets::ScanPair& pair, const GmmOptions& options);

}  // namespace odobench::gmm

#endif  // MODULES_GMM_EGO_MOTION_REGISTRATION_H_
