#ifndef MODULES_COMMON_RADAR_FEATURES_VOXEL_SAMPLING_H_
#define MODULES_COMMON_RADAR_FEATURES_VOXEL_SAMPLING_H_

#include <vector>

#include "modules/common/radar_features/keypoint.h"

namespace odobench::radar_features {

// One keypoint for each occupied cell, at the mean position and the mean time
// of those inside. Ordered by the cell's y, then its x.
std::vector<Keypoint> SampleVoxels(const std::vector<Keypoint>& keypoints,
                                   double voxel_size_m);

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_VOXEL_SAMPLING_H_
