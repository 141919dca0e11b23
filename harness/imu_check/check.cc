#include "harness/imu_check/check.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "datasets/api/dataset.h"
#include "harness/calibration/reference.h"
#include "harness/imu_check/explain.h"
#include "harness/imu_check/findings.h"
#include "modules/api/validation.h"
#include "modules/common/geometry.h"

namespace odobench::imu_check {
namespace {

constexpr int kScansForOneProbed = 20;
constexpr int kFewestProbed = 8;
// Shares of the turns that the gyroscope may leave unexplained. The probe's
// method starts cold, in the hardest part of the run.
constexpr double kOwnShare = 0.04;
constexpr double kProbedShare = 0.25;
// Beyond both, a gyroscope has nothing to do with the scans.
constexpr double kUnrelatedShare = 0.6;
constexpr double kUnrelatedDeg = 0.4;
constexpr double kUndoubtedShare = 0.98;
constexpr int64_t kLongestDopplerNs = 100'000'000'000;

// Of the method that takes the scans alone.
struct Ability {
  double noise_deg;
  double lag_s;
  int most_probed;
  // A few seconds of work.
  int most_examined;
};

Ability AbilityOn(Sensor::Kind kind) {
  if (kind == Sensor::LIDAR) return {0.06, 0.015, 20, 60};
  if (kind == Sensor::SPINNING_RADAR) return {0.1, 0.015, 30, 300};
  return {0.12, 0.1, 100, 1000};
}

// Over several steps the turns add up, but the scans' noise does not.
Comparison OverLongerSteps(Comparison comparison) {
  constexpr int kStepsInOne = 4;
  std::vector<inertial::SeenTurn> joined;
  int steps = 0;
  for (const inertial::SeenTurn& turn : comparison.turns) {
    if (steps % kStepsInOne != 0 && joined.back().to_ns == turn.from_ns) {
      joined.back().to_ns = turn.to_ns;
      joined.back().seen_rad += turn.seen_rad;
    } else {
      joined.push_back(turn);
      steps = 0;
    }
    ++steps;
  }
  comparison.turns = std::move(joined);
  return comparison;
}

ReferenceMethod DopplerAlone() {
  ReferenceMethod method = ReferenceFor(Sensor::RADAR_4D);
  method.options["use_imu"] = "false";
  return method;
}

std::optional<Eigen::Vector3d> DopplerOf(const Estimate& estimate) {
  Eigen::Vector3d m_per_s;
  for (int axis = 0; axis < 3; ++axis) {
    const auto found = estimate.diagnostics().find(
        std::string("doppler_velocity_m_per_s.") + "xyz"[axis]);
    if (found == estimate.diagnostics().end() || !std::isfinite(found->second))
      return std::nullopt;
    m_per_s[axis] = found->second;
  }
  return m_per_s;
}

class Checker {
 public:
  Checker(const Sequence& sequence, const Stream& scans, const Stream& imu,
          const ReplayOptions& options, const ReplayOutcome& replay,
          const Record& record)
      : sequence_(sequence),
        scans_(scans),
        imu_(imu),
        options_(options),
        replay_(replay),
        record_(record),
        ability_(AbilityOn(scans.sensor().kind())) {}

  std::optional<Disagreement> Check() const {
    const std::optional<Disagreement> by_turns = CheckTurns();
    if (by_turns && by_turns->explanation) return by_turns;
    const std::optional<DopplerExplanation> found = CheckDoppler();
    if (!found) return by_turns;
    return Disagreement{.explanation = found->change,
                        .by_doppler = found->misfit};
  }

