#include "datasets/rosbag/clocks.h"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_format.h"
#include "datasets/common/streams.h"
#include "datasets/formats/bag/bag.h"
#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::rosbag {
namespace {

// On one clock, a message is recorded within these of its stamp.
constexpr int64_t kMostEarlyNs = 500'000'000;
constexpr int64_t kMostLateNs = 3'000'000'000;

TimeSpan SpanOf(std::span<const Arrival> arrivals, int64_t Arrival::*time) {
  TimeSpan span;
  for (const Arrival& arrival : arrivals) span.Extend(arrival.*time);
  return span;
}

// Negative if they are apart.
double OverlapS(const TimeSpan& moved, double by_ns, const TimeSpan& other) {
  return (std::min<double>(moved.last_ns + by_ns, other.last_ns) -
          std::max<double>(moved.first_ns + by_ns, other.first_ns)) /
         1e9;
}

// A topic's clock, against the recorder's.
struct Clock {
  Clock(std::string name, std::span<const Arrival> arrivals, int64_t delay_ns)
      : name(std::move(name)),
        arrivals(arrivals),
        delay_ns(delay_ns),
        lag_ns(LagNs(arrivals)),
        span(SpanOf(arrivals, &Arrival::stamp_ns)) {}

  bool IsRecorders() const {
    return lag_ns > -kMostEarlyNs && lag_ns < kMostLateNs + delay_ns;
  }
  // What puts its stamps on the recorder's clock.
  int64_t OffsetNs() const { return IsRecorders() ? 0 : lag_ns - delay_ns; }

  std::string name;
  std::span<const Arrival> arrivals;
  int64_t delay_ns;
  int64_t lag_ns;
  TimeSpan span;
  // What has been added to its stamps.
  int64_t moved_ns = 0;
};

// Compares messages that were recorded together, as a simulation's clock keeps
// its own pace.
bool AreOne(const Clock& a, const Clock& b) {
  if (a.IsRecorders() && b.IsRecorders()) return true;
  if (a.IsRecorders() || b.IsRecorders())
    return std::abs(a.lag_ns - b.lag_ns) < kMostEarlyNs;
  std::vector<int64_t> differences_ns;
  size_t k = 0;
  for (const Arrival& one : a.arrivals) {
    while (k + 1 < b.arrivals.size() && b.arrivals[k].logged_ns < one.logged_ns)
      ++k;
    differences_ns.push_back(
        (one.logged_ns - one.stamp_ns) -
        (b.arrivals[k].logged_ns - b.arrivals[k].stamp_ns));
  }
  return std::abs(Median(differences_ns)) < kMostLateNs;
}

// Empty if the stamps fit better as they are, as those of a topic that was
// added to the bag later do.
std::optional<int64_t> OffsetOnto(const Clock& target, const Clock& clock) {
  const double offset_ns =
      static_cast<double>(clock.OffsetNs()) - target.OffsetNs();
  const double overlap_s = OverlapS(clock.span, offset_ns, target.span);
  if (overlap_s < 0 || overlap_s + 0.25 < OverlapS(clock.span, 0, target.span))
    return std::nullopt;
  return clock.OffsetNs() - target.OffsetNs();
}

// Each sensor joins the clock of the truth or of a sensor that is settled.
class Aligner {
 public:
  void Settle(Clock clock, int64_t moved_ns) {
    clock.moved_ns = moved_ns;
    settled_.push_back(std::move(clock));
  }

  void Align(const Clock& clock, Stream& stream) {
    // Sensors on one clock keep together exactly. A small offset in the
    // description is for its own sensor alone.
    for (const Clock& other : settled_) {
      if (!AreOne(clock, other)) continue;
      if (std::abs(other.moved_ns) < kMostEarlyNs) return Keep(clock, stream);
      return Move(clock, other.moved_ns, "it shares the clock of " + other.name,
                  stream);
    }
    for (const Clock& other : settled_) {
      const std::optional<int64_t> offset_ns = OffsetOnto(other, clock);
      if (!offset_ns ||
          std::abs(static_cast<double>(*offset_ns) + other.moved_ns) > 4e18) {
        continue;
      }
      return Move(
          clock, *offset_ns + other.moved_ns,
          "by the bag's own times, its clock is not that of " + other.name,
          stream);
    }
    Keep(clock, stream);
  }

