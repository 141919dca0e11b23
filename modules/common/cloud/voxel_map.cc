#include "modules/common/cloud/voxel_map.h"

#include <limits>
#include <utility>

#include "modules/api/status.h"
#include "modules/common/cloud/voxel_grid.h"

namespace odobench::cloud {
namespace {

constexpr float kFarAwayM = 1e9;

float& Coordinate(std::vector<PointBlock>& blocks, int place, int axis) {
  return blocks[place / PointBlock::kSize]
      .coordinates[axis][place % PointBlock::kSize];
}

Neighborhood FromMoments(const Moments& moments,
                         const Eigen::Vector3d& center_m) {
  const auto [count, x, y, z, xx, xy, xz, yy, yz, zz] = moments;
  const double share = count > 0 ? 1.0 / count : 0;
  const Eigen::Vector3d offset_m = share * Eigen::Vector3d(x, y, z);
  const Eigen::Matrix3d products{{xx, xy, xz}, {xy, yy, yz}, {xz, yz, zz}};
  return {.num_points = static_cast<int>(count),
          .mean_m = center_m + offset_m,
          .covariance_m2 = share * products - offset_m * offset_m.transpose()};
}

}  // namespace

VoxelMap::VoxelMap(double voxel_size_m)
    : cell_size_m_(kCellSide * voxel_size_m) {}

void VoxelMap::Add(const Eigen::Vector3d& point_m) {
  const Eigen::Vector3i voxel = VoxelOf(point_m * (kCellSide / cell_size_m_));
  static_assert(kCellSide == 1 << 2);
  const Eigen::Vector3i index(voxel.x() >> 2, voxel.y() >> 2, voxel.z() >> 2);
  const auto [entry, is_new] =
      cell_by_key_.try_emplace(VoxelKey(index), cells_.size());
  if (is_new) cells_.push_back({.index = index});
  Cell& cell = cells_[entry->second];

  const int slot =
      (voxel - kCellSide * index)
          .dot(Eigen::Vector3i(1, kCellSide, kCellSide * kCellSide));
  uint8_t& count = cell.counts[slot];
  if (count == 0) {
    if (cell.size % PointBlock::kSize == 0) {
      for (auto& axis : cell.blocks.emplace_back().coordinates) {
        axis.fill(kFarAwayM);
      }
    }
    cell.places[slot] = cell.size++;
    ++size_;
  }
  // Past the limit, the mean slowly forgets.
  if (count < std::numeric_limits<uint8_t>::max()) ++count;
  const float share = 1.0F / count;
  const Eigen::Vector3f offset_m = (point_m - Corner(index)).cast<float>();
  for (int axis = 0; axis < 3; ++axis) {
    float& mean_m = Coordinate(cell.blocks, cell.places[slot], axis);
    mean_m = (1 - share) * mean_m + share * offset_m[axis];
  }
}

Neighborhood VoxelMap::Around(const Eigen::Vector3d& center_m,
                              double radius_m) const {
  constexpr int kMaxSpan = 2 * kMaxRadiusVoxels / kCellSide + 2;
  const Eigen::Array3d center = center_m / cell_size_m_;
  const double radius = radius_m / cell_size_m_;
  const Eigen::Vector3i low = VoxelOf(center - radius);
  const Eigen::Vector3i high = VoxelOf(center + radius);
  ODOBENCH_CHECK((high - low).maxCoeff() < kMaxSpan);

  std::array<CenteredBlocks, kMaxSpan * kMaxSpan * kMaxSpan> groups;
  size_t num_groups = 0;
  for (int x = low.x(); x <= high.x(); ++x) {
    for (int y = low.y(); y <= high.y(); ++y) {
      for (int z = low.z(); z <= high.z(); ++z) {
        const auto entry = cell_by_key_.find(VoxelKey({x, y, z}));
        if (entry == cell_by_key_.end()) continue;
        const std::vector<PointBlock>& blocks = cells_[entry->second].blocks;
        __builtin_prefetch(blocks.data());
        const Eigen::Vector3f local_m =
            (center_m - Corner({x, y, z})).cast<float>();
        groups[num_groups++] = {blocks.data(),
                                static_cast<int>(blocks.size()),
                                {local_m.x(), local_m.y(), local_m.z()}};
      }
    }
  }
  return FromMoments(SumMoments({groups.data(), num_groups}, radius_m),
                     center_m);
}

std::vector<Eigen::Vector3d> VoxelMap::RemoveBeyond(
    const Eigen::Vector3d& center_m, double radius_m) {
  std::vector<Eigen::Vector3d> removed;
  const Eigen::Vector3d central_corner_m = center_m.array() - cell_size_m_ / 2;
  for (int i = std::ssize(cells_) - 1; i >= 0; --i) {
    Cell& cell = cells_[i];
    const Eigen::Vector3d corner_m = Corner(cell.index);
    if ((corner_m - central_corner_m).norm() <= radius_m) continue;
    for (int place = 0; place < cell.size; ++place) {
      removed.emplace_back(corner_m +
                           Eigen::Vector3d(Coordinate(cell.blocks, place, 0),
                                           Coordinate(cell.blocks, place, 1),
                                           Coordinate(cell.blocks, place, 2)));
    }
    size_ -= cell.size;
    cell_by_key_[VoxelKey(cells_.back().index)] = i;
    cell_by_key_.erase(VoxelKey(cell.index));
    std::swap(cell, cells_.back());
    cells_.pop_back();
  }
  return removed;
}

}  // namespace odobench::cloud
