#ifndef MODULES_COMMON_RADAR_FEATURES_DRAW_MATCHES_H_
#define MODULES_COMMON_RADAR_FEATURES_DRAW_MATCHES_H_

#include <vector>

#include "modules/api/run_context.h"
#include "modules/common/radar_features/keypoint.h"

namespace odobench::radar_features {

// A top view of a scan's keypoints, and a line from each matched one to its
// place in the previous scan. `inliers` are ascending indices into `matches`.
RgbImage DrawMatches(const std::vector<Keypoint>& keypoints,
                     const std::vector<Match>& matches,
                     const std::vector<int>& inliers, double range_m);

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_DRAW_MATCHES_H_
