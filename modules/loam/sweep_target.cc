#include "modules/loam/sweep_target.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <tuple>
#include <utility>
#include <vector>

#include "modules/common/geometry.h"
#include "modules/loam/kernels.h"
#include "nanoflann.hpp"

namespace odobench::loam {
namespace {

// The arrays of a cloud, in the form that nanoflann reads.
struct PointArrays {
  explicit PointArrays(const RingCloud& cloud) : size(cloud.points.size()) {
    for (int axis = 0; axis < 3; ++axis) {
      axes[axis].resize(size + kKernelPadding);
      for (size_t i = 0; i < size; ++i)
        axes[axis][i] = cloud.points[i].position_m[axis];
    }
  }

  size_t kdtree_get_point_count() const { return size; }
  float kdtree_get_pt(size_t i, size_t axis) const { return axes[axis][i]; }
  template <typename Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }

  size_t size;
  std::array<std::vector<float>, 3> axes;
};

using KdTree = nanoflann::KDTreeSingleIndexAdaptor<
    nanoflann::L2_Simple_Adaptor<float, PointArrays>, PointArrays, 3, uint32_t>;

// The tree is built for few searches, so it pays to keep it shallow.
constexpr int kLeafSize = 64;

// Closer points give no direction, and a thinner triangle no normal.
constexpr double kMinLengthM = 1e-3;
constexpr double kMinSine = 0.1;

std::array<float, 3> ToArray(const Eigen::Vector3d& point_m) {
  const Eigen::Vector3f rounded_m = point_m.cast<float>();
  return {rounded_m.x(), rounded_m.y(), rounded_m.z()};
}

}  // namespace

// Each search gives a point's index, or -1 when none is near enough.
class SweepTarget::RingIndex {
 public:
  RingIndex(const RingCloud& cloud, const OdometryOptions& options)
      : points_(cloud),
        ring_starts_(cloud.ring_starts),
        adjacent_rings_(options.adjacent_rings()),
        max_distance_m2_(options.max_match_distance_m() *
                         options.max_match_distance_m()),
        tree_(3, points_, {kLeafSize}) {}

  Eigen::Vector3d operator[](int i) const {
    return {points_.axes[0][i], points_.axes[1][i], points_.axes[2][i]};
  }

  int Closest(const Eigen::Vector3d& point_m) const {
    uint32_t index = 0;
    float distance_m2 = 0;
    const bool found =
        tree_.knnSearch(ToArray(point_m).data(), 1, &index, &distance_m2) == 1;
    return found && distance_m2 < max_distance_m2_ ? index : -1;
  }

  // The nearer of the two points beside `other` on its ring.
  int ClosestBeside(const Eigen::Vector3d& point_m, int other) const {
    const int ring = RingOf(other);
    int best = -1;
    double best_m2 = max_distance_m2_;
    for (const int i : {other - 1, other + 1}) {
      if (i < Start(ring) || i >= Start(ring + 1)) continue;
      const double distance_m2 = ((*this)[i] - point_m).squaredNorm();
      if (distance_m2 < best_m2)
        std::tie(best, best_m2) = std::pair(i, distance_m2);
    }
    return best;
  }

  int ClosestOnConsecutiveRing(const Eigen::Vector3d& point_m,
                               int other) const {
    const int ring = RingOf(other);
    return ClosestIn(point_m,
                     {{Start(ring - adjacent_rings_), Start(ring)},
                      {Start(ring + 1), Start(ring + 1 + adjacent_rings_)}});
  }

 private:
  int RingOf(int i) const {
    return std::ranges::upper_bound(ring_starts_, i) - ring_starts_.begin() - 1;
  }

  int Start(int ring) const {
    return ring_starts_[std::clamp<int>(ring, 0, ring_starts_.size() - 1)];
  }

  int ClosestIn(const Eigen::Vector3d& point_m,
                std::initializer_list<std::pair<int, int>> spans) const {
    const auto& [x, y, z] = points_.axes;
    Neighbor best = {.squared_distance_m2 = max_distance_m2_};
    for (const auto& [begin, end] : spans) {
      best = Nearest({x.data(), y.data(), z.data()}, begin, end,
                     ToArray(point_m), best);
    }
    return best.index;
  }

  const PointArrays points_;
  const std::vector<int> ring_starts_;
  const int adjacent_rings_;
  const float max_distance_m2_;
  const KdTree tree_;
};

SweepTarget::SweepTarget(const DenseFeatures& features,
                         const OdometryOptions& options)
    : edges_(std::make_unique<RingIndex>(features.edges, options)),
      planes_(std::make_unique<RingIndex>(features.planes, options)),
      max_twist_sine_(std::sin(DegToRad(options.max_patch_twist_deg()))) {}

SweepTarget::~SweepTarget() = default;

Match SweepTarget::FindLine(const Eigen::Vector3d& point_m) const {
  const RingIndex& edges = *edges_;
  const int j = edges.Closest(point_m);
  if (j < 0) return {};
  const int l = edges.ClosestOnConsecutiveRing(point_m, j);
  if (l < 0) return {};
  const Eigen::Vector3d along_m = edges[l] - edges[j];
  if (along_m.norm() < kMinLengthM) return {};
  return Match::Line(edges[j], along_m.normalized());
}

Match SweepTarget::FindPlane(const Eigen::Vector3d& point_m) const {
  const RingIndex& planes = *planes_;
  const int j = planes.Closest(point_m);
  if (j < 0) return {};
  const int l = planes.ClosestBeside(point_m, j);
  const int m = planes.ClosestOnConsecutiveRing(point_m, j);
  const int beside_m = m < 0 ? -1 : planes.ClosestBeside(point_m, m);
  if (l < 0 || beside_m < 0) return {};
  const auto direction = [&](int from, int to) {
    return (planes[to] - planes[from]).normalized();
  };
  const Eigen::Vector3d across = direction(j, l).cross(direction(j, m));
  if (across.norm() < kMinSine) return {};
  const Eigen::Vector3d normal = across.normalized();
  // A patch that spans two surfaces moves with the lidar, and would hold it
  // back.
  if (std::abs(normal.dot(direction(m, beside_m))) > max_twist_sine_) return {};
  return Match::Plane(planes[j], normal);
}

}  // namespace odobench::loam
