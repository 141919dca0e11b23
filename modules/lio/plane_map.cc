#include "modules/lio/plane_map.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "absl/container/btree_map.h"
#include "modules/common/cloud/voxel_grid.h"
#include "modules/lio/plane_kernel.h"

namespace odobench::lio {
namespace {

// Smaller voxels would be no wider than a lidar's noise.
constexpr double kLeastVoxelM = 0.125;
constexpr int kLevelsInUse = 4;
// In doublings.
constexpr double kSizeTolerance = 0.7;
// A fuller voxel's sums are halved, so that it follows a changing scene.
constexpr float kFullVoxel = 200;
constexpr float kNearVoxels = 40;
// Of the most voxels, after forgetting.
constexpr double kKeptShare = 0.85;

constexpr float kMinPlanePoints = 6;
// Variances, in squared voxel sides. A full plane has 1/3 along it.
constexpr float kMinExtent = 0.05;
// Of a plane's variance across it to the lesser one along it.
constexpr float kMaxThickness = 0.1;

double SizeOf(int level) { return kLeastVoxelM * (1 << level); }

constexpr int IndexInBrick(int x, int y, int z) {
  return (x & 3) | (y & 3) << 2 | (z & 3) << 4;
}

// By axis and by a corner's place along it: a bit for each voxel of the brick
// that lies just before or after.
constexpr auto kAround = [] {
  std::array<std::array<uint64_t, 5>, 3> masks = {};
  for (int axis = 0; axis < 3; ++axis) {
    for (int index = 0; index < 64; ++index) {
      const int place = index >> 2 * axis & 3;
      masks[axis][place] |= uint64_t{1} << index;
      masks[axis][place + 1] |= uint64_t{1} << index;
    }
  }
  return masks;
}();

// The place that was asked for is `from_corner` in voxels of `size_m`, and
// `offset_m` from the origin.
Plane PlaneOfLane(const MomentsBatch& moments, const ShapeBatch& shapes,
                  int lane, Float4 from_corner, Offset offset_m, float size_m) {
  const auto vector = [lane](const std::array<Lanes, 3>& rows) {
    return Float4{rows[0][lane], rows[1][lane], rows[2][lane], 0};
  };
  const float count = moments.count[lane];
  const Float4 normal = vector(shapes.normal);
  const Float4 from_mean = from_corner - vector(moments.first) / count;
  const float across = Dot(normal, from_mean);
  // A fit to few points is thinner than the truth, and tilts.
  const float leverage =
      (Dot(from_mean, from_mean) - across * across) / shapes.extent[lane];
  return {normal, size_m * across - Dot(normal, offset_m),
          size_m * size_m * shapes.thickness[lane] * (count + 1 + leverage) /
              (count - 3),
          count};
}

}  // namespace

// One level's voxels, counted from a brick's corner so far below the origin
// that truncation rounds down.
class PlaneMap::Grid {
 public:
  Grid(const Eigen::Vector3d& origin_m, double size_m) : per_m_(1 / size_m) {
    const Eigen::Array3d bricks = origin_m / (4 * size_m);
    first_brick_ = cloud::VoxelOf(bricks).array() - kMargin / 4;
    origin_ = ToFloat4((4 * (bricks - bricks.floor())).cast<float>());
  }

  // In voxel sides, from the corner of the origin's brick.
  Float4 Place(Offset offset_m) const { return origin_ + per_m_ * offset_m; }
  // Whether a voxel can be told at all. NaN has none.
  static bool Holds(Float4 place) {
    return Dot(place, place) < float{kMargin - 2} * (kMargin - 2);
  }
  static Int4 VoxelAt(Float4 place) { return Truncate(place + float{kMargin}); }
  static Float4 PlaceOf(Int4 voxel) { return ToFloat(voxel - kMargin); }
  uint64_t KeyOf(int x, int y, int z) const {
    return cloud::VoxelKey(first_brick_ + Eigen::Vector3i(x, y, z));
  }

