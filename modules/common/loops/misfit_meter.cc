#include "modules/common/loops/misfit_meter.h"

#include <algorithm>
#include <utility>

#include "modules/common/geometry.h"
#include "modules/common/loops/match.h"

namespace odobench::loops {
namespace {

// Just under a second, so that jitter in the stamps skips no scan.
constexpr int64_t kViewNs = 970'000'000;
// A car covers the 800 m of the longest drift segment in about this time.
constexpr int64_t kLongestSpanNs = 80'000'000'000;
constexpr double kLeastPathM = 2;

}  // namespace

MisfitMeter::MisfitMeter(const Track& track, const Sensor& sensor)
    : track_(track),
      scales_(ScalesOf(sensor.kind())),
      sensor_position_m_(PositionOf(sensor)),
      voxels_(scales_.voxel_m),
      yardstick_(scales_.planar) {}

bool MisfitMeter::StartsView(int index) const {
  return firsts_.empty() ||
         track_.stamp_ns(index) - track_.stamp_ns(firsts_.back()) >= kViewNs;
}

bool MisfitMeter::HasVelocity(int index) const {
  return velocity_stamp_ns_ &&
         track_.stamp_ns(index) - *velocity_stamp_ns_ < kViewNs;
}

// A wrong trajectory would smear merged scans beyond any fit, and so hide.
bool MisfitMeter::WantsPoints(int index) const {
  return StartsView(index) || HasVelocity(index);
}

// Guard rails look the same to a radar at any speed, but their Doppler differs.
Eigen::Isometry3d MisfitMeter::StepTo(int index, const Scan& scan) {
  if (scan.velocity_m_per_s) {
    velocity_m_per_s_ = *scan.velocity_m_per_s;
    velocity_stamp_ns_ = scan.stamp_ns;
  }
  const int before = std::max(0, index - 1);
  Eigen::Isometry3d step = track_.Between(before, index);
  const int64_t step_ns = scan.stamp_ns - track_.stamp_ns(before);
  if (HasVelocity(index) && step_ns < kViewNs) {
    const Eigen::Vector3d moved_m = NsToSeconds(step_ns) * velocity_m_per_s_;
    step.translation() = (moved_m + step.linear() * moved_m) / 2 +
                         sensor_position_m_ -
                         step.linear() * sensor_position_m_;
  }
  return step;
}

void MisfitMeter::Add(int index, const Scan& scan) {
  const bool wants_points = WantsPoints(index);
  view_from_body_ = view_from_body_ * StepTo(index, scan);
  if (StartsView(index)) {
    EndView();
    previous_from_view_ =
        std::exchange(view_from_body_, Eigen::Isometry3d::Identity());
    firsts_.push_back(index);
  }
  if (!wants_points ||
      !(view_from_body_.translation().norm() < scales_.range_m))
    return;
  const Eigen::Isometry3f pose = view_from_body_.cast<float>();
  for (int i = 0; i < std::min<int>(scan.num_own, scan.points.size()); ++i)
    voxels_.Add({pose * scan.points[i].position_m, scan.weights[i]}, index);
}

void MisfitMeter::EndView() {
  if (firsts_.empty()) return;
  LocalMap view({firsts_.back()},
                std::exchange(voxels_, VoxelMeans(scales_.voxel_m))
                    .Means(/*without_clutter=*/scales_.cluttered),
                Eigen::Vector3d::UnitZ(), scales_);
  Estimate fix;
  fix.set_stamp_ns(track_.stamp_ns(firsts_.back()));
  *fix.mutable_world_from_body() = ToProto(
      previous_ ? yardstick_.PoseOf(yardstick_.size() - 1) *
                      Correct(*previous_, view, previous_from_view_, scales_)
                : Eigen::Isometry3d::Identity());
  yardstick_.Add(fix);
  if (previous_) misfits_.push_back(MisfitOfLastView());
  previous_ = std::move(view);
}

Misfit MisfitMeter::MisfitOfLastView() const {
  const int last = yardstick_.size() - 1;
  Misfit misfit;
  for (int view = last - 1;
       view >= 0 &&
       yardstick_.stamp_ns(last) - yardstick_.stamp_ns(view) <= kLongestSpanNs;
       --view) {
    misfit.distance_m +=
        (track_.Between(firsts_[view], firsts_[last]).translation() -
         yardstick_.Between(view, last).translation())
            .norm();
    misfit.path_m += yardstick_.PathM(view, last);
  }
  return misfit;
}

std::vector<Misfit> MisfitMeter::Finish() {
  EndView();
  if (misfits_.empty() ||
      !(yardstick_.PathM(0, yardstick_.size() - 1) >= kLeastPathM))
    return {};
  return std::move(misfits_);
}

}  // namespace odobench::loops
