#ifndef MODULES_COMMON_RADAR_FEATURES_ORB_H_
#define MODULES_COMMON_RADAR_FEATURES_ORB_H_

#include <vector>

#include "modules/common/radar_features/cartesian_image.h"
#include "modules/common/radar_features/keypoint.h"

namespace odobench::radar_features {

// Upright ORB descriptors. Keypoints within a patch of the image's border are
// left out; the others keep their order.
Features DescribeKeypoints(const CartesianImage& image,
                           const std::vector<Keypoint>& keypoints,
                           int patch_size_px);

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_ORB_H_