 private:
  std::optional<Disagreement> CheckTurns() const {
    const Comparison own =
        Compare(replay_.estimates, TraitsOf(scans_.sensor().kind()).planar);
    // A method may follow a wrong gyroscope, but then has its doubts.
    const bool own_agrees = !HasDoubts() && Agrees(own, kOwnShare);
    if (own_agrees && ProbeAgrees()) return std::nullopt;
    if (!record_.turns && ClocksOverlap()) return std::nullopt;

    const Comparison alone = ByScansAlone(ability_.most_examined).value_or(own);
    if (alone.turns.empty()) return std::nullopt;
    const int64_t center_ns = ClocksOverlap() ? 0
                                              : imu_.frames(0).stamp_ns() -
                                                    scans_.frames(0).stamp_ns();
    const int64_t from_ns = alone.turns.front().from_ns + center_ns;
    const int64_t to_ns = alone.turns.back().to_ns + center_ns;
    inertial::TurnLog log(from_ns - kClockReachNs);
    log.ExtendTo(to_ns + kClockReachNs, ReadImuAround(from_ns, to_ns));
    const Disagreement found = {MisfitAsDescribed(alone, log),
                                Explain(alone, log, center_ns)};
    if (found.explanation) return found;
    const Comparison longer = OverLongerSteps(alone);
    const inertial::Misfit over_longer = MisfitAsDescribed(longer, log);
    if (const auto explanation = Explain(longer, log, center_ns))
      return Disagreement{over_longer, explanation};
    const bool is_unrelated = !own_agrees && !alone.is_doubtful &&
                              std::isfinite(found.as_described.rad) &&
                              over_longer.share > kUnrelatedShare &&
                              RadToDeg(found.as_described.rad) > kUnrelatedDeg;
    if (is_unrelated) return found;
    return std::nullopt;
  }

  bool HasDoubts() const {
    const std::vector<Estimate>& estimates = replay_.estimates;
    return std::ranges::count(estimates, Estimate::TRACKED, &Estimate::status) <
           kUndoubtedShare * estimates.size();
  }

  std::optional<DopplerExplanation> CheckDoppler() const {
    if (TraitsOf(scans_.sensor().kind()).data != Frame::kRadarTargets ||
        !HasDoubts())
      return std::nullopt;
    const Eigen::Isometry3d body_from_radar =
        FromProto(scans_.sensor().body_from_sensor());
    const Eigen::Isometry3d body_from_imu =
        FromProto(imu_.sensor().body_from_sensor());
    DopplerComparison comparison = {
        .lever_m = body_from_radar.translation() - body_from_imu.translation(),
        .body_from_imu = body_from_imu.linear()};
    std::vector<SeenVelocity>& seen = comparison.velocities;
    for (const Estimate& estimate :
         RunOnLiveliest(DopplerAlone(), ability_.most_examined)) {
      if (!seen.empty() &&
          estimate.stamp_ns() - seen[0].stamp_ns > kLongestDopplerNs)
        break;
      if (const std::optional<Eigen::Vector3d> velocity = DopplerOf(estimate))
        seen.push_back(
            {estimate.stamp_ns(), body_from_radar.linear() * *velocity});
    }
    if (seen.empty()) return std::nullopt;
    return ExplainByDoppler(
        comparison, ReadImuAround(seen.front().stamp_ns, seen.back().stamp_ns));
  }

  bool ClocksOverlap() const {
    return imu_.frames(0).stamp_ns() < scans_.frames().rbegin()->stamp_ns() &&
           scans_.frames(0).stamp_ns() < imu_.frames().rbegin()->stamp_ns();
  }

  Comparison Compare(const std::vector<Estimate>& estimates,
                     bool planar) const {
    const auto count = [&](Estimate::Status status) {
      return std::ranges::count(estimates, status, &Estimate::status);
    };
    Comparison comparison = {
        .planar = planar,
        .body_from_imu = FromProto(imu_.sensor().body_from_sensor()).linear(),
        .own_lag_s = ability_.lag_s,
        .is_doubtful =
            count(Estimate::TRACKED) <=
            count(Estimate::DEGENERATE) + count(Estimate::PREDICTED)};
    for (size_t i = 1; i < estimates.size(); ++i) {
      const Estimate& last = estimates[i - 1];
      // A doubted step mostly has the right rotation, and serves if need be.
      const Estimate::Status status = estimates[i].status();
      const bool serves =
          status == Estimate::TRACKED ||
          (status == Estimate::DEGENERATE && comparison.is_doubtful);
      if (!serves || last.status() == Estimate::PREDICTED) continue;
      Eigen::Vector3d seen_rad =
          RotationLog(FromProto(last.world_from_body()).linear().transpose() *
                      FromProto(estimates[i].world_from_body()).linear());
      if (planar) seen_rad.head<2>().setZero();
      comparison.turns.push_back(
          {last.stamp_ns(), estimates[i].stamp_ns(), seen_rad});
    }
    return comparison;
  }

  bool Agrees(const Comparison& comparison, double most_share) const {
    if (!record_.turns) return false;
    const inertial::Misfit misfit =
        MisfitAsDescribed(comparison, *record_.turns);
    return RadToDeg(misfit.rad) < ability_.noise_deg ||
           misfit.share < most_share;
  }

