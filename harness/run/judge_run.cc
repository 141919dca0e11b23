#include "harness/run/judge_run.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "datasets/api/dataset.h"
#include "datasets/corrections/corrections.h"
#include "harness/calibration/fit.h"
#include "harness/calibration/reference.h"
#include "harness/metrics/loop_scores.h"
#include "harness/metrics/pairing.h"
#include "harness/metrics/score.h"
#include "harness/run/finished_run.h"
#include "modules/api/status.h"
#include "modules/common/geometry.h"
#include "reports/leaderboard/calibration_text.h"
#include "reports/ranking/quantity.h"

namespace odobench {
namespace {

constexpr double kLeastTrackedShare = 0.05;
// A calibration is worth a hint when it divides an error by this much.
constexpr double kSuspectGain = 1.5;

void SummariseEstimates(const std::vector<Estimate>& estimates,
                        RunResult& result) {
  result.set_frames(estimates.size());
  for (const Estimate& estimate : estimates) {
    ++(*result.mutable_frames_by_status())[absl::AsciiStrToLower(
        Estimate::Status_Name(estimate.status()))];
  }
}

// Of the steps that the method tried: the first scan is tracked by definition.
absl::Status CheckTracked(const std::vector<Estimate>& estimates) {
  std::map<Estimate::Status, int> steps;
  for (size_t i = 1; i < estimates.size(); ++i) ++steps[estimates[i].status()];
  const int predicted = steps[Estimate::PREDICTED];
  const int tried =
      steps[Estimate::TRACKED] + steps[Estimate::DEGENERATE] + predicted;
  if (tried < 2) return absl::OkStatus();  // One step shows no habit.
  if (2 * predicted <= tried &&
      steps[Estimate::TRACKED] >= std::floor(kLeastTrackedShare * tried))
    return absl::OkStatus();
  return InvalidInput(
      "lost: of ", tried, " steps, ", predicted, " are predicted and ",
      steps[Estimate::DEGENERATE],
      " doubted; are the scans blank, of another kind of sensor, or "
      "read with wrong ranges or stamps?");
}

// Truth often starts late or ends early. While it covers other scans of the
// sensor, missing the chosen ones is no sign of a wrong clock.
bool CoversOnlyOtherScans(const Trajectory& true_poses,
                          const Sequence& sequence, const RunResult& result,
                          const std::vector<Estimate>& estimates) {
  if (true_poses.empty()) return false;
  const metrics::TruthLookup truth(true_poses, result.metric());
  const auto covers_any = [&](const auto& stamped) {
    return std::ranges::any_of(stamped, [&](const auto& item) {
      return truth.At(item.stamp_ns()).has_value();
    });
  };
  const Stream* stream = FindStream(sequence, result.sensor());
  return !covers_any(estimates) && stream && covers_any(stream->frames());
}

// A method's own lag or bias passes for a small offset, turn or lever arm.
bool ExceedsBias(const Calibration& fit, const RunResult& result) {
  const ReferenceMethod reference = ReferenceFor(result.sensor_kind());
  const bool is_unbiased =
      result.base_method() == reference.name && reference.options.empty();
  const Eigen::Isometry3d correction = FromProto(fit.true_body_from_body());
  return std::abs(NsToSeconds(fit.clock_offset_ns())) >
             (is_unbiased ? 0.015 : 0.15) ||
         RadToDeg(RotationLog(correction.linear()).norm()) >
             (is_unbiased ? 0.25 : 1.2) ||
         (is_unbiased && correction.translation().norm() > 0.5);
}

// Half a turn would hide a Doppler of the wrong sign, and mend it only in part.
const char* Remedy(const Calibration& fit, const RunResult& result) {
  const bool drives_backwards =
      FromProto(fit.true_body_from_body()).linear()(0, 0) < -0.9;
  return drives_backwards &&
                 TraitsOf(result.sensor_kind()).data == Frame::kRadarTargets
             ? "A Doppler of the wrong sign looks so too: try "
               "doppler_positive_when_approaching in the description before "
               "--calibrate."
             : "Run with --calibrate.";
}

class Judge {
 public:
  Judge(const Sequence& sequence, const Trajectory& true_poses,
        const ReplayOutcome& replay, StoredRun& run)
      : sequence_(sequence),
        true_poses_(true_poses),
        replay_(replay),
        run_(run),
        result_(run.result) {}

  absl::Status Score() {
    absl::StatusOr<Evaluation> evaluation = Evaluated(replay_.estimates);
    const Scores as_given = evaluation.ok() ? evaluation->scores : Scores();
    if (result_.metric().calibrated()) {
      if (!result_.has_calibration())
        *result_.mutable_calibration() = Fit(as_given);
      *result_.mutable_uncalibrated_scores() = as_given;
      evaluation =
          Evaluated(Calibrated(replay_.estimates, result_.calibration()));
    }
    if (!evaluation.ok()) {
      return InvalidInput(sequence_.truth().source(), ": ",
                          evaluation.status().message(),
                          ". In a sensor description, clock_offset_s moves the "
                          "sensor's stamps");
    }
    Record(*std::move(evaluation));
    if (!result_.has_calibration() && as_given.has_ate_m()) DoubtCalibration();
    return ScoreRevision();
  }

 private:
  absl::Status ScoreRevision() {
    const auto& revised = replay_.revision.trajectory();
    if (revised.empty()) return absl::OkStatus();
    std::vector<Estimate> estimates(revised.begin(), revised.end());
    if (result_.metric().calibrated())
      estimates = Calibrated(estimates, result_.calibration());
    ASSIGN_OR_RETURN(Evaluation evaluation, Evaluated(estimates));
    *result_.mutable_revision()->mutable_scores() = evaluation.scores;
    NumberByScan(evaluation.details);
    *run_.details.mutable_revised() = std::move(evaluation.details);
    if (evaluation.scores.has_ate_m()) ScoreLoops(estimates);
    return absl::OkStatus();
  }

