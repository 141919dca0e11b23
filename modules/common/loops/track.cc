#include "modules/common/loops/track.h"

#include <algorithm>
#include <cmath>

#include "modules/common/geometry.h"

namespace odobench::loops {
namespace {

constexpr double kLeastMoveM = 0.5;
constexpr double kLeastBreakM = 1.5;
constexpr double kLeastBreakRad = DegToRad(15);
constexpr double kMostBreakM = 5;
// Turns a rotation into the distance that it moves a typical point.
constexpr double kLeverM = 30;

// The largest variance of the translation, or of the rotation. A method's word
// that a step is worthless must not open the door to any loop at all.
double StatedVariance(const StepCovariance& covariance, bool of_rotation) {
  const int size = covariance.axes_size();
  double variance = 0;
  for (int i = 0; i < size; ++i) {
    if ((covariance.axes(i) >= StepCovariance::ROLL) == of_rotation)
      variance = std::max(variance, covariance.matrix(i * size + i));
  }
  return std::min(variance, of_rotation ? 0.01 : 1.0);
}

}  // namespace

Eigen::Isometry3d Track::PoseOf(int scan) const {
  const Eigen::Isometry3d pose = FromProto(steps_[scan].world_from_body);
  return planar_ ? FromPlane(ToPlane(pose)) : pose;
}

void Track::Add(const Estimate& estimate) {
  Step& step = steps_.emplace_back(steps_.empty() ? Step() : steps_.back());
  step.stamp_ns = estimate.stamp_ns();
  step.status = estimate.status();
  step.world_from_body = estimate.world_from_body();
  const int scan = size() - 1;
  if (scan == 0) return;
  if (const double moved_m = Between(milestone_, scan).translation().norm();
      moved_m >= kLeastMoveM) {
    step.path_m += moved_m;
    milestone_ = scan;
  }
  step.stated_m2 += StatedVariance(estimate.step_covariance(), false);
  step.stated_rad2 += StatedVariance(estimate.step_covariance(), true);
  const double length_m = Between(scan - 1, scan).translation().norm();
  const double seconds =
      std::min(1.0, NsToSeconds(step.stamp_ns - stamp_ns(scan - 1)));
  if (step.status == Estimate::DEGENERATE) {
    step.doubt_m += 0.1 * length_m;
    step.doubt_rad += 0.01 * seconds;
    // A doubted step that breaks with the one before is likely wrong.
    const Eigen::Isometry3d jerk =
        Between(scan - 1, std::max(0, scan - 2)) * Between(scan - 1, scan);
    const double jerk_m = jerk.translation().norm();
    const double jerk_rad = RotationLog(jerk.linear()).norm();
    if (scan > 1 && (jerk_m > kLeastBreakM || jerk_rad > kLeastBreakRad)) {
      step.doubt_m += std::min(jerk_m, kMostBreakM);
      step.doubt_rad += jerk_rad;
    }
  } else if (step.status == Estimate::PREDICTED) {
    step.doubt_m += 0.15 * length_m + 0.5 * seconds;
    step.doubt_rad += 0.1 * seconds;
  }
}

double Track::DoubtM(int from, int to) const {
  return steps_[to].doubt_m - steps_[from].doubt_m +
         kLeverM * (steps_[to].doubt_rad - steps_[from].doubt_rad);
}

Edge Track::EdgeBetween(int from, int to) const {
  const Step& a = steps_[from];
  const Step& b = steps_[to];
  return {.earlier_from_later = Between(from, to),
          .variance_m2 =
              std::pow(b.doubt_m - a.doubt_m, 2) + b.stated_m2 - a.stated_m2,
          .variance_rad2 = std::pow(b.doubt_rad - a.doubt_rad, 2) +
                           b.stated_rad2 - a.stated_rad2};
}

std::vector<Estimate> Track::Bent(
    const std::vector<int>& anchors,
    const std::vector<Eigen::Isometry3d>& world_from_anchor) const {
  const auto slack_m = [&](int from, int to) {
    return 0.01 * PathM(from, to) + DoubtM(from, to) + 1e-6 * (to - from);
  };
  const auto carried_by = [&](int node, int scan) {
    return world_from_anchor[node] * Between(anchors[node], scan);
  };
  std::vector<Estimate> estimates(size());
  int node = 0;
  for (int scan = 0; scan < size(); ++scan) {
    Estimate& estimate = estimates[scan];
    estimate.set_stamp_ns(stamp_ns(scan));
    estimate.set_status(status(scan));
    *estimate.mutable_world_from_body() = steps_[scan].world_from_body;
    if (anchors.empty() || scan <= anchors[0]) continue;
    if (node + 1 < anchors.size() && scan >= anchors[node + 1]) ++node;
    Eigen::Isometry3d pose = carried_by(node, scan);
    if (node + 1 < anchors.size()) {
      pose = Interpolate(pose, carried_by(node + 1, scan),
                         slack_m(anchors[node], scan) /
                             slack_m(anchors[node], anchors[node + 1]));
    }
    // A planar track keeps any height and tilt that the method gave.
    *estimate.mutable_world_from_body() =
        ToProto(pose * PoseOf(scan).inverse() *
                FromProto(steps_[scan].world_from_body));
  }
  return estimates;
}

}  // namespace odobench::loops
