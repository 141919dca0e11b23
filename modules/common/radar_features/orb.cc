#include "modules/common/radar_features/orb.h"

#include <cstring>

#include "modules/api/status.h"
#include "opencv2/features2d.hpp"

namespace odobench::radar_features {

Features DescribeKeypoints(const CartesianImage& image,
                           const std::vector<Keypoint>& keypoints,
                           int patch_size_px) {
  Features features;
  std::vector<cv::KeyPoint> patches;
  for (const Keypoint& keypoint : keypoints) {
    const Eigen::Vector2d pixel =
        image.PixelOf(keypoint.position_m).array().round();
    // ORB would drop these silently, and its rows would no longer line up.
    if (pixel.minCoeff() < patch_size_px ||
        pixel.maxCoeff() >= image.size_px() - patch_size_px) {
      continue;
    }
    features.keypoints.push_back(keypoint);
    patches.emplace_back(pixel.x(), pixel.y(), patch_size_px, /*angle=*/0);
  }
  if (patches.empty()) return features;

  const cv::Ptr<cv::ORB> orb = cv::ORB::create();
  orb->setPatchSize(patch_size_px);
  orb->setEdgeThreshold(patch_size_px);
  cv::Mat rows;
  orb->compute(cv::Mat(image.pixels()).reshape(1, image.size_px()), patches,
               rows);
  ODOBENCH_CHECK(rows.rows == features.keypoints.size());
  features.descriptors.resize(rows.rows);
  std::memcpy(features.descriptors.data(), rows.data, rows.total());
  return features;
}

}  // namespace odobench::radar_features
