#ifndef MODULES_ORORA_COTE_H_
#define MODULES_ORORA_COTE_H_

#include <vector>

#include "Eigen/Core"
#include "modules/common/radar_features/keypoint.h"
#include "modules/orora/orora_options.pb.h"

namespace odobench::orora {

// What one match says of one component of the translation.
struct Vote {
  double value_m = 0;
  double sigma_m = 0;
};

// The diagonal of a keypoint's covariance (eq. 5).
Eigen::Vector2d AxisVariances(const Eigen::Vector2d& position_m,
                              const TranslationOptions& options);

// The weighted mean (eq. 10) of the consensus set that minimises eq. 11.
double EstimateComponent(const std::vector<Vote>& votes,
                         bool weigh_inlier_cost);

// Component-wise translation of previous_from_current (section II-F). Isotropic
// COTE gives every match the sigma `noise_bound_m`.
Eigen::Vector2d EstimateTranslation(
    const std::vector<radar_features::Match>& matches, double rotation_rad,
    double noise_bound_m, const TranslationOptions& options);

}  // namespace odobench::orora

#endif  // MODULES_ORORA_COTE_H_