  void ScoreLoops(const std::vector<Estimate>& estimates) {
    std::vector closures(replay_.revision.loops().begin(),
                         replay_.revision.loops().end());
    if (result_.metric().calibrated()) {
      const int64_t offset_ns = result_.calibration().clock_offset_ns();
      const Eigen::Isometry3d true_body_from_body =
          FromProto(result_.calibration().true_body_from_body());
      for (LoopClosure& loop : closures) {
        loop.set_earlier_stamp_ns(loop.earlier_stamp_ns() + offset_ns);
        loop.set_later_stamp_ns(loop.later_stamp_ns() + offset_ns);
        *loop.mutable_earlier_from_later() =
            ToProto(true_body_from_body * FromProto(loop.earlier_from_later()) *
                    true_body_from_body.inverse());
      }
    }
    const metrics::LoopScores scores = metrics::ScoreLoops(
        {true_poses_, result_.metric()}, estimates, closures,
        {.planar = result_.metric().planar(),
         .positions_only = !result_.scores().has_rpe_m()});
    RevisionResult& revision = *result_.mutable_revision();
    if (scores.precision_percent)
      revision.set_loop_precision_percent(*scores.precision_percent);
    if (scores.recall_percent)
      revision.set_loop_recall_percent(*scores.recall_percent);
  }

  absl::StatusOr<Evaluation> Evaluated(
      const std::vector<Estimate>& estimates) const {
    const Trajectory none;
    const bool is_uncovered =
        CoversOnlyOtherScans(true_poses_, sequence_, result_, estimates);
    ASSIGN_OR_RETURN(
        Evaluation evaluation,
        Evaluate(is_uncovered ? none : true_poses_, estimates, result_.metric(),
                 0, {.positions_only = sequence_.truth().positions_only()}));
    if (is_uncovered) {
      evaluation.warnings.push_back(
          sequence_.truth().source() +
          " covers other scans but none of these, so there is no score");
    }
    return evaluation;
  }

  // Evaluate counts the estimates; users count the sequence's scans.
  void NumberByScan(ScoreDetails& details) const {
    for (int& frame : *details.mutable_frame())
      frame = replay_.scan_indices[frame];
    for (WorstMoment& moment : *details.mutable_worst_moments())
      moment.set_frame(replay_.scan_indices[moment.frame()]);
  }

  void Record(Evaluation evaluation) {
    NumberByScan(evaluation.details);
    RecordEvaluation(std::move(evaluation), run_);
  }

  Calibration Fit(const Scores& as_given) const {
    Calibration calibration = FitCalibration(
        true_poses_, replay_.estimates,
        {.planar = TraitsOf(result_.sensor_kind()).planar,
         .positions_only = sequence_.truth().positions_only() ||
                           (as_given.has_ate_m() && !as_given.has_rpe_m()),
         .max_truth_gap_s = result_.metric().max_truth_gap_s()});
    calibration.set_reference_method(result_.method());
    const Stream* stream = FindStream(sequence_, result_.sensor());
    if (stream && reports::ChangesAnything(calibration)) {
      calibration.set_description(
          DescribeCorrection(sequence_, *stream, calibration.clock_offset_ns(),
                             FromProto(calibration.true_body_from_body())));
    }
    return calibration;
  }

  // The fit to the run itself is a hint, and changes no score.
  void DoubtCalibration() {
    const Calibration fit = Fit(result_.scores());
    if (!ExceedsBias(fit, result_)) return;
    const Scores mended = Evaluated(Calibrated(replay_.estimates, fit))
                              .value_or(Evaluation())
                              .scores;
    for (const reports::Quantity* quantity :
         {&reports::kDrift, &reports::kRpe, &reports::kAte}) {
      const double before = quantity->Of(result_.scores()).value_or(0);
      const double after = quantity->Of(mended).value_or(before);
      if (before <= kSuspectGain * after) continue;
      Diagnosis& diagnosis = *result_.add_diagnoses();
      diagnosis.set_fault("miscalibrated");
      diagnosis.set_explanation(absl::StrFormat(
          "The sensor and the truth seem to differ: %s. Without that, %s would "
          "be %s, not %s %s. %s",
          reports::DescribeFitted(fit), quantity->name, quantity->Format(after),
          quantity->Format(before), quantity->unit, Remedy(fit, result_)));
      return;
    }
  }

  const Sequence& sequence_;
  const Trajectory& true_poses_;
  const ReplayOutcome& replay_;
  StoredRun& run_;
  RunResult& result_;
};

}  // namespace

absl::Status JudgeRun(const Sequence& sequence, const Trajectory& true_poses,
                      const ReplayOutcome& replay, StoredRun& run) {
  SummariseEstimates(replay.estimates, run.result);
  RETURN_IF_ERROR(replay.status);
  if (const Revision& revision = replay.revision; revision.ByteSizeLong() > 0) {
    run.result.mutable_revision()->set_loops(revision.loops_size());
    run.result.mutable_revision()->set_map_points(revision.map().xyz_m_size() /
                                                  3);
  }
  const std::string& truth_error = sequence.truth().error();
  absl::Status scored = truth_error.empty()
                            ? Judge(sequence, true_poses, replay, run).Score()
                            : InvalidInput(truth_error);
  absl::Status tracked = CheckTracked(replay.estimates);
  if (tracked.ok()) return scored;
  // Being lost explains the scores better than any diagnosis.
  run.result.clear_diagnoses();
  return tracked;
}

}  // namespace odobench
