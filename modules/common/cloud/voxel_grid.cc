#include "modules/common/cloud/voxel_grid.h"

namespace odobench::cloud {

std::span<const TimedPoint> VoxelFilter::Thin(
    std::span<const TimedPoint> points, double voxel_size_m) {
  index_by_key_.clear();
  index_by_key_.reserve(points.size());
  means_.clear();
  counts_.clear();
  const double voxels_per_m = 1 / voxel_size_m;
  for (const TimedPoint& point : points) {
    const auto [entry, is_new] = index_by_key_.try_emplace(
        VoxelKey(VoxelOf(point.position_m.cast<double>() * voxels_per_m)),
        means_.size());
    if (is_new) {
      means_.push_back(point);
      counts_.push_back(1);
      continue;
    }
    TimedPoint& mean = means_[entry->second];
    const float share = 1.0F / ++counts_[entry->second];
    mean.position_m += share * (point.position_m - mean.position_m);
    mean.time_s += share * (point.time_s - mean.time_s);
  }
  return means_;
}

}  // namespace odobench::cloud
