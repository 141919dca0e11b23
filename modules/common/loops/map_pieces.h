#ifndef MODULES_COMMON_LOOPS_MAP_PIECES_H_
#define MODULES_COMMON_LOOPS_MAP_PIECES_H_

#include <functional>
#include <vector>

#include "Eigen/Geometry"
#include "modules/api/odometry.pb.h"
#include "modules/common/loops/voxel_means.h"

namespace odobench::loops {

inline constexpr int kMostMapPoints = 6'000'000;

// The map, in pieces that can still move with their scans. Its voxels grow as
// needed to keep the number of points bounded.
class MapPieces {
 public:
  explicit MapPieces(double voxel_m, int most_points = kMostMapPoints)
      : voxel_m_(voxel_m), most_points_(most_points) {}

  // `cloud` is in the body frame of `scan`, which is later than all before.
  void Add(int scan, const Cloud& cloud);
  void Drop(int scan);

  // With intensities, they are the voxels' weights.
  MapPoints Join(
      const std::function<Eigen::Isometry3d(int scan)>& world_from_body,
      bool with_intensities) const;

 private:
  struct Piece {
    int scan = 0;
    Cloud cloud;
  };

  double voxel_m_;
  int most_points_;
  int points_ = 0;
  std::vector<Piece> pieces_;
};

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_MAP_PIECES_H_
