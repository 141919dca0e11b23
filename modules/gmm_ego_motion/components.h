// The components of the mixture that stands for the previous scan.

#ifndef MODULES_GMM_EGO_MOTION_COMPONENTS_H_
#define MODULES_GMM_EGO_MOTION_COMPONENTS_H_

#include <vector>

#include "modules/common/radar_targets/mixture.h"
#include "modules/gmm_ego_motion/gmm_options.pb.h"

namespace odobench::gmm {

// Eq. 12: a conic ray ahead of the body. Its weights add up to w0.
std::vector<radar_targets::Component> OutlierCone(
    const GmmOptions::Outliers& options);

// Eq. 1, weighted by 1 - w0, and the outlier cone.
std::vector<radar_targets::Component> ScanComponents(
    const radar_targets::Scan& scan, const GmmOptions::Outliers& options);

}  // namespace odobench::gmm

#endif  // MODULES_GMM_EGO_MOTION_COMPONENTS_H_