  // A probe that shows nothing raises no doubt.
  bool ProbeAgrees() const {
    const std::optional<Comparison> probe = ByScansAlone(
        std::clamp<int>(replay_.estimates.size() / kScansForOneProbed,
                        kFewestProbed, ability_.most_probed));
    return !probe || !record_.turns || Agrees(*probe, kProbedShare) ||
           std::isinf(MisfitAsDescribed(*probe, *record_.turns).rad);
  }

  // The run's `count` scans in a row over which the gyroscope turned most.
  FrameRange Liveliest(int count) const {
    const std::vector<int64_t>& stamps_ns = record_.scan_stamps_ns;
    std::vector<double> turned_rad(stamps_ns.size());
    int first = options_.range.first;
    double most_rad = 0;
    for (int i = 1; record_.turns && i < std::ssize(stamps_ns); ++i) {
      turned_rad[i] = turned_rad[i - 1] +
                      record_.turns->Between(stamps_ns[i - 1], stamps_ns[i])
                          .value_or(Eigen::Vector3d::Zero())
                          .norm();
      const int start = std::max(i + 1 - count, 0);
      if (turned_rad[i] - turned_rad[start] <= most_rad) continue;
      most_rad = turned_rad[i] - turned_rad[start];
      first = replay_.scan_indices[start];
    }
    return {first, std::min(first + count, options_.range.end)};
  }

  // For a 4D radar, both comparisons take the same run.
  const std::vector<Estimate>& RunOnLiveliest(const ReferenceMethod& reference,
                                              int count) const {
    const auto [run, is_new] = runs_.try_emplace({reference.name, count});
    const absl::StatusOr<const Method*> method = FindMethod(reference.name);
    if (is_new && method.ok()) {
      run->second = Replay(sequence_, scans_.sensor().name(), **method,
                           {.method_options = reference.options,
                            .range = Liveliest(count),
                            .may_go_on = options_.may_go_on})
                        .estimates;
    }
    return run->second;
  }

  // Empty if no method takes the scans alone, or it follows too few of them.
  std::optional<Comparison> ByScansAlone(int count) const {
    const Sensor::Kind kind = scans_.sensor().kind();
    const std::vector<Estimate>& estimates = RunOnLiveliest(
        kind == Sensor::RADAR_4D ? DopplerAlone() : ReferenceFor(kind), count);
    Comparison comparison = Compare(estimates, TraitsOf(kind).planar);
    if (2 * comparison.turns.size() <= estimates.size()) return std::nullopt;
    return comparison;
  }

  // The run was given only the samples beside its scans.
  inertial::ImuBuffer ReadImuAround(int64_t from_ns, int64_t to_ns) const {
    inertial::ImuBuffer buffer(imu_.sensor());
    const auto reader = OpenStream(sequence_, imu_);
    for (const FrameLocation& location : imu_.frames()) {
      if (!reader.ok() || location.stamp_ns() > to_ns + kClockReachNs) break;
      if (location.stamp_ns() < from_ns - kClockReachNs) continue;
      const absl::StatusOr<Frame> frame = (*reader)->Read(location);
      if (frame.ok() && ValidateFrame(*frame, imu_.sensor()).ok())
        buffer.Add(frame->imu_samples());
    }
    return buffer;
  }

  const Sequence& sequence_;
  const Stream& scans_;
  const Stream& imu_;
  const ReplayOptions& options_;
  const ReplayOutcome& replay_;
  const Record& record_;
  Ability ability_;
  // By method and number of scans.
  mutable std::map<std::pair<std::string, int>, std::vector<Estimate>> runs_;
};

}  // namespace

void CheckImu(const Sequence& sequence, const ReplayOptions& options,
              const ReplayOutcome& replay, const Record& record,
              RunResult& result) {
  if (record.imu.empty()) return;
  const Stream* scans = FindStream(sequence, result.sensor());
  const Stream* imu = FindStream(sequence, record.imu);
  if (!scans || !imu || scans->frames().empty() || imu->frames().empty())
    return;
  ReportOutages(record, result);
  const std::optional<Disagreement> disagreement =
      Checker(sequence, *scans, *imu, options, replay, record).Check();
  ReportImu(sequence, *imu, record, disagreement, result);
  ReportUntimedSweeps(sequence, *scans, record, result);
}

}  // namespace odobench::imu_check
