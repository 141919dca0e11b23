#ifndef MODULES_COMMON_RADAR_FEATURES_MATCHING_H_
#define MODULES_COMMON_RADAR_FEATURES_MATCHING_H_

#include <vector>

#include "modules/common/radar_features/front_end_options.pb.h"
#include "modules/common/radar_features/keypoint.h"

namespace odobench::radar_features {

// Pairs each previous keypoint with the current one that looks most like it,
// if that passes the ratio test. In the order of the previous keypoints.
std::vector<Match> MatchFeatures(const Features& previous,
                                 const Features& current,
                                 const MatchingOptions& options);

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_MATCHING_H_
