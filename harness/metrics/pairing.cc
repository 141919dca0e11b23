#include "harness/metrics/pairing.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <string>
#include <utility>

#include "absl/strings/str_format.h"
#include "modules/api/status.h"
#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::metrics {
namespace {

// Stamps written with three decimals may be this far from the instant.
constexpr int64_t kStampRoundingNs = 500'000;
// evo's default.
constexpr int64_t kNearestWithinNs = 10'000'000;

int64_t MaxGapNs(const Trajectory& truth, const MetricVariant& variant) {
  if (variant.max_truth_gap_s() > 0) {
    return SecondsToNs(variant.max_truth_gap_s());
  }
  return SecondsToNs(
      std::clamp(3.5 * NsToSeconds(MedianSpacingNs(truth)), 0.25, 1e6));
}

struct Span {
  explicit Span(const Trajectory& poses, double factor = 1)
      : start_s(factor * NsToSeconds(poses.front().stamp_ns)),
        end_s(factor * NsToSeconds(poses.back().stamp_ns)) {}

  double length_s() const { return end_s - start_s; }

  double start_s;
  double end_s;
};

// Negative for spans that lie apart.
double OverlapSeconds(const Span& a, const Span& b) {
  return std::min(a.end_s, b.end_s) - std::max(a.start_s, b.start_s);
}

std::string LikelyCause(const Trajectory& truth, const Trajectory& estimate) {
  const Span true_span(truth);
  const Span span(estimate);
  const double overlap_s = OverlapSeconds(true_span, span);
  if (overlap_s >= 0) {
    return "The poses of each lie in the other's gaps or, with "
           "--pairing=nearest, over 10 ms from its poses (see --pairing and "
           "--max_truth_gap_s)";
  }
  constexpr const char* kUnits[] = {"milliseconds", "microseconds",
                                    "nanoseconds"};
  for (const int power : {1, 2, 3, -1, -2, -3}) {
    const Span scaled(estimate, std::pow(1e3, power));
    // Shrunk to a point, any span would fall inside the other.
    if (OverlapSeconds(true_span, scaled) <
        1e-3 * std::max(true_span.length_s(), scaled.length_s())) {
      continue;
    }
    return absl::StrFormat(
        "The unit is likely wrong: the %s's stamps are 1e%d times too large, "
        "as when %s are read as seconds, or the other's that much too small",
        power > 0 ? "truth" : "estimate", 3 * std::abs(power),
        kUnits[std::abs(power) - 1]);
  }
  constexpr double kUnixTimeS = 1e8;
  const bool one_is_unix =
      (true_span.start_s > kUnixTimeS) != (span.start_s > kUnixTimeS);
  return absl::StrFormat(
      "%s; adding %.6f s to the estimate's stamps would make both start "
      "together",
      one_is_unix ? "One seems to count from the recording's start and the "
                    "other from 1970"
                  : absl::StrFormat("They lie %.3f s apart", -overlap_s),
      true_span.start_s - span.start_s);
}

int NearestPlace(const Trajectory& poses, int64_t stamp_ns) {
  auto next = std::ranges::lower_bound(poses.begin(), poses.end() - 1, stamp_ns,
                                       {}, &StampedPose::stamp_ns);
  if (next != poses.begin() &&
      stamp_ns - next[-1].stamp_ns <= next->stamp_ns - stamp_ns) {
    --next;
  }
  return next - poses.begin();
}

// Whether the estimate has a pose at nearly every true stamp in its span.
bool HasTrueStamps(const Trajectory& truth, const Trajectory& estimate) {
  int inside = 0;
  int shared = 0;
  for (const auto& [stamp_ns, pose] : truth) {
    inside += stamp_ns >= estimate.front().stamp_ns &&
              stamp_ns <= estimate.back().stamp_ns;
    shared += std::abs(estimate[NearestPlace(estimate, stamp_ns)].stamp_ns -
                       stamp_ns) <= kStampRoundingNs;
  }
  return shared > 1 && shared > 0.9 * inside;
}

}  // namespace

TruthLookup::TruthLookup(const Trajectory& truth, const MetricVariant& variant)
    : truth_(truth),
      nearest_(variant.pair_nearest()),
      max_gap_ns_(MaxGapNs(truth, variant)) {}

