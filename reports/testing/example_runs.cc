#include "reports/testing/example_runs.h"

#include <cmath>
#include <complex>
#include <random>

#include "absl/strings/str_cat.h"

namespace odobench::reports {
namespace {

constexpr double kStepM = 2;
constexpr int kSegmentStep = 10;
constexpr int kSegmentFrames = 50;

void AddFrames(const Example& example, ScoreDetails* details) {
  std::mt19937 random(example.seed);
  std::uniform_real_distribution<float> noise(0.2, 1.8);
  std::complex<double> truth;
  std::complex<double> estimate;
  for (int i = 0; i < example.poses; ++i) {
    details->add_frame(i);
    details->add_time_s(0.25 * i);
    details->add_true_x_m(truth.real());
    details->add_true_y_m(truth.imag());
    details->add_estimated_x_m(estimate.real());
    details->add_estimated_y_m(estimate.imag());
    details->add_step_error_m(0.05 * example.drift_percent * noise(random));
    details->add_step_error_deg(0.1 * example.drift_percent * noise(random));
    details->add_nees(noise(random));
    details->add_status(i % 400 == 399 ? Estimate::DEGENERATE
                                       : Estimate::TRACKED);
    const bool starts_segment =
        i % kSegmentStep == 0 && i + kSegmentFrames < example.poses;
    details->add_segments(starts_segment);
    details->add_drift_percent(
        starts_segment ? example.drift_percent * noise(random) : NAN);
    const double heading = 5.0 * i / example.poses + std::sin(i / 70.0);
    truth += std::polar(kStepM, heading);
    estimate += std::polar(kStepM + 0.1 * (noise(random) - 1),
                           heading + 5e-5 * example.drift_percent * i);
  }
}

double FiniteMean(const google::protobuf::RepeatedField<float>& values) {
  double sum = 0;
  int count = 0;
  for (const float value : values) {
    if (std::isnan(value)) continue;
    sum += value;
    ++count;
  }
  return sum / count;
}

void AddScores(StoredRun* run) {
  ScoreDetails& details = run->details;
  Scores& scores = *run->result.mutable_scores();
  scores.set_scored_frames(details.frame_size());
  scores.set_path_length_m(kStepM * (details.frame_size() - 1));
  scores.set_rpe_m(FiniteMean(details.step_error_m()));
  scores.set_rpe_deg(FiniteMean(details.step_error_deg()));
  scores.set_ate_m(100 * scores.rpe_m());
  scores.set_anees(FiniteMean(details.nees()));
  details.set_nees_dimension(3);
  details.add_worst_moments()->set_frame(7);
  for (const int segments : details.segments()) {
    scores.set_segments(scores.segments() + segments);
  }
  if (scores.segments() == 0) return;
  scores.set_drift_percent(FiniteMean(details.drift_percent()));
  scores.set_drift_deg_per_100m(scores.drift_percent() / 4);
  DriftBin& bin = *details.add_drift_by_length();
  bin.set_at(kStepM * kSegmentFrames);
  bin.set_segments(scores.segments());
  bin.set_drift_percent(scores.drift_percent());
  bin.set_drift_deg_per_100m(scores.drift_deg_per_100m());
  for (int speed = 2; speed <= 24; speed += 2) {
    (*details.add_drift_by_speed() = bin).set_at(speed);
  }
}

}  // namespace

StoredRun FailedRun(const std::string& method, const std::string& sequence) {
  StoredRun run;
  run.result.set_dataset("city");
  run.result.set_sequence(sequence);
  run.result.set_sensor("radar");
  run.result.set_method(method);
  run.result.set_base_method(method);
  run.result.set_status("crashed");
  return run;
}

StoredRun ExampleRun(const Example& example) {
  StoredRun run = FailedRun(example.method, example.sequence);
  RunResult& result = run.result;
  result.set_status("ok");
  result.set_sensor_kind(Sensor::SPINNING_RADAR);
  result.set_frames(example.poses);
  result.mutable_metric()->set_planar(true);
  for (int i = 0; i < 30; ++i) {
    (*result.mutable_options())[absl::StrCat("some_option_", i)] = "0.25";
  }
  Timings& timings = *result.mutable_timings();
  timings.set_cpu_ms_per_frame(20 + 10 / example.drift_percent);
  timings.set_peak_mb(50);
  (*timings.mutable_stage_cpu_ms_per_frame())["decode"] = 12;
  (*timings.mutable_stage_cpu_ms_per_frame())["match"] = 6;
  result.mutable_provenance()->set_command("odobench run city");
  result.mutable_provenance()->set_input_fingerprint("0123abcd");
  AddFrames(example, &run.details);
  AddScores(&run);
  return run;
}

std::vector<StoredRun> ExampleGrid(int sequences, int methods, int poses) {
  std::vector<StoredRun> runs;
  for (int s = 0; s < sequences; ++s) {
    for (int m = 0; m < methods; ++m) {
      runs.push_back(ExampleRun({.method = absl::StrCat("method-", m),
                                 .sequence = absl::StrCat("drive-", s),
                                 .drift_percent = 1.0 + m,
                                 .seed = s * methods + m,
                                 .poses = poses}));
    }
  }
  return runs;
}

}  // namespace odobench::reports
