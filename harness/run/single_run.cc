#include "harness/run/single_run.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <string>
#include <utility>

#include "datasets/formats/trajectory/spikes.h"
#include "harness/external/external_method.h"
#include "harness/imu_check/check.h"
#include "harness/process/usage.h"
#include "harness/replay/replay.h"
#include "harness/run/debug_images.h"
#include "harness/run/judge_run.h"
#include "harness/run/proxy.h"
#include "harness/run/top_view.h"
#include "modules/api/status.h"
#include "modules/common/loops/back_end.h"

namespace odobench {
namespace {

absl::StatusOr<Method> MethodOf(const RunSpec& spec) {
  const std::string& name = spec.result().base_method();
  if (!spec.external_command().empty()) {
    return MakeExternalMethod({name, spec.external_command()},
                              spec.external_description());
  }
  ASSIGN_OR_RETURN(const Method* method, FindMethod(name));
  return *method;
}

void RecordTimings(double cpu_s, const StageTimes& stages,
                   std::vector<double> scan_cpu_s, RunResult& result) {
  Timings& timings = *result.mutable_timings();
  timings.set_peak_mb(PeakResidentMb());
  if (scan_cpu_s.empty()) return;
  const double ms_per_frame_per_s = 1e3 / scan_cpu_s.size();
  for (const auto& [stage, stage_s] : stages.CpuSecondsByStage()) {
    if (stage == kDegradeStage) {
      cpu_s -= stage_s;  // No method is to blame for it.
    } else if (stage == loops::kBackEndStage) {
      cpu_s -= stage_s;
      if (result.with_loops()) {
        result.mutable_revision()->set_cpu_ms_per_frame(ms_per_frame_per_s *
                                                        stage_s);
      }
    } else {
      (*timings.mutable_stage_cpu_ms_per_frame())[stage] =
          ms_per_frame_per_s * stage_s;
    }
  }
  timings.set_cpu_ms_per_frame(ms_per_frame_per_s * cpu_s);
  std::ranges::sort(scan_cpu_s);
  timings.set_median_frame_ms(1e3 * scan_cpu_s[scan_cpu_s.size() / 2]);
  timings.set_slowest_frame_ms(1e3 * scan_cpu_s.back());
}

// A stored run has only the diagnostics' means, and on a long drive each scan's
// own would outweigh a method's map.
std::function<void(Estimate&)> AverageDiagnostics(bool is_stored,
                                                  RunResult& result) {
  return [is_stored, &result,
          counts = std::map<std::string, int>()](Estimate& estimate) mutable {
    auto& means = *result.mutable_mean_diagnostics();
    for (const auto& [name, value] : estimate.diagnostics()) {
      if (std::isfinite(value))
        means[name] += (value - means[name]) / ++counts[name];
    }
    if (is_stored)
      google::protobuf::Map<std::string, double>().swap(
          *estimate.mutable_diagnostics());
  };
}

absl::StatusOr<ReplayOutcome> TimedReplay(const RunSpec& spec,
                                          const RunSettings& settings,
                                          imu_check::Record& imu,
                                          std::vector<loops::Misfit>& misfits,
                                          RunResult& result) {
  ASSIGN_OR_RETURN(Method method, MethodOf(spec));
  const bool wants_proxy =
      result.with_loops() || spec.sequence().truth().poses().empty();
  method = loops::WithBackEnd(std::move(method),
                              {.close_loops = result.with_loops(),
                               .map = spec.map(),
                               .misfits = wants_proxy ? &misfits : nullptr});
  std::vector<FrameRange> debug_ranges;
  for (const std::string& text : settings.worker.debug_frames()) {
    if (settings.folder.empty())
      return InvalidInput("debug images need a folder");
    ASSIGN_OR_RETURN(debug_ranges.emplace_back(), ParseFrameRange(text));
  }
  DebugImages debug_images(settings.folder / kDebugFolder, debug_ranges);
  StageTimes stages;
  const ReplayOptions options = {
      .method_options = {spec.method_options().begin(),
                         spec.method_options().end()},
      .range = {spec.first_frame(), spec.end_frame()},
      .degradation = spec.degradation(),
      .context = {.threads = std::max(1, settings.worker.threads()),
                  .output_folder = settings.folder,
                  .stage_times = &stages,
                  .debug_sink = &debug_images},
      .before_scan =
          [&](int scan_index, int64_t stamp_ns) {
            if (settings.scans_done != nullptr)
              *settings.scans_done = scan_index - spec.first_frame();
            debug_images.Announce(scan_index, stamp_ns);
          },
      .may_go_on = settings.may_go_on,
      .on_estimate = AverageDiagnostics(!settings.folder.empty(), result)};

  const auto start = std::chrono::steady_clock::now();
  const double start_cpu_s = ProcessCpuSeconds();
  ReplayOutcome replay = Replay(spec.sequence(), spec.result().sensor(),
                                imu_check::Watched(method, imu), options);
  RecordTimings(ProcessCpuSeconds() - start_cpu_s, stages, replay.scan_cpu_s,
                result);
  result.mutable_timings()->set_wall_s(
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
          .count());
  replay.status.Update(debug_images.status());
  return replay;
}

}  // namespace

absl::StatusOr<FinishedRun> CarryOutRun(const RunSpec& spec,
                                        const RunSettings& settings) {
  FinishedRun run = {
      .stored = {.result = spec.result(), .folder = settings.folder}};
  RunResult& result = run.stored.result;
  imu_check::Record imu;
  std::vector<loops::Misfit> misfits;
  absl::StatusOr<ReplayOutcome> started =
      TimedReplay(spec, settings, imu, misfits, result);
  ReplayOutcome replay =
      started.ok() ? *std::move(started) : ReplayOutcome{started.status()};
  *result.mutable_rig() = replay.rig;
  result.mutable_warnings()->Add(replay.notes.begin(), replay.notes.end());

  const Truth& truth = spec.sequence().truth();
  run.truth = ToTrajectory(truth);
  if (const auto warning = DropSpikes(run.truth)) result.add_warnings(*warning);
  const absl::Status status =
      JudgeRun(spec.sequence(), run.truth, replay, run.stored);
  imu_check::CheckImu(spec.sequence(),
                      {.range = {spec.first_frame(), spec.end_frame()},
                       .may_go_on = settings.may_go_on},
                      replay, imu, result);
  RecordProxy(misfits, replay, run.stored);
  RecordTopView(replay, run.stored);
  for (const TruePose& pose : truth.poses()) replay.input.AddMessage(pose);
  run.estimate = ToTrajectory(replay.estimates);
  run.estimates = std::move(replay.estimates);
  run.revision = std::move(replay.revision);
  Conclude(status, replay.input.Text(), result);
  if (!settings.folder.empty()) RETURN_IF_ERROR(Store(run));
  return run;
}

}  // namespace odobench