std::optional<Eigen::Isometry3d> TruthLookup::At(int64_t stamp_ns) const {
  const auto next =
      std::ranges::lower_bound(truth_, stamp_ns, {}, &StampedPose::stamp_ns);
  const StampedPose& before = next == truth_.begin() ? *next : next[-1];
  const StampedPose& after = next == truth_.end() ? before : *next;
  const int64_t since_ns = stamp_ns - before.stamp_ns;
  const int64_t until_ns = after.stamp_ns - stamp_ns;
  const int64_t gap_ns = after.stamp_ns - before.stamp_ns;
  if (!nearest_ && since_ns > 0 && until_ns > 0 && gap_ns <= max_gap_ns_) {
    return Interpolate(before.world_from_body, after.world_from_body,
                       static_cast<double>(since_ns) / gap_ns);
  }
  const StampedPose& closest = since_ns <= until_ns ? before : after;
  if (std::abs(closest.stamp_ns - stamp_ns) >
      (nearest_ ? kNearestWithinNs : kStampRoundingNs)) {
    return std::nullopt;
  }
  return closest.world_from_body;
}

std::vector<PosePair> PairByTime(const TruthLookup& truth,
                                 const Trajectory& estimate) {
  std::vector<PosePair> pairs;
  pairs.reserve(estimate.size());
  for (int i = 0; i < estimate.size(); ++i) {
    const auto& [stamp_ns, pose] = estimate[i];
    if (const auto true_pose = truth.At(stamp_ns)) {
      pairs.push_back({i, stamp_ns, *true_pose, pose, i});
    }
  }
  return pairs;
}

bool IsScoredAtTrueStamps(const Trajectory& truth, const Trajectory& estimate,
                          const MetricVariant& variant, bool positions_only) {
  // A car's path departs from a straight line by 2 cm at most in this time.
  constexpr double kStraightS = 0.3;
  const double true_spacing_s = NsToSeconds(MedianSpacingNs(truth));
  const double spacing_s = NsToSeconds(MedianSpacingNs(estimate));
  // As in evo, so that no true pose is the nearest to two estimates.
  if (variant.pair_nearest() && truth.size() < estimate.size() &&
      spacing_s < std::min(true_spacing_s, NsToSeconds(2 * kNearestWithinNs))) {
    return true;
  }
  if (spacing_s == 0 || true_spacing_s < 1.5 * spacing_s) return false;
  if (variant.pair_nearest()) return true;
  if (variant.max_truth_gap_s() > 0) {
    return true_spacing_s > variant.max_truth_gap_s();
  }
  // Interpolating the truth is worth it only to keep each frame's motion error.
  return true_spacing_s > kStraightS || positions_only ||
         HasTrueStamps(truth, estimate);
}

std::vector<PosePair> PairAtTrueStamps(const Trajectory& truth,
                                       const Trajectory& estimate,
                                       const MetricVariant& variant) {
  MetricVariant of_estimate;
  of_estimate.set_pair_nearest(variant.pair_nearest());
  std::vector<PosePair> pairs =
      PairByTime(TruthLookup(estimate, of_estimate), truth);
  for (PosePair& pair : pairs) {
    std::swap(pair.truth, pair.estimate);
    pair.index = NearestPlace(estimate, pair.stamp_ns);
  }
  return pairs;
}

absl::Status NoOverlapError(const Trajectory& truth,
                            const Trajectory& estimate) {
  const Span true_span(truth);
  const Span span(estimate);
  return InvalidInput(absl::StrFormat(
      "%s: the truth covers %.3f to %.3f s and the estimate %.3f to %.3f s. %s",
      OverlapSeconds(true_span, span) < 0 ? "the clocks do not overlap"
                                          : "no two poses can be paired",
      true_span.start_s, true_span.end_s, span.start_s, span.end_s,
      LikelyCause(truth, estimate)));
}

int64_t MedianSpacingNs(const Trajectory& trajectory) {
  if (trajectory.size() < 2) return 0;
  std::vector<int64_t> spacings_ns;
  for (int i = 1; i < trajectory.size(); ++i) {
    spacings_ns.push_back(trajectory[i].stamp_ns - trajectory[i - 1].stamp_ns);
  }
  return LowerMedian(std::move(spacings_ns));
}

std::vector<double> PathDistances(std::span<const PosePair> pairs) {
  std::vector<double> distances_m(pairs.size());
  for (int i = 1; i < pairs.size(); ++i) {
    distances_m[i] = distances_m[i - 1] + (pairs[i].truth.translation() -
                                           pairs[i - 1].truth.translation())
                                              .norm();
  }
  return distances_m;
}

MotionError ErrorBetween(const PosePair& from, const PosePair& to) {
  const Eigen::Isometry3d truth = Motion(from.truth, to.truth);
  const Eigen::Isometry3d estimate = Motion(from.estimate, to.estimate);
  return {estimate.translation() - truth.translation(),
          RotationLog(truth.linear().transpose() * estimate.linear())};
}

}  // namespace odobench::metrics
