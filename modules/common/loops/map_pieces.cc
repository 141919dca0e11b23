#include "modules/common/loops/map_pieces.h"

#include <algorithm>
#include <numbers>

namespace odobench::loops {

void MapPieces::Add(int scan, const Cloud& cloud) {
  pieces_.push_back({scan, Thinned(cloud, voxel_m_)});
  points_ += pieces_.back().cloud.size();
  // However large the voxels, a piece may lie in eight of them.
  while (points_ > most_points_ && points_ > 8 * pieces_.size()) {
    voxel_m_ *= std::numbers::sqrt2;
    points_ = 0;
    for (Piece& piece : pieces_) {
      piece.cloud = Thinned(piece.cloud, voxel_m_);
      points_ += piece.cloud.size();
    }
  }
}

void MapPieces::Drop(int scan) {
  const auto piece = std::ranges::lower_bound(pieces_, scan, {}, &Piece::scan);
  if (piece == pieces_.end() || piece->scan != scan) return;
  points_ -= piece->cloud.size();
  pieces_.erase(piece);
}

MapPoints MapPieces::Join(
    const std::function<Eigen::Isometry3d(int scan)>& world_from_body,
    bool with_intensities) const {
  VoxelMeans voxels(voxel_m_);
  for (const Piece& piece : pieces_) {
    const Eigen::Isometry3f pose = world_from_body(piece.scan).cast<float>();
    for (const WeightedPoint& point : piece.cloud)
      voxels.Add({pose * point.position_m, point.weight});
  }
  MapPoints map;
  for (const WeightedPoint& point : voxels.Means()) {
    map.mutable_xyz_m()->Add(point.position_m.begin(), point.position_m.end());
    if (with_intensities) map.add_intensity(point.weight);
  }
  return map;
}

}  // namespace odobench::loops
