#ifndef MODULES_COMMON_CLOUD_VOXEL_MAP_H_
#define MODULES_COMMON_CLOUD_VOXEL_MAP_H_

#include <array>
#include <cstdint>
#include <vector>

#include "Eigen/Core"
#include "absl/container/flat_hash_map.h"
#include "modules/common/cloud/moments_kernel.h"

namespace odobench::cloud {

struct Neighborhood {
  int num_points = 0;
  // Both are meaningless without points.
  Eigen::Vector3d mean_m;
  Eigen::Matrix3d covariance_m2;
};

// A map that holds one point for each occupied voxel: the mean of all that fell
// into it. It grows and shrinks in place, and is as precise far from the origin
// as near it.
class VoxelMap {
 public:
  // The widest neighbourhood's radius, in voxel sides.
  static constexpr int kMaxRadiusVoxels = 6;

  explicit VoxelMap(double voxel_size_m);

  int size() const { return size_; }

  void Add(const Eigen::Vector3d& point_m);

  // The map's points that are nearer than `radius_m` to `center_m`.
  Neighborhood Around(const Eigen::Vector3d& center_m, double radius_m) const;

  // Removes and returns what lies beyond `radius_m`, give or take a few voxels.
  // A negative radius empties the map.
  std::vector<Eigen::Vector3d> RemoveBeyond(const Eigen::Vector3d& center_m,
                                            double radius_m);

 private:
  static constexpr int kCellSide = 4;
  static constexpr int kCellVoxels = kCellSide * kCellSide * kCellSide;

  // A cube of voxels. Its points are relative to its lowest corner.
  struct Cell {
    std::vector<PointBlock> blocks;
    Eigen::Vector3i index;
    int size = 0;
    // For each voxel: its point's place in `blocks`, and how many it averages.
    std::array<uint8_t, kCellVoxels> places = {};
    std::array<uint8_t, kCellVoxels> counts = {};
  };

  Eigen::Vector3d Corner(const Eigen::Vector3i& cell_index) const {
    return cell_index.cast<double>() * cell_size_m_;
  }

  double cell_size_m_;
  int size_ = 0;
  // Unlike a hash table's, this order is the same in every run.
  std::vector<Cell> cells_;
  absl::flat_hash_map<uint64_t, int> cell_by_key_;
};

}  // namespace odobench::cloud

#endif  // MODULES_COMMON_CLOUD_VOXEL_MAP_H_
