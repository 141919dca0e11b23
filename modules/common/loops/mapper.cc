#include "modules/common/loops/mapper.h"

#include <algorithm>
#include <utility>

#include "modules/common/geometry.h"
#include "modules/common/loops/local_map.h"

namespace odobench::loops {
namespace {

constexpr double kLengthM = 15;
constexpr int kMostScans = 100;
constexpr double kMostDoubtM = 2;
// With more, de-skewing would wreck the scan.
constexpr double kMostSweepDoubtM = 10;
constexpr double kScanSpacingM = 0.4;
constexpr double kScanSpacingRad = DegToRad(10);

}  // namespace

Mapper::Mapper(const Track& track, const Scales& scales, Sink sink)
    : track_(track),
      scales_(scales),
      sink_(std::move(sink)),
      voxels_(scales.voxel_m) {}

bool Mapper::Wants(int index) const {
  if (track_.status(index) == Estimate::PREDICTED ||
      track_.DoubtM(std::max(0, index - 1),
                    std::min(index + 1, track_.size() - 1)) > kMostSweepDoubtM)
    return false;
  if (scans_.empty()) return true;
  const Eigen::Isometry3d motion = track_.Between(scans_.back(), index);
  return motion.translation().norm() >= kScanSpacingM ||
         RotationLog(motion.linear()).norm() >= kScanSpacingRad;
}

void Mapper::Add(int index, const Scan& scan) {
  if (!scans_.empty() && (track_.PathM(scans_[0], index) >= kLengthM ||
                          track_.DoubtM(scans_[0], index) > kMostDoubtM ||
                          scans_.size() == kMostScans))
    Flush();
  scans_.push_back(index);
  const Eigen::Isometry3f first_from_body =
      track_.Between(scans_[0], index).cast<float>();
  for (int i = 0; i < scan.points.size(); ++i) {
    Eigen::Vector3f point_m = first_from_body * scan.points[i].position_m;
    if (scales_.planar) point_m.z() = 0;
    voxels_.Add({point_m, scan.weights[i]}, index);
  }
}

void Mapper::Flush() {
  if (scans_.empty()) return;
  const int anchor = LocalMap::AnchorOf(scans_);
  const Eigen::Isometry3f anchor_from_first =
      track_.Between(anchor, scans_[0]).cast<float>();
  Cloud cloud = voxels_.Means(/*without_clutter=*/scales_.cluttered);
  for (WeightedPoint& point : cloud)
    point.position_m = anchor_from_first * point.position_m;
  Eigen::Vector3d up = Eigen::Vector3d::Zero();
  for (const int scan : scans_)
    up += track_.Between(anchor, scan).linear().col(2);
  sink_(scans_, cloud, up.normalized());
  scans_.clear();
  voxels_ = VoxelMeans(scales_.voxel_m);
}

}  // namespace odobench::loops
