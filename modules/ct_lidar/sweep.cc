#include "modules/ct_lidar/sweep.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::ct_lidar {
namespace {

using cloud::TimedPoint;

// A point nearer than this to the one before adds little but work.
constexpr double kLeastGapVoxels = 1.0 / 3;
constexpr int kMaxSpacingRounds = 5;
constexpr double kCountTolerance = 0.2;

// The median range, in voxels. Between these, a voxel keeps its size.
constexpr double kMinSceneVoxels = 20;
constexpr double kMaxSceneVoxels = 60;
constexpr double kMinVoxelSizeM = 0.02;
// Points in a voxel. Only a full one can be halved, and a lone point needs a
// larger one to find neighbours.
constexpr double kFullVoxel = 10;
constexpr double kLoneVoxel = 1.5;
constexpr size_t kMinScenePoints = 300;
constexpr size_t kRangeSamples = 200;
constexpr int kMaxScaleRounds = 4;

}  // namespace

CtLidarOptions Scaled(CtLidarOptions options, double scale) {
  MapOptions& map = *options.mutable_map();
  map.set_voxel_size_m(scale * map.voxel_size_m());
  RegistrationOptions& registration = *options.mutable_registration();
  registration.set_point_sigma_m(scale * registration.point_sigma_m());
  registration.set_robust_scale_m(scale * registration.robust_scale_m());
  return options;
}

SweepSampler::SweepSampler(const Sensor& sensor, const CtLidarOptions& options)
    : body_from_sensor_(FromProto(sensor.body_from_sensor()).cast<float>()),
      min_range_m_(sensor.lidar().min_range_m()),
      options_(options) {}

Sweep SweepSampler::Sample(const Frame& frame) {
  std::span<const TimedPoint> thinned;
  for (int round = 0;; ++round) {
    Unpack(frame.point_cloud());
    thinned = filter_.Thin(unpacked_, VoxelSizeM());
    const double scale =
        ScaleFor(thinned, frame.point_cloud().xyz_m_size() / 3);
    if (scale == scale_ || round == kMaxScaleRounds) break;
    scale_ = scale;
  }
  Sweep sweep = {.stamp_ns = frame.stamp_ns(),
                 .points = {thinned.begin(), thinned.end()},
                 .scale = scale_};
  for (TimedPoint& point : sweep.points) {
    point.position_m = body_from_sensor_ * point.position_m;
  }
  for (int round = 0; round < kMaxSpacingRounds; ++round) {
    sweep.keypoints = PickKeypoints(sweep.points);
    const double ratio =
        static_cast<double>(sweep.keypoints.size()) / options_.keypoints();
    // On surfaces, the count falls with the square of the spacing.
    const double spacing_m =
        std::max(spacing_m_ * std::sqrt(ratio), VoxelSizeM());
    if (std::abs(ratio - 1) < kCountTolerance || spacing_m == spacing_m_) break;
    spacing_m_ = spacing_m;
  }
  return sweep;
}

void SweepSampler::Unpack(const PointCloud& cloud) {
  const bool timed = options_.deskew() && !cloud.time_offset_s().empty();
  const float max_range_m = options_.map().radius_m();
  const float least_gap_m = kLeastGapVoxels * VoxelSizeM();
  Eigen::Vector3f last_m = Eigen::Vector3f::Zero();
  unpacked_.clear();
  for (int i = 0; i < cloud.xyz_m_size() / 3; ++i) {
    const Eigen::Vector3f position_m(cloud.xyz_m().data() + 3 * i);
    if ((position_m - last_m).squaredNorm() < least_gap_m * least_gap_m)
      continue;
    last_m = position_m;
    const float range_m = position_m.norm();
    if (range_m < min_range_m_ || range_m > max_range_m) continue;
    unpacked_.push_back({position_m, timed ? cloud.time_offset_s(i) : 0});
  }
}

double SweepSampler::ScaleFor(std::span<const TimedPoint> thinned,
                              int num_points) const {
  if (!options_.adapt() || unpacked_.size() < kMinScenePoints) return scale_;
  std::vector<float> ranges_m;
  for (size_t i = 0; i < thinned.size();
       i += thinned.size() / kRangeSamples + 1) {
    ranges_m.push_back(thinned[i].position_m.norm());
  }
  const double scene_voxels = Median(std::move(ranges_m)) / VoxelSizeM();
  if (scene_voxels > kMaxSceneVoxels ||
      num_points < kLoneVoxel * thinned.size())
    return std::min(2 * scale_, 1.0);
  const bool can_halve = VoxelSizeM() >= 2 * kMinVoxelSizeM &&
                         num_points >= kFullVoxel * thinned.size();
  return scene_voxels < kMinSceneVoxels && can_halve ? scale_ / 2 : scale_;
}

// The first point in each cell, since a mean over so wide a cell would leave
// the surface. A golden-ratio stride keeps the scan order from choosing, say,
// the top of every cell.
std::vector<TimedPoint> SweepSampler::PickKeypoints(
    const std::vector<TimedPoint>& points) {
  size_t stride = 0.618 * points.size() + 1;
  while (std::gcd(stride, points.size()) != 1) ++stride;
  std::vector<int> picked;
  taken_cells_.clear();
  taken_cells_.reserve(
      std::min<size_t>(points.size(), 2 * options_.keypoints()));
  const double cells_per_m = 1 / spacing_m_;
  for (size_t i = 0, index = 0; i < points.size(); ++i, index += stride) {
    if (index >= points.size()) index -= points.size();
    const Eigen::Vector3i cell =
        cloud::VoxelOf(points[index].position_m.cast<double>() * cells_per_m);
    if (taken_cells_.insert(cloud::VoxelKey(cell)).second)
      picked.push_back(index);
  }
  // In scan order, neighbours find the map's cells in the cache.
  std::ranges::sort(picked);
  std::vector<TimedPoint> keypoints;
  keypoints.reserve(picked.size());
  for (const int index : picked) keypoints.push_back(points[index]);
  return keypoints;
}

}  // namespace odobench::ct_lidar