 private:
  static constexpr int kMargin = 1 << 14;

  float per_m_;
  Eigen::Vector3i first_brick_;
  Float4 origin_;
};

void PlaneMap::FitVoxelSize(double wanted_m) {
  const double level = std::log2(wanted_m / kLeastVoxelM);
  if (std::abs(level - finest_) > kSizeTolerance)
    finest_ =
        std::clamp<double>(std::round(level), 0, kNumLevels - kLevelsInUse);
}

double PlaneMap::voxel_size_m() const { return SizeOf(finest_); }

void PlaneMap::Sums::Add(Float4 point) {
  if (first[3] > kFullVoxel) *this = {first / 2, squares / 2, products / 2};
  first += point + Float4{0, 0, 0, 1};
  squares += point * point;
  products += point * Rolled(point);
}

// Most voxels exist, but not in the cache. So a batch of them is found and
// fetched before any is added to, and new ones come last, as they move others.
void PlaneMap::AddToLevel(int level, const Eigen::Vector3d& origin_m,
                          std::span<const Offset> offsets_m) {
  struct Entry {
    Float4 point;
    uint64_t key;
    int index;
    Sums* sums;
  };
  const Grid grid(origin_m, SizeOf(level));
  Level& bricks = levels_[level];
  // Wider voxels need fewer of the near points.
  const size_t skipped_bits = (1 << (level - finest_)) - 1;
  std::array<Entry, kBatchSize> batch;
  for (size_t next = 0; next < offsets_m.size();) {
    auto end = batch.begin();
    for (; next < offsets_m.size() && end != batch.end(); ++next) {
      const Float4 place = grid.Place(offsets_m[next]);
      if (((next & skipped_bits) != 0 &&
           Dot(place, place) < kNearVoxels * kNearVoxels) ||
          !Grid::Holds(place))
        continue;
      const Int4 voxel = Grid::VoxelAt(place);
      const Int4 brick = voxel >> 2;
      *end++ = {place - Grid::PlaceOf(brick << 2),
                grid.KeyOf(brick[0], brick[1], brick[2]),
                IndexInBrick(voxel[0], voxel[1], voxel[2]), nullptr};
    }
    const std::span entries(batch.begin(), end);
    for (Entry& entry : entries) {
      const auto found = bricks.find(entry.key);
      if (found == bricks.end()) continue;
      Brick& brick = found->second;
      brick.last_addition = num_additions_;
      if (!brick.Has(entry.index)) continue;
      entry.sums = &brick.voxels[brick.places[entry.index]];
      __builtin_prefetch(&entry.sums->first);
      __builtin_prefetch(&entry.sums->products);
    }
    for (const Entry& entry : entries) {
      if (entry.sums != nullptr) entry.sums->Add(entry.point);
    }
    for (const Entry& entry : entries) {
      if (entry.sums != nullptr) continue;
      Brick& brick = bricks[entry.key];
      brick.last_addition = num_additions_;
      if (!brick.Has(entry.index)) {
        brick.occupied |= uint64_t{1} << entry.index;
        brick.places[entry.index] = brick.voxels.size();
        brick.voxels.emplace_back();
        ++num_voxels_;
      }
      brick.voxels[brick.places[entry.index]].Add(entry.point);
    }
  }
}

void PlaneMap::Add(const Eigen::Vector3d& origin_m,
                   std::span<const Offset> offsets_m) {
  ++num_additions_;
  for (int level = finest_; level < finest_ + kLevelsInUse; ++level)
    AddToLevel(level, origin_m, offsets_m);
  if (num_voxels_ > max_voxels_) Forget();
}

void PlaneMap::Forget() {
  absl::btree_map<int64_t, size_t> voxels_by_addition;
  for (const Level& level : levels_) {
    for (const auto& [key, brick] : level)
      voxels_by_addition[brick.last_addition] += brick.voxels.size();
  }
  int64_t last_forgotten = 0;
  for (const auto& [addition, count] : voxels_by_addition) {
    if (addition == num_additions_ || num_voxels_ <= kKeptShare * max_voxels_)
      break;
    last_forgotten = addition;
    num_voxels_ -= count;
  }
  for (Level& level : levels_) {
    absl::erase_if(level, [&](const auto& entry) {
      return entry.second.last_addition <= last_forgotten;
    });
    // Else the table of a size that is out of use would stay as large.
    if (level.size() < level.capacity() / 4) level.rehash(0);
  }
}

// With the corner as the origin.
PlaneMap::Sums PlaneMap::SumAround(const Level& level, const Grid& grid,
                                   Int4 corner) {
  Sums total;
  const Int4 low = corner - 1;
  for (int bx = low[0] >> 2; bx <= corner[0] >> 2; ++bx) {
    for (int by = low[1] >> 2; by <= corner[1] >> 2; ++by) {
      for (int bz = low[2] >> 2; bz <= corner[2] >> 2; ++bz) {
        const auto entry = level.find(grid.KeyOf(bx, by, bz));
        if (entry == level.end()) continue;
        const Brick& brick = entry->second;
        const Int4 start = {4 * bx, 4 * by, 4 * bz, corner[3]};
        const Int4 within = corner - start;
        Sums sums;
        for (uint64_t left = brick.occupied & kAround[0][within[0]] &
                             kAround[1][within[1]] & kAround[2][within[2]];
             left != 0; left &= left - 1) {
          const Sums& voxel =
              brick.voxels[brick.places[std::countr_zero(left)]];
          sums.first += voxel.first;
          sums.squares += voxel.squares;
          sums.products += voxel.products;
        }
        const Float4 shift = -ToFloat(within);
        const Float4 first = sums.first + sums.first[3] * shift;
        total.first += first;
        total.squares += sums.squares + shift * (sums.first + first);
        total.products +=
            sums.products + shift * Rolled(sums.first) + Rolled(shift) * first;
      }
    }
  }
  return total;
}

std::vector<Plane> PlaneMap::PlanesAt(const Eigen::Vector3d& origin_m,
                                      std::span<const Offset> offsets_m) const {
  std::vector<Plane> planes(offsets_m.size());
  std::vector<int> open(offsets_m.size());
  std::iota(open.begin(), open.end(), 0);
  for (int level = finest_; level < finest_ + kLevelsInUse; ++level) {
    const float size_m = SizeOf(level);
    const Grid grid(origin_m, size_m);
    size_t still_open = 0;
    for (size_t first = 0; first < open.size(); first += kBatchSize) {
      const int count = std::min<size_t>(kBatchSize, open.size() - first);
      MomentsBatch moments = {};
      std::array<Float4, kBatchSize> from_corners;
      for (int i = 0; i < count; ++i) {
        const Float4 place = grid.Place(offsets_m[open[first + i]]);
        if (!Grid::Holds(place)) continue;
        const Int4 corner = Grid::VoxelAt(place + 0.5F);
        from_corners[i] = place - Grid::PlaceOf(corner);
        const Sums sums = SumAround(levels_[level], grid, corner);
        moments.count[i] = sums.first[3];
        for (int axis = 0; axis < 3; ++axis) {
          moments.first[axis][i] = sums.first[axis];
          moments.squares[axis][i] = sums.squares[axis];
          moments.products[axis][i] = sums.products[axis];
        }
      }
      const ShapeBatch shapes = FitShapes(moments);
      for (int i = 0; i < count; ++i) {
        const int index = open[first + i];
        if (moments.count[i] < kMinPlanePoints ||
            shapes.extent[i] < kMinExtent) {
          open[still_open++] = index;
          continue;
        }
        if (shapes.thickness[i] > kMaxThickness * shapes.extent[i]) continue;
        planes[index] = PlaneOfLane(moments, shapes, i, from_corners[i],
                                    offsets_m[index], size_m);
      }
    }
    open.resize(still_open);
  }
  return planes;
}

}  // namespace odobench::lio
