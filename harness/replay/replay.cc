#include "harness/replay/replay.h"

#include <algorithm>
#include <iterator>
#include <memory>
#include <optional>
#include <utility>

#include "harness/replay/degrade.h"
#include "harness/replay/frame_source.h"
#include "harness/replay/read_ahead.h"
#include "modules/api/status.h"
#include "modules/api/validation.h"

namespace odobench {
namespace {

constexpr size_t kFramesAhead = 4;

using Item = std::optional<FrameSource::Item>;

// Reads, fingerprints and degrades the next frame.
Item Prepare(FrameSource& source, const ReplayOptions& options, const Rig& rig,
             Fingerprint& input) {
  Item item;
  {
    const ScopedStage stage(options.context.stage_times, "read");
    item = source.Next();
    if (!item || !item->frame.ok()) return item;
    input.AddFrame(*item->frame);
  }
  if (options.degradation.ByteSizeLong() == 0) return item;
  const ScopedStage stage(options.context.stage_times, kDegradeStage);
  const Sensor& sensor = rig.sensors(item->place.stream);
  if (const absl::Status valid = ValidateFrame(*item->frame, sensor);
      valid.ok()) {
    Degrade(options.degradation, sensor, *item->frame);
  } else {
    item->frame = Annotate(valid, source.PathOf(item->place));
  }
  return item;
}

absl::Status Keep(absl::StatusOr<std::vector<Estimate>> ready,
                  const ReplayOptions& options, ReplayOutcome& outcome) {
  RETURN_IF_ERROR(ready.status());
  for (Estimate& estimate : *ready) {
    if (options.on_estimate) options.on_estimate(estimate);
    outcome.estimates.push_back(std::move(estimate));
  }
  return absl::OkStatus();
}

absl::Status Feed(FrameSource& source, const ReplayOptions& options,
                  Odometry& odometry, ReplayOutcome& outcome) {
  ReadAhead<Item> items(
      std::numeric_limits<int>::max(),
      options.context.threads > 1 ? kFramesAhead : 0, [&](int /*count*/) {
        return Prepare(source, options, outcome.rig, outcome.input);
      });
  double last_scan_cpu_s = ThreadCpuSeconds();
  while (Item item = items.Next()) {
    if (options.may_go_on) RETURN_IF_ERROR(options.may_go_on());
    const ScheduledFrame place = item->place;
    ASSIGN_OR_RETURN(Frame frame, std::move(item->frame));
    const bool is_scan = place.stream == 0;
    if (is_scan) {
      outcome.scan_indices.push_back(place.index);
      if (options.before_scan)
        options.before_scan(place.index, frame.stamp_ns());
    }
    const absl::Status added =
        Keep(odometry.AddFrame(std::move(frame)), options, outcome);
    if (!added.ok()) return Annotate(added, source.PathOf(place));
    if (is_scan) {
      const double now_s = ThreadCpuSeconds();
      outcome.scan_cpu_s.push_back(now_s -
                                   std::exchange(last_scan_cpu_s, now_s));
    }
  }
  return absl::OkStatus();
}

absl::Status ReplayInto(const Sequence& sequence, const std::string& sensor,
                        const Method& method, const ReplayOptions& options,
                        ReplayOutcome& outcome) {
  ASSIGN_OR_RETURN(const auto streams, SelectStreams(sequence, sensor, method));
  ASSIGN_OR_RETURN(
      FrameSource source,
      FrameSource::Open(sequence, streams, options.range, options.degradation));
  outcome.rig = RigOf(streams);
  ASSIGN_OR_RETURN(const auto odometry,
                   CreateOdometry(method, outcome.rig, options.method_options,
                                  options.context));
  ASSIGN_OR_RETURN(outcome.notes,
                   Annotate(CheckAssistance(streams, source.schedule(), method),
                            sequence.folder()));
  absl::Status status = Feed(source, options, *odometry, outcome);
  std::ranges::move(source.Notes(), std::back_inserter(outcome.notes));
  // After a damaged frame too, so that the trajectory up to it is whole.
  status.Update(Keep(odometry->Flush(), options, outcome));
  RETURN_IF_ERROR(status);
  ASSIGN_OR_RETURN(outcome.revision, odometry->Revise());
  return absl::OkStatus();
}

}  // namespace

ReplayOutcome Replay(const Sequence& sequence, const std::string& sensor,
                     const Method& method, const ReplayOptions& options) {
  ReplayOutcome outcome;
  outcome.status = ReplayInto(sequence, sensor, method, options, outcome);
  return outcome;
}

}  // namespace odobench
