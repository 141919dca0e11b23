#include "modules/common/radar_features/orb.h"

#include <array>
#include <cstdint>

#include "modules/common/radar_features/kernels.h"
#include "opencv2/imgproc.hpp"

namespace odobench::radar_features {
namespace {

// For each bit, the two pixels to compare, as offsets from the keypoint's.
using Pattern = std::array<std::array<int, 2>, 8 * sizeof(Descriptor)>;

// With OpenCV's generator and seed, these are the pairs of its ORB.
Pattern RandomPattern(int patch_size_px, int image_size_px) {
  cv::RNG random(0x34985739);
  const int reach_px = patch_size_px / 2;
  Pattern pattern;
  for (std::array<int, 2>& pair : pattern) {
    for (int& offset : pair) {
      offset = random.uniform(-reach_px, reach_px + 1);
      offset += random.uniform(-reach_px, reach_px + 1) * image_size_px;
    }
  }
  return pattern;
}

Descriptor Describe(const uint8_t* center, const Pattern& pattern) {
  Descriptor descriptor;
  for (size_t byte = 0; byte < descriptor.size(); ++byte) {
    int bits = 0;
    for (int bit = 0; bit < 8; ++bit) {
      const auto [first, second] = pattern[8 * byte + bit];
      bits |= (center[first] < center[second]) << bit;
    }
    descriptor[byte] = bits;
  }
  return descriptor;
}

}  // namespace

Features DescribeKeypoints(const CartesianImage& image,
                           const std::vector<Keypoint>& keypoints,
                           int patch_size_px) {
  cv::Mat smooth;
  const cv::Mat gaussian = cv::getGaussianKernel(7, /*sigma=*/2, CV_32F);
  cv::sepFilter2D(cv::Mat(image.pixels()).reshape(1, image.size_px()), smooth,
                  CV_8U, gaussian, gaussian);
  const Pattern pattern = RandomPattern(patch_size_px, image.size_px());
  Features features;
  for (const Keypoint& keypoint : keypoints) {
    const Eigen::Vector2d pixel =
        image.PixelOf(keypoint.position_m).array().round();
    if (pixel.minCoeff() < patch_size_px ||
        pixel.maxCoeff() >= image.size_px() - patch_size_px) {
      continue;
    }
    features.keypoints.push_back(keypoint);
    features.descriptors.push_back(
        Describe(smooth.ptr(pixel.y(), pixel.x()), pattern));
  }
  return features;
}

}  // namespace odobench::radar_features
