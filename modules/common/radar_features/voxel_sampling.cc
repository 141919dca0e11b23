#include "modules/common/radar_features/voxel_sampling.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace odobench::radar_features {
namespace {

struct Voxel {
  std::pair<int64_t, int64_t> row_and_column;
  Keypoint sum;
  int count = 0;
};

}  // namespace

std::vector<Keypoint> SampleVoxels(const std::vector<Keypoint>& keypoints,
                                   double voxel_size_m) {
  std::vector<Voxel> voxels;
  absl::flat_hash_map<std::pair<int64_t, int64_t>, int> index_of_cell;
  index_of_cell.reserve(keypoints.size());
  for (const Keypoint& keypoint : keypoints) {
    const std::pair<int64_t, int64_t> cell(
        std::floor(keypoint.position_m.y() / voxel_size_m),
        std::floor(keypoint.position_m.x() / voxel_size_m));
    const auto [entry, is_new] = index_of_cell.try_emplace(cell, voxels.size());
    if (is_new) voxels.push_back({cell});
    Voxel& voxel = voxels[entry->second];
    voxel.sum.position_m += keypoint.position_m;
    voxel.sum.time_offset_s += keypoint.time_offset_s;
    ++voxel.count;
  }
  std::ranges::sort(voxels, {}, &Voxel::row_and_column);

  std::vector<Keypoint> centroids;
  centroids.reserve(voxels.size());
  for (const Voxel& voxel : voxels) {
    centroids.push_back({voxel.sum.position_m / voxel.count,
                         voxel.sum.time_offset_s / voxel.count});
  }
  return centroids;
}

}  // namespace odobench::radar_features
