#ifndef MODULES_COMMON_LOOPS_VOXEL_MEANS_H_
#define MODULES_COMMON_LOOPS_VOXEL_MEANS_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "Eigen/Core"
#include "absl/container/flat_hash_map.h"
#include "modules/common/cloud/voxel_grid.h"

namespace odobench::loops {

struct WeightedPoint {
  Eigen::Vector3f position_m;
  float weight = 0;
};

using Cloud = std::vector<WeightedPoint>;

// Gathers points into the weighted mean of each voxel, with their summed
// weight.
class VoxelMeans {
 public:
  explicit VoxelMeans(double voxel_m) : voxels_per_m_(1 / voxel_m) {}

  // The points of one `scan` come together.
  void Add(const WeightedPoint& point, int scan = 0) {
    scans_ += std::exchange(last_scan_, scan) != scan;
    const auto [entry, is_new] = index_by_key_.try_emplace(
        cloud::VoxelKey(
            cloud::VoxelOf(point.position_m.cast<double>() * voxels_per_m_)),
        means_.size());
    if (is_new) {
      means_.push_back(point);
      only_scans_.push_back(scan);
      return;
    }
    WeightedPoint& mean = means_[entry->second];
    mean.weight += point.weight;
    mean.position_m +=
        point.weight / mean.weight * (point.position_m - mean.position_m);
    if (only_scans_[entry->second] != scan) only_scans_[entry->second] = kMany;
  }

  // In the order in which the voxels were first hit. Clutter is what only one
  // of several scans hit.
  Cloud Means(bool without_clutter = false) const {
    if (!without_clutter || scans_ < kFewestScansToFilter) return means_;
    Cloud repeated;
    for (int i = 0; i < means_.size(); ++i) {
      if (only_scans_[i] == kMany) repeated.push_back(means_[i]);
    }
    return repeated;
  }

 private:
  static constexpr int kMany = -1;
  // With fewer, clutter cannot be told from the scene.
  static constexpr int kFewestScansToFilter = 3;

  double voxels_per_m_;
  absl::flat_hash_map<uint64_t, int> index_by_key_;
  Cloud means_;
  std::vector<int> only_scans_;
  int scans_ = 0;
  int last_scan_ = kMany;
};

inline Cloud Thinned(const Cloud& cloud, double voxel_m) {
  VoxelMeans voxels(voxel_m);
  for (const WeightedPoint& point : cloud) voxels.Add(point);
  return voxels.Means();
}

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_VOXEL_MEANS_H_
