#include "harness/replay/replay.h"

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <memory>
#include <utility>

#include "datasets/api/dataset.h"
#include "harness/replay/degrade.h"
#include "harness/replay/read_ahead.h"
#include "modules/api/status.h"
#include "modules/api/validation.h"

namespace odobench {
namespace {

constexpr size_t kFramesAhead = 4;

// Reads, fingerprints and degrades the frames of the selected streams.
class FrameSource {
 public:
  FrameSource(const Sequence& sequence, std::vector<const Stream*> streams,
              const ReplayOptions& options, Fingerprint& input)
      : sequence_(sequence),
        streams_(std::move(streams)),
        options_(options),
        input_(input) {}

  absl::Status Open() {
    for (const Stream* stream : streams_) {
      ASSIGN_OR_RETURN(auto reader, OpenStream(sequence_, *stream));
      readers_.push_back(std::move(reader));
    }
    return absl::OkStatus();
  }

  std::vector<std::string> Notes() const {
    std::vector<std::string> notes;
    for (const auto& reader : readers_) {
      std::ranges::move(reader->Notes(), std::back_inserter(notes));
    }
    return notes;
  }

  std::string PathOf(const ScheduledFrame& place) const {
    return std::filesystem::path(sequence_.folder()) / Location(place).path();
  }

  absl::StatusOr<Frame> Read(const ScheduledFrame& place) {
    ASSIGN_OR_RETURN(Frame frame, ReadClean(place));
    if (options_.degradation.ByteSizeLong() > 0) {
      const ScopedStage stage(options_.context.stage_times, kDegradeStage);
      const Sensor& sensor = streams_[place.stream]->sensor();
      RETURN_IF_ERROR(Annotate(ValidateFrame(frame, sensor), PathOf(place)));
      Degrade(options_.degradation, sensor, frame);
    }
    return frame;
  }

 private:
  const FrameLocation& Location(const ScheduledFrame& place) const {
    return streams_[place.stream]->frames(place.index);
  }

  absl::StatusOr<Frame> ReadClean(const ScheduledFrame& place) {
    const ScopedStage stage(options_.context.stage_times, "read");
    ASSIGN_OR_RETURN(Frame frame,
                     readers_[place.stream]->Read(Location(place)));
    input_.AddFrame(frame);
    return frame;
  }

  const Sequence& sequence_;
  const std::vector<const Stream*> streams_;
  const ReplayOptions& options_;
  Fingerprint& input_;
  std::vector<std::unique_ptr<FrameReader>> readers_;
};

absl::Status Keep(absl::StatusOr<std::vector<Estimate>> ready,
                  ReplayOutcome& outcome) {
  RETURN_IF_ERROR(ready.status());
  std::ranges::move(*ready, std::back_inserter(outcome.estimates));
  return absl::OkStatus();
}

absl::Status Feed(FrameSource& source,
                  const std::vector<ScheduledFrame>& schedule,
                  const ReplayOptions& options, Odometry& odometry,
                  ReplayOutcome& outcome) {
  ReadAhead<absl::StatusOr<Frame>> frames(
      schedule.size(), options.context.threads > 1 ? kFramesAhead : 0,
      [&](int index) { return source.Read(schedule[index]); });
  double last_scan_cpu_s = ThreadCpuSeconds();
  for (const ScheduledFrame& place : schedule) {
    ASSIGN_OR_RETURN(Frame frame, frames.Next());
    const bool is_scan = place.stream == 0;
    if (is_scan) {
      outcome.scan_indices.push_back(place.index);
      if (options.before_scan)
        options.before_scan(place.index, frame.stamp_ns());
    }
    const absl::Status added =
        Keep(odometry.AddFrame(std::move(frame)), outcome);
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
  FrameSource source(sequence, streams, options, outcome.input);
  RETURN_IF_ERROR(source.Open());
  for (const Stream* stream : streams)
    *outcome.rig.add_sensors() = stream->sensor();
  ASSIGN_OR_RETURN(const auto odometry,
                   CreateOdometry(method, outcome.rig, options.method_options,
                                  options.context));
  ASSIGN_OR_RETURN(const auto schedule,
                   ScheduleFrames(streams, options.range, options.degradation));
  ASSIGN_OR_RETURN(
      outcome.notes,
      Annotate(CheckAssistance(streams, schedule, method), sequence.folder()));
  absl::Status status = Feed(source, schedule, options, *odometry, outcome);
  std::ranges::move(source.Notes(), std::back_inserter(outcome.notes));
  // After a damaged frame too, so that the trajectory up to it is whole.
  status.Update(Keep(odometry->Flush(), outcome));
  return status;
}

}  // namespace

ReplayOutcome Replay(const Sequence& sequence, const std::string& sensor,
                     const Method& method, const ReplayOptions& options) {
  ReplayOutcome outcome;
  outcome.status = ReplayInto(sequence, sensor, method, options, outcome);
  return outcome;
}

}  // namespace odobench
