#include "datasets/formats/trajectory/spikes.h"

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench {
namespace {

// A leap is a step that exceeds all three.
constexpr double kLeastLeapM = 1;
constexpr double kLeastLeapMPerS = 30;
constexpr double kLeastLeapOverUsualSpeed = 5;
constexpr size_t kLongestSpike = 3;
// Fewer show no usual speed.
constexpr size_t kFewestPoses = 20;

using Stretch = std::span<const StampedPose>;

double DistanceM(const StampedPose& a, const StampedPose& b) {
  return (a.world_from_body.translation() - b.world_from_body.translation())
      .norm();
}

std::vector<Stretch> SplitAtLeaps(Stretch poses) {
  std::vector<double> intervals_s;
  for (size_t i = 1; i < poses.size(); ++i)
    intervals_s.push_back(
        NsToSeconds(poses[i].stamp_ns - poses[i - 1].stamp_ns));
  // Stamps of arrival come in bursts, which are no sign of speed.
  const double period_s = std::max(Median(intervals_s), 1e-9);
  std::vector<double> speeds_m_per_s;
  for (size_t i = 1; i < poses.size(); ++i) {
    speeds_m_per_s.push_back(DistanceM(poses[i - 1], poses[i]) /
                             std::max(intervals_s[i - 1], period_s));
  }
  const double limit_m_per_s =
      std::max(kLeastLeapMPerS,
               kLeastLeapOverUsualSpeed * Quantile(speeds_m_per_s, 0.8));
  std::vector<Stretch> stretches;
  size_t first = 0;
  for (size_t i = 1; i < poses.size(); ++i) {
    if (speeds_m_per_s[i - 1] > limit_m_per_s &&
        DistanceM(poses[i - 1], poses[i]) > kLeastLeapM) {
      stretches.push_back(poses.subspan(first, i - first));
      first = i;
    }
  }
  stretches.push_back(poses.subspan(first));
  return stretches;
}

// At the ends of the truth, `before` or `after` is empty.
bool IsSpike(Stretch before, Stretch stretch, Stretch after) {
  const bool is_frozen = std::ranges::all_of(stretch, [&](const auto& pose) {
    return DistanceM(pose, stretch[0]) == 0;
  });
  if (before.empty() || after.empty()) {
    // A lone true pose is frozen too, so its neighbours must be the ones to
    // move.
    const Stretch other = before.empty() ? after : before;
    return is_frozen && other.size() > 1 &&
           DistanceM(other.front(), other.back()) > 0;
  }
  if (stretch.size() > 1 && is_frozen) return true;
  return stretch.size() <= kLongestSpike &&
         2 * DistanceM(before.back(), after[0]) <
             std::min(DistanceM(before.back(), stretch[0]),
                      DistanceM(stretch.back(), after[0]));
}

}  // namespace

std::optional<std::string> DropSpikes(Trajectory& truth) {
  if (truth.size() < kFewestPoses) return std::nullopt;
  const std::vector<Stretch> stretches = SplitAtLeaps(truth);
  if (stretches.size() == 1) return std::nullopt;
  Trajectory kept;
  std::optional<int64_t> first_ns;
  for (size_t i = 0; i < stretches.size(); ++i) {
    const Stretch stretch = stretches[i];
    if (IsSpike(kept, stretch,
                i + 1 < stretches.size() ? stretches[i + 1] : Stretch())) {
      first_ns = first_ns.value_or(stretch[0].stamp_ns);
    } else {
      kept.insert(kept.end(), stretch.begin(), stretch.end());
    }
  }
  if (!first_ns || kept.size() < truth.size() / 2) return std::nullopt;
  const size_t dropped = truth.size() - kept.size();
  truth = std::move(kept);
  return absl::StrFormat(
      "true poses left out as they leap far from their neighbours: %d, the "
      "first at %.3f s",
      dropped, NsToSeconds(*first_ns));
}

}  // namespace odobench
