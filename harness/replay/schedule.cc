#include "harness/replay/schedule.h"

#include <algorithm>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "harness/replay/degrade.h"
#include "modules/api/spelling.h"
#include "modules/api/status.h"
#include "modules/api/validation.h"
#include "modules/common/geometry.h"

namespace odobench {
namespace {

// Assisting frames start this long before the first scan, so that an
// orientation filter has settled by then.
constexpr double kLeadInS = 2;
// Every sensor that assists reports several times a second.
constexpr double kLongestSilenceS = 1;

bool HasFrameNear(const Stream& stream, int64_t stamp_ns) {
  const int64_t reach_ns = SecondsToNs(kLongestSilenceS);
  const auto first = std::ranges::partition_point(
      stream.frames(), [&](const FrameLocation& frame) {
        return frame.stamp_ns() < stamp_ns - reach_ns;
      });
  return first != stream.frames().end() &&
         first->stamp_ns() <= stamp_ns + reach_ns;
}

}  // namespace

absl::StatusOr<FrameRange> ParseFrameRange(const std::string& text) {
  const std::vector<std::string> ends = absl::StrSplit(text, ':');
  FrameRange range;
  if (ends.size() == 2 &&
      (ends[0].empty() || absl::SimpleAtoi(ends[0], &range.first)) &&
      (ends[1].empty() || absl::SimpleAtoi(ends[1], &range.end)) &&
      range.first >= 0 && range.first < range.end) {
    return range;
  }
  return InvalidInput("the frame range '", text,
                      "' must be FIRST:END with 0 <= FIRST < END, as in 0:100");
}

absl::StatusOr<std::vector<const Stream*>> SelectStreams(
    const Sequence& sequence, const std::string& sensor, const Method& method) {
  std::vector<const Stream*> streams = {nullptr};
  std::vector<std::string> names;
  for (const Stream& stream : sequence.streams()) {
    names.push_back(stream.sensor().name());
    if (names.back() == sensor) {
      streams.front() = &stream;
    } else if (stream.sensor().kind() == method.assisting_kind) {
      streams.push_back(&stream);
    }
  }
  if (streams.front() == nullptr) return UnknownName("sensor", sensor, names);
  if (streams.front()->sensor().kind() != method.sensor_kind) {
    return InvalidInput(method.name, " needs a sensor of kind ",
                        SensorKindName(method.sensor_kind));
  }
  if (method.needs_assistance && streams.size() == 1) {
    return InvalidInput(method.name, " also needs a sensor of kind ",
                        SensorKindName(method.assisting_kind));
  }
  return streams;
}

absl::Status CheckHasScans(const Stream& stream, const FrameRange& range) {
  if (!stream.error().empty()) return InvalidInput(stream.error());
  if (range.first < std::min(range.end, stream.frames_size()))
    return absl::OkStatus();
  return InvalidInput("sensor '", stream.sensor().name(), "' has ",
                      stream.frames_size(), " scans, none from number ",
                      range.first, " on");
}

absl::StatusOr<std::vector<ScheduledFrame>> ScheduleFrames(
    const std::vector<const Stream*>& streams, const FrameRange& range,
    const Degradation& degradation) {
  const Stream& primary = *streams.front();
  RETURN_IF_ERROR(CheckHasScans(primary, range));
  const int end = std::min(range.end, primary.frames_size());
  std::vector<ScheduledFrame> schedule;
  const int64_t period_ns = SecondsToNs(1 / primary.sensor().rate_hz());
  const auto due = [&](const ScheduledFrame& frame) {
    const Stream& stream = *streams[frame.stream];
    const int64_t lead_ns =
        stream.sensor().kind() == Sensor::IMU ? period_ns : 0;
    return std::pair(stream.frames(frame.index).stamp_ns() - lead_ns,
                     frame.stream == 0);
  };
  for (int index = range.first; index < end; ++index) {
    if (index == range.first || !DropsScan(degradation, index)) {
      schedule.push_back({0, index});
    }
  }
  const int64_t start_ns = due(schedule.front()).first - SecondsToNs(kLeadInS);
  const int64_t stop_ns = due(schedule.back()).first;
  for (int stream = 1; stream < streams.size(); ++stream) {
    for (int index = 0; index < streams[stream]->frames_size(); ++index) {
      const int64_t due_ns = due({stream, index}).first;
      if (due_ns >= start_ns && due_ns <= stop_ns) {
        schedule.push_back({stream, index});
      }
    }
  }
  std::ranges::stable_sort(schedule, {}, due);
  return schedule;
}

absl::StatusOr<std::vector<std::string>> CheckAssistance(
    const std::vector<const Stream*>& streams,
    const std::vector<ScheduledFrame>& schedule, const Method& method) {
  std::vector<std::string> warnings;
  bool assisted = false;
  for (int index = 1; index < streams.size(); ++index) {
    int scans = 0;
    int scans_alone = 0;
    for (const ScheduledFrame& frame : schedule) {
      if (frame.stream != 0) continue;
      ++scans;
      scans_alone += !HasFrameNear(*streams[index],
                                   streams[0]->frames(frame.index).stamp_ns());
    }
    assisted |= scans_alone < scans;
    if (scans_alone == 0) continue;
    warnings.push_back(absl::StrCat(
        "sensor '", streams[index]->sensor().name(), "' has no data within ",
        kLongestSilenceS, " s of ", scans_alone, " of the ", scans, " scans"));
  }
  if (method.needs_assistance && !assisted && !warnings.empty()) {
    return InvalidInput(warnings.front(), ", and ", method.name,
                        " needs it; is its file cut off, or on another clock?");
  }
  return warnings;
}

}  // namespace odobench
