// Cubic voxels: which one a point falls in, and thinning a cloud by them.

#ifndef MODULES_COMMON_CLOUD_VOXEL_GRID_H_
#define MODULES_COMMON_CLOUD_VOXEL_GRID_H_

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "Eigen/Core"
#include "absl/container/flat_hash_map.h"
#include "modules/common/cloud/timed_point.h"

namespace odobench::cloud {

// The voxel of a point given in voxel sides. Absurd coordinates saturate.
inline Eigen::Vector3i VoxelOf(const Eigen::Vector3d& point) {
  const auto floor = [](double value) {
    const double bounded = std::min(1e9, std::max(-1e9, value));
    const int truncated = static_cast<int>(bounded);
    return truncated - static_cast<int>(bounded < truncated);
  };
  return {floor(point.x()), floor(point.y()), floor(point.z())};
}

// Differs between any two voxels that are fewer than 2^21 sides apart.
inline uint64_t VoxelKey(const Eigen::Vector3i& voxel) {
  const auto bits = [](uint64_t index) { return index & ((1 << 21) - 1); };
  return bits(voxel.x()) << 42 | bits(voxel.y()) << 21 | bits(voxel.z());
}

// A voxel grid filter that keeps its memory from one cloud to the next.
class VoxelFilter {
 public:
  // The mean position and time in each occupied voxel, in the order in which
  // the voxels were first hit. Valid until the next call.
  std::span<const TimedPoint> Thin(std::span<const TimedPoint> points,
                                   double voxel_size_m);

 private:
  absl::flat_hash_map<uint64_t, int> index_by_key_;
  std::vector<TimedPoint> means_;
  std::vector<int> counts_;
};

}  // namespace odobench::cloud

#endif  // MODULES_COMMON_CLOUD_VOXEL_GRID_H_
