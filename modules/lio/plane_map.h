#ifndef MODULES_LIO_PLANE_MAP_H_
#define MODULES_LIO_PLANE_MAP_H_

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "Eigen/Core"
#include "absl/container/flat_hash_map.h"
#include "modules/lio/float4.h"

namespace odobench::lio {

// From an origin near the sensor, so that floats suffice.
using Offset = Float4;

struct Plane {
  bool exists() const { return variance_m2 >= 0; }

  Float4 normal = {};
  // Of the origin from the plane, along the normal.
  float distance_m = 0;
  // Of a point's distance, at the place that was asked for.
  float variance_m2 = -1;
  float num_points = 0;
};

// Voxels of four sizes that hold no points, only their sums and the sums of
// their products. The plane at a place is fitted to the eight voxels around the
// nearest corner, so there is no search, and no wall is cut along its length.
class PlaneMap {
 public:
  explicit PlaneMap(size_t max_voxels) : max_voxels_(max_voxels) {}

  // Voxels come in sizes that double. Moves on to the size nearest to the
  // wanted one if that is far enough from the present.
  void FitVoxelSize(double wanted_m);
  // Of the finest voxels in use.
  double voxel_size_m() const;

  // A map that outgrows its voxels forgets what was seen longest ago, but never
  // what has just been added.
  void Add(const Eigen::Vector3d& origin_m, std::span<const Offset> offsets_m);

  // For each offset, from the finest voxels whose points spread over an area.
  std::vector<Plane> PlanesAt(const Eigen::Vector3d& origin_m,
                              std::span<const Offset> offsets_m) const;

  void Clear() {
    levels_ = {};
    num_voxels_ = 0;
  }
  size_t num_voxels() const { return num_voxels_; }

 private:
  static constexpr int kNumLevels = 8;

  // Over points in voxel sides: of (x, y, z, 1), their squares, and xy, yz, zx.
  struct Sums {
    void Add(Float4 point);

    Float4 first = {};
    Float4 squares = {};
    Float4 products = {};
  };

  // Four voxels along each side, which share a hash look-up and an origin.
  struct Brick {
    bool Has(int index) const { return (occupied >> index & 1) != 0; }

    // A bit for each voxel that has a place in `voxels`.
    uint64_t occupied = 0;
    std::vector<Sums> voxels;
    int64_t last_addition = 0;
    std::array<uint8_t, 64> places = {};
  };

  using Level = absl::flat_hash_map<uint64_t, Brick>;
  class Grid;

  static Sums SumAround(const Level& level, const Grid& grid, Int4 corner);
  void AddToLevel(int level, const Eigen::Vector3d& origin_m,
                  std::span<const Offset> offsets_m);
  void Forget();

  size_t max_voxels_;
  std::array<Level, kNumLevels> levels_;
  size_t num_voxels_ = 0;
  int finest_ = 0;
  int64_t num_additions_ = 0;
};

}  // namespace odobench::lio

#endif  // MODULES_LIO_PLANE_MAP_H_
