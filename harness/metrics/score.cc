#include "harness/metrics/score.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "harness/metrics/alignment.h"
#include "harness/metrics/diagnosis.h"
#include "harness/metrics/drift.h"
#include "harness/metrics/nees.h"
#include "harness/metrics/pairing.h"
#include "harness/metrics/relative_error.h"
#include "modules/api/status.h"
#include "modules/common/geometry.h"

namespace odobench {
namespace {

using metrics::PosePair;

absl::Status CheckFinite(const Trajectory& trajectory, const char* name) {
  for (int i = 0; i < trajectory.size(); ++i) {
    if (trajectory[i].world_from_body.matrix().allFinite()) continue;
    return InvalidInput("pose ", i, " of the ", name, " is not finite");
  }
  return absl::OkStatus();
}

// An orientation that never changes is real when the body stands still, runs
// straight along one of its axes, or slides about as the estimate says it does.
bool OrientationIsFilledIn(const Trajectory& truth,
                           std::span<const PosePair> pairs) {
  if (!NeverTurns(truth)) return false;
  Eigen::Vector3d reach_m = Eigen::Vector3d::Zero();
  double error_m = 0;
  double error_rad = 0;
  for (const PosePair& pair : pairs) {
    reach_m = reach_m.cwiseMax(
        metrics::Motion(pairs[0].truth, pair.truth).translation().cwiseAbs());
    const metrics::MotionError error = metrics::ErrorBetween(pairs[0], pair);
    error_m = std::max(error_m, error.translation_m.norm());
    error_rad = std::max(error_rad, error.rotation_rad.norm());
  }
  const bool along_an_axis = reach_m.sum() <= 1.001 * reach_m.maxCoeff();
  const bool agrees = error_rad < DegToRad(5) && error_m < 0.2 * reach_m.norm();
  return !along_an_axis && !agrees;
}

void MoveEstimates(const Eigen::Isometry3d& move, std::span<PosePair> pairs) {
  for (PosePair& pair : pairs) pair.estimate = move * pair.estimate;
}

void StartAtTruth(std::span<PosePair> pairs) {
  const PosePair first = pairs[0];
  for (PosePair& pair : pairs) {
    pair.estimate =
        first.truth * metrics::Motion(first.estimate, pair.estimate);
  }
}

// A 3-D estimate is projected along the truth's vertical. One that is already
// flat stays as it is: a tilted first pose would shorten it.
void Flatten(bool positions_only, std::span<PosePair> pairs) {
  const bool is_flat = std::ranges::all_of(pairs, [](const PosePair& pair) {
    return pair.estimate(2, 2) > 1 - 1e-9;
  });
  if (!is_flat && !positions_only) StartAtTruth(pairs);
  for (PosePair& pair : pairs) {
    pair.truth = FromPlane(ToPlane(pair.truth));
    pair.estimate = FromPlane(ToPlane(pair.estimate));
  }
}

void AddEstimatedPoint(std::span<const Estimate> estimates, int index,
                       int first_frame, const Eigen::Vector3d& position_m,
                       ScoreDetails& details) {
  details.add_frame(first_frame + index);
  details.add_time_s(
      NsToSeconds(estimates[index].stamp_ns() - estimates[0].stamp_ns()));
  details.add_status(estimates[index].status());
  details.add_estimated_x_m(position_m.x());
  details.add_estimated_y_m(position_m.y());
}

void AddPaths(std::span<const PosePair> pairs,
              std::span<const Estimate> estimates, int first_frame,
              ScoreDetails& details) {
  const Eigen::Vector3d origin_m = pairs[0].truth.translation();
  for (const PosePair& pair : pairs) {
    AddEstimatedPoint(estimates, pair.index, first_frame,
                      pair.estimate.translation() - origin_m, details);
    details.add_true_x_m(pair.truth.translation().x() - origin_m.x());
    details.add_true_y_m(pair.truth.translation().y() - origin_m.y());
  }
}

void AddMotionScores(std::span<const PosePair> pairs,
                     std::span<const Estimate> estimates,
                     const MetricVariant& variant, Evaluation& evaluation) {
  Scores& scores = evaluation.scores;
  ScoreDetails& details = evaluation.details;
  metrics::AddDrift(pairs, variant, scores, details);
  metrics::AddStepErrors(pairs, scores, details);
  metrics::AddRelativeErrors(pairs, variant, scores);
  if (const int unusable = metrics::AddNees(pairs, estimates, variant.planar(),
                                            scores, details)) {
    evaluation.warnings.push_back(
        absl::StrCat("ANEES leaves out ", unusable,
                     " steps whose covariance is not positive definite"));
  }
}

void AddPairingWarnings(const Trajectory& truth, const Trajectory& estimate,
                        std::span<const PosePair> pairs,
                        std::vector<std::string>& warnings) {
  if (const int unscored = estimate.size() - pairs.size()) {
    const int before = pairs.front().index;
    const int after = estimate.size() - 1 - pairs.back().index;
    warnings.push_back(absl::StrFormat(
        "%d of %d estimates have no truth and are not scored: %d at the "
        "start, %d at the end and %d in its gaps",
        unscored, estimate.size(), before, after, unscored - before - after));
  }
  const double true_spacing_s = NsToSeconds(metrics::MedianSpacingNs(truth));
  const double spacing_s = NsToSeconds(metrics::MedianSpacingNs(estimate));
  if (spacing_s > 0 && true_spacing_s > 3 * spacing_s) {
    warnings.push_back(absl::StrFormat(
        "the truth has a pose every %.3g s and the estimate every %.3g s, so "
        "errors over one frame include those of interpolation",
        true_spacing_s, spacing_s));
  }
}

Diagnosis NoOrientation() {
  Diagnosis diagnosis;
  diagnosis.set_fault("no-orientation");
  diagnosis.set_explanation(
      "The truth or the estimate has positions but no orientation. Drift, RPE "
      "and ANEES compare motions in the body's axes and are withheld; ATE "
      "stands.");
  return diagnosis;
}

}  // namespace

std::vector<Estimate> ToEstimates(const Trajectory& trajectory) {
  std::vector<Estimate> estimates(trajectory.size());
  for (int i = 0; i < trajectory.size(); ++i) {
    estimates[i].set_stamp_ns(trajectory[i].stamp_ns);
    *estimates[i].mutable_world_from_body() =
        ToProto(trajectory[i].world_from_body);
  }
  return estimates;
}

absl::StatusOr<Evaluation> Evaluate(const Trajectory& truth,
                                    std::span<const Estimate> estimates,
                                    const MetricVariant& variant,
                                    int first_frame,
                                    const Conventions& conventions) {
  RETURN_IF_ERROR(ValidateMetricVariant(variant));
  RETURN_IF_ERROR(CheckFinite(truth, "truth"));
  const Trajectory as_given = ToTrajectory(estimates);
  RETURN_IF_ERROR(CheckFinite(as_given, "estimate"));
  const Trajectory estimate = Upright(as_given, conventions.axes);
  Evaluation evaluation;
  if (truth.empty() || estimate.empty()) {
    for (int i = 0; i < estimate.size(); ++i) {
      AddEstimatedPoint(estimates, i, first_frame,
                        estimate[i].world_from_body.translation() -
                            estimate[0].world_from_body.translation(),
                        evaluation.details);
    }
    return evaluation;
  }

  std::vector<PosePair> pairs = metrics::PairByTime(
      metrics::TruthLookup(Upright(truth, conventions.axes), variant),
      estimate);
  if (pairs.empty()) return metrics::NoOverlapError(truth, estimate);
  AddPairingWarnings(truth, estimate, pairs, evaluation.warnings);
  const bool positions_only =
      conventions.positions_only || OrientationIsFilledIn(truth, pairs);
  if (variant.planar()) Flatten(positions_only, pairs);

  Scores& scores = evaluation.scores;
  scores.set_scored_frames(pairs.size());
  scores.set_unscored_frames(estimate.size() - pairs.size());
  scores.set_path_length_m(metrics::PathDistances(pairs).back());
  if (pairs.size() > 1) {
    scores.set_ate_m(metrics::AbsoluteTrajectoryError(pairs, variant.planar()));
  }
  // In the axes as given, which are those the user knows.
  metrics::Stretches::Options yardstick = {.positions_only = positions_only};
  if (variant.planar()) {
    yardstick.up = UprightFrom(conventions.axes).linear().row(2).transpose();
  }
  evaluation.diagnoses = metrics::Diagnose(metrics::TruthLookup(truth, variant),
                                           as_given, yardstick);
  if (positions_only) {
    MoveEstimates(metrics::FitRigidly(pairs, variant.planar()), pairs);
    AddPaths(pairs, estimates, first_frame, evaluation.details);
    evaluation.diagnoses.push_back(NoOrientation());
  } else {
    StartAtTruth(pairs);
    AddPaths(pairs, estimates, first_frame, evaluation.details);
    AddMotionScores(pairs, estimates, WithDefaults(variant), evaluation);
  }
  return evaluation;
}

}  // namespace odobench
