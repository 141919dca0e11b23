// The inner loop of VoxelMap::Around.

#ifndef MODULES_COMMON_CLOUD_MOMENTS_KERNEL_H_
#define MODULES_COMMON_CLOUD_MOMENTS_KERNEL_H_

#include <array>
#include <span>

namespace odobench::cloud {

// Unused places hold a point too far away to be anyone's neighbour.
struct PointBlock {
  static constexpr int kSize = 8;
  std::array<std::array<float, kSize>, 3> coordinates;
};

// Points, and a centre in the same coordinates.
struct CenteredBlocks {
  const PointBlock* blocks;
  int num_blocks;
  std::array<float, 3> center;
};

// The sums of 1, x, y, z, xx, xy, xz, yy, yz and zz.
using Moments = std::array<float, 10>;

// Over the offsets from their centres that are shorter than `radius`. Rounds
// alike at every vector width.
Moments SumMoments(std::span<const CenteredBlocks> groups, float radius);

}  // namespace odobench::cloud

#endif  // MODULES_COMMON_CLOUD_MOMENTS_KERNEL_H_
