#include "datasets/rosbag/arrivals.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <map>
#include <numeric>
#include <string>

#include "absl/strings/str_format.h"
#include "datasets/formats/bag/bag.h"
#include "modules/api/status.h"
#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::rosbag {
namespace {

// Less may be a queue that was emptied. GPS time is 18 s ahead of UTC.
constexpr int64_t kLeastJumpNs = 10'000'000'000;
constexpr int64_t kJitterNs = 250'000'000;

// The file's order, unless a converter wrote the messages in none.
std::vector<int> RecordedOrder(std::span<const Arrival> arrivals) {
  std::vector<int> order(arrivals.size());
  std::iota(order.begin(), order.end(), 0);
  size_t descents = 0;
  for (size_t i = 1; i < arrivals.size(); ++i)
    descents += arrivals[i].logged_ns < arrivals[i - 1].logged_ns;
  if (descents > std::max<size_t>(3, arrivals.size() / 10)) {
    std::ranges::stable_sort(order, {},
                             [&](int i) { return arrivals[i].logged_ns; });
  }
  return order;
}

// Where a sensor's clock is set in mid-drive, its stamps jump and the
// recorder's times do not. Returns how far the last jump went.
int64_t UndoJumps(const std::vector<int64_t>& logged_ns,
                  std::vector<int64_t>& stamps_ns) {
  constexpr int kSteadySteps = 3;
  const int count = static_cast<int>(stamps_ns.size()) - 1;
  if (count <= 2 * kSteadySteps) return 0;
  std::vector<int64_t> steps_ns(count);
  std::vector<int64_t> waits_ns(count);
  for (int i = 0; i < count; ++i) {
    steps_ns[i] = stamps_ns[i + 1] - stamps_ns[i];
    waits_ns[i] = logged_ns[i + 1] - logged_ns[i];
  }
  const auto period_ns = static_cast<double>(Median(steps_ns));
  // The times of a simulation or a quick conversion keep another pace.
  if (!(std::abs(Median(waits_ns) - period_ns) < period_ns / 4)) return 0;
  int64_t jump_ns = 0;
  int64_t shift_ns = 0;
  for (int i = 0; i < count; ++i) {
    bool jumps = i >= kSteadySteps && i + kSteadySteps < count &&
                 waits_ns[i] >= 0 && steps_ns[i] - waits_ns[i] > kLeastJumpNs;
    for (int k = i - kSteadySteps; jumps && k <= i + kSteadySteps; ++k)
      jumps = k == i || (steps_ns[k] > 0 && steps_ns[k] < kLeastJumpNs);
    if (jumps) {
      jump_ns =
          steps_ns[i] -
          std::llround(period_ns *
                       std::max(1.0, std::round(waits_ns[i] / period_ns)));
      shift_ns = ClampStamp(shift_ns + jump_ns);
    }
    stamps_ns[i + 1] -= shift_ns;
  }
  return jump_ns;
}

// Of the stretches between steps, the one that is nearest to the recorder's
// clock keeps its stamps.
void Anchor(std::span<const Arrival> arrivals, StampOrder& order) {
  std::map<int64_t, int64_t> lag_by_shift_ns;
  for (const StampOrder::Entry& entry : order.kept) {
    const Arrival& arrival = arrivals[entry.index];
    const int64_t lag_ns = std::abs(arrival.logged_ns - arrival.stamp_ns);
    int64_t& least_ns =
        lag_by_shift_ns.try_emplace(entry.stamp_ns - arrival.stamp_ns, lag_ns)
            .first->second;
    least_ns = std::min(least_ns, lag_ns);
  }
  if (lag_by_shift_ns.size() < 2 || !lag_by_shift_ns.contains(0)) return;
  const auto [shift_ns, lag_ns] = *std::ranges::min_element(
      lag_by_shift_ns, {}, [](const auto& stretch) { return stretch.second; });
  if (lag_ns + kJitterNs > lag_by_shift_ns[0]) return;
  for (StampOrder::Entry& entry : order.kept)
    entry.stamp_ns = ClampStamp(ClampStamp(entry.stamp_ns) - shift_ns);
  order.notes.emplace_back(
      "the stamps after the step fit the bag's own times better, so it is "
      "those before it that are moved");
}

}  // namespace

bool HasNoClock(std::span<const Arrival> arrivals) {
  size_t stuck = 0;
  int64_t previous_ns = 0;
  for (const Arrival& arrival : arrivals) {
    stuck += arrival.stamp_ns == 0 || arrival.stamp_ns == previous_ns;
    previous_ns = arrival.stamp_ns;
  }
  return 2 * stuck > arrivals.size();
}

absl::StatusOr<StampOrder> OrderArrivals(std::span<const Arrival> arrivals) {
  const std::vector<int> recorded = RecordedOrder(arrivals);
  std::vector<int64_t> stamps_ns;
  std::vector<int64_t> logged_ns;
  for (const int i : recorded) {
    stamps_ns.push_back(arrivals[i].stamp_ns);
    logged_ns.push_back(arrivals[i].logged_ns);
  }
  const int64_t jump_ns = UndoJumps(logged_ns, stamps_ns);
  // Where parts overlap, the recorder's times repeat with the stamps.
  const bool has_no_copies =
      std::ranges::adjacent_find(logged_ns, std::greater_equal()) ==
      logged_ns.end();
  ASSIGN_OR_RETURN(StampOrder order, OrderStamps(stamps_ns, has_no_copies));
  for (StampOrder::Entry& entry : order.kept) {
    entry.index = recorded[entry.index];
    entry.stamp_ns = ClampStamp(entry.stamp_ns);
  }
  if (jump_ns != 0) {
    order.notes.push_back(absl::StrFormat(
        "the clock jumps ahead by %.3f s while the bag's own times do not; "
        "stamps are moved to follow on",
        NsToSeconds(jump_ns)));
  }
  Anchor(arrivals, order);
  // Only stamps that were moved to the end of their range can be the same.
  const auto repeats =
      std::ranges::unique(order.kept, {}, &StampOrder::Entry::stamp_ns);
  order.num_repeats += static_cast<int>(repeats.size());
  order.kept.erase(repeats.begin(), repeats.end());
  return order;
}

}  // namespace odobench::rosbag