 private:
  void Keep(const Clock& clock, Stream& stream) {
    if (const int64_t late_ns = clock.lag_ns - clock.delay_ns;
        clock.IsRecorders() && late_ns > kMostEarlyNs) {
      stream.add_warnings(absl::StrFormat(
          "its messages were recorded %.2f s after their stamps; if its clock "
          "is behind, give `clock: HEADER_ON_BAG_CLOCK` in the description",
          NsToSeconds(late_ns)));
    }
    Settle(clock, 0);
  }

  void Move(const Clock& clock, int64_t offset_ns, const std::string& reason,
            Stream& stream) {
    SetClockOffset(offset_ns, stream);
    stream.add_warnings(absl::StrFormat(
        "%s, so its stamps are moved by %.3f s; clock_offset_s in the "
        "description overrides this",
        reason, NsToSeconds(offset_ns)));
    Settle(clock, offset_ns);
  }

  std::vector<Clock> settled_;
};

// A file's stamps are on the first sensor's clock if they fit that better than
// the recorder's.
std::vector<Arrival> ArrivalsOfFile(const Truth& truth, const Clock& first) {
  TimeSpan span;
  for (const TruePose& pose : truth.poses()) span.Extend(pose.stamp_ns());
  const int64_t lag_ns =
      OverlapS(first.span, 0, span) >
              OverlapS(first.span, first.OffsetNs(), span) + 0.25
          ? first.OffsetNs()
          : 0;
  return {{span.first_ns, ClampStamp(span.first_ns + lag_ns)},
          {span.last_ns, ClampStamp(span.last_ns + lag_ns)}};
}

}  // namespace

int64_t LagNs(std::span<const Arrival> arrivals) {
  std::vector<int64_t> lags_ns;
  lags_ns.reserve(arrivals.size());
  for (const Arrival& arrival : arrivals)
    lags_ns.push_back(arrival.logged_ns - arrival.stamp_ns);
  return Quantile(std::move(lags_ns), 0.1);
}

void MoveOntoBagClock(const SensorClock& clock, Stream& stream) {
  if (clock.arrivals.empty()) return;
  const int64_t offset_ns = LagNs(clock.arrivals) - clock.delay_ns;
  SetClockOffset(stream.clock_offset_ns() + offset_ns, stream);
  stream.add_warnings(absl::StrFormat(
      "its stamps are moved by %.3f s, onto the clock of the bag's recorder",
      NsToSeconds(offset_ns)));
}

void AlignClocks(const std::vector<SensorClock>& clocks,
                 std::vector<Arrival> truth_arrivals, Sequence& sequence) {
  std::vector<std::pair<Clock, int>> sensors;
  for (int i = 0; i < std::ssize(clocks); ++i) {
    if (clocks[i].arrivals.empty()) continue;
    sensors.push_back({{sequence.streams(i).sensor().name(), clocks[i].arrivals,
                        clocks[i].delay_ns},
                       i});
  }
  if (sensors.empty()) return;
  const bool has_truth = !sequence.truth().poses().empty();
  if (has_truth && truth_arrivals.empty())
    truth_arrivals = ArrivalsOfFile(sequence.truth(), sensors[0].first);
  Aligner aligner;
  if (has_truth) aligner.Settle({"the truth", truth_arrivals, 0}, 0);
  // Without a truth the first sets the clock. With one, an IMU shows an offset
  // best, as its messages are sent at once.
  std::ranges::stable_sort(sensors, {}, [&](const auto& sensor) {
    const auto& [clock, index] = sensor;
    return std::pair(
        !clocks[index].is_described,
        has_truth ? sequence.streams(index).sensor().kind() != Sensor::IMU
                  : !clock.IsRecorders());
  });
  for (const auto& [clock, index] : sensors) {
    Stream& stream = *sequence.mutable_streams(index);
    if (clocks[index].is_described) {
      aligner.Settle(clock, stream.clock_offset_ns());
    } else {
      aligner.Align(clock, stream);
    }
  }
  if (const auto& [first, index] = sensors[0];
      !has_truth && !first.IsRecorders() && !clocks[index].is_described) {
    sequence.mutable_streams(index)->add_warnings(absl::StrFormat(
        "its clock differs from the recorder's by %.3f s, and trajectories are "
        "stamped by it; `clock: HEADER_ON_BAG_CLOCK` in the description moves "
        "them",
        NsToSeconds(first.OffsetNs())));
  }
}

}  // namespace odobench::rosbag
