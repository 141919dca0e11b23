#ifndef MODULES_ORORA_GNC_ROTATION_H_
#define MODULES_ORORA_GNC_ROTATION_H_

#include <vector>

#include "modules/common/radar_features/keypoint.h"
#include "modules/orora/orora_options.pb.h"

namespace odobench::orora {

struct RotationEstimate {
  // Of previous_from_current.
  double angle_rad = 0;
  int iterations = 0;
};

// Truncated least squares on the differences between consecutive matches, by
// graduated non-convexity (section II-E). Needs two matches.
RotationEstimate EstimateRotation(
    const std::vector<radar_features::Match>& matches, double truncation_m,
    const RotationOptions& options);

}  // namespace odobench::orora

#endif  // MODULES_ORORA_GNC_ROTATION_H_
