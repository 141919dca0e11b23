#include "harness/reproduce/gmm/correspondences.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "datasets/api/dataset.h"
#include "harness/metrics/pairing.h"
#include "harness/metrics/variant.h"
#include "modules/api/status.h"
#include "modules/api/validation.h"
#include "modules/common/geometry.h"
#include "modules/common/radar_targets/scan_to_scan.h"

namespace odobench::gmm_experiments {
namespace {

using radar_targets::Scan;
using radar_targets::Target;

constexpr double kMaxDistance = 1;

// True for most pairs, and far cheaper than eq. 20: no axis of the mean
// covariance is longer than its trace.
bool ClearlyApart(const Target& a, const Target& b) {
  return (a.position_m - b.position_m).squaredNorm() >
         4 * kMaxDistance * (a.covariance_m2 + b.covariance_m2).trace();
}

absl::StatusOr<const Stream*> FindRadar(const Sequence& sequence,
                                        const std::string& sensor) {
  for (const Stream& stream : sequence.streams()) {
    if (stream.sensor().name() == sensor &&
        stream.sensor().kind() == Sensor::AUTOMOTIVE_RADAR) {
      if (!stream.error().empty()) return InvalidInput(stream.error());
      return &stream;
    }
  }
  return InvalidInput(sequence.name(), " has no automotive radar named '",
                      sensor, "'");
}

Spread SpreadOf(std::span<const CorrespondenceCount> counts,
                int CorrespondenceCount::*field) {
  if (counts.empty()) return {};
  std::vector<int> values;
  values.reserve(counts.size());
  for (const CorrespondenceCount& count : counts)
    values.push_back(count.*field);
  std::ranges::sort(values);
  const auto quartile = [&](size_t k) {
    return values[(k * values.size() - 1) / 4];
  };
  return {std::accumulate(values.begin(), values.end(), 0.0) / values.size(),
          values.front(),
          quartile(1),
          quartile(2),
          quartile(3),
          values.back()};
}

}  // namespace

double BhattacharyyaDistance(const Target& a, const Target& b) {
  const Eigen::Vector2d offset_m = a.position_m - b.position_m;
  const Eigen::Matrix2d mean_m2 = (a.covariance_m2 + b.covariance_m2) / 2;
  return offset_m.dot(mean_m2.inverse() * offset_m) / 8 +
         std::log(mean_m2.determinant() /
                  std::sqrt(a.covariance_m2.determinant() *
                            b.covariance_m2.determinant())) /
             2;
}

CorrespondenceCount CountCorrespondences(
    const Scan& previous, const Scan& current,
    const Eigen::Isometry2d& previous_from_current) {
  const Eigen::Matrix2d rotation = previous_from_current.linear();
  std::vector<bool> is_counterpart(previous.size());
  int corresponding = 0;
  for (const Target& target : current) {
    const Target moved = {
        previous_from_current * target.position_m,
        rotation * target.covariance_m2 * rotation.transpose()};
    std::pair<double, size_t> nearest = {kMaxDistance, 0};
    for (size_t j = 0; j < previous.size(); ++j) {
      if (ClearlyApart(moved, previous[j])) continue;
      nearest =
          std::min(nearest, {BhattacharyyaDistance(moved, previous[j]), j});
    }
    if (nearest.first < kMaxDistance) {
      ++corresponding;
      is_counterpart[nearest.second] = true;
    }
  }
  return {corresponding,
          static_cast<int>(
              current.size() - corresponding +
              std::count(is_counterpart.begin(), is_counterpart.end(), false))};
}

SimulatedCorrespondences CountCorrespondences(const Scenario& scenario) {
  SimulatedCorrespondences counts;
  for (int index = 0; index < scenario.configurations; ++index) {
    Configuration configuration(scenario, index);
    for (int run = 0; run < scenario.runs_per_configuration; ++run) {
      const SimulatedPair pair = configuration.NextPair();
      const int matches = pair.true_matches.size();
      const int targets = pair.previous.size() + pair.current.size();
      counts.known.push_back({matches, targets - 2 * matches});
      counts.classified.push_back(
          CountCorrespondences(pair.previous, pair.current,
                               radar_targets::PoseOfStep(pair.true_step)));
    }
  }
  return counts;
}

absl::StatusOr<std::vector<CorrespondenceCount>> CountCorrespondences(
    const Sequence& sequence, const std::string& sensor) {
  ASSIGN_OR_RETURN(const Stream* stream, FindRadar(sequence, sensor));
  const Trajectory truth = ToTrajectory(sequence.truth());
  if (truth.empty()) {
    return InvalidInput(sequence.name(),
                        " has no truth to align its scans with");
  }
  const metrics::TruthLookup lookup(truth, WithDefaults({}));
  const Eigen::Isometry2d body_from_sensor =
      ToPlane(FromProto(stream->sensor().body_from_sensor()));
  ASSIGN_OR_RETURN(const auto reader, OpenStream(sequence, *stream));

  std::vector<CorrespondenceCount> counts;
  Scan previous;
  std::optional<Eigen::Isometry3d> previous_pose;
  for (const FrameLocation& location : stream->frames()) {
    ASSIGN_OR_RETURN(const Frame frame, reader->Read(location));
    RETURN_IF_ERROR(
        Annotate(ValidateFrame(frame, stream->sensor()), location.path()));
    Scan current = radar_targets::StationaryTargets(frame.radar_targets(),
                                                    body_from_sensor);
    const std::optional<Eigen::Isometry3d> pose = lookup.At(frame.stamp_ns());
    if (previous_pose && pose) {
      counts.push_back(CountCorrespondences(
          previous, current, ToPlane(metrics::Motion(*previous_pose, *pose))));
    }
    previous = std::move(current);
    previous_pose = pose;
  }
  return counts;
}

CorrespondenceStatistics Summarize(
    std::span<const CorrespondenceCount> counts) {
  return {static_cast<int64_t>(counts.size()),
          SpreadOf(counts, &CorrespondenceCount::corresponding),
          SpreadOf(counts, &CorrespondenceCount::non_corresponding)};
}

}  // namespace odobench::gmm_experiments
