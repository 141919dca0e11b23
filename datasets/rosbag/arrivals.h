// The stamps of one topic, checked against when its messages were recorded.

#ifndef DATASETS_ROSBAG_ARRIVALS_H_
#define DATASETS_ROSBAG_ARRIVALS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "datasets/common/stamp_order.h"

namespace odobench::rosbag {

struct Arrival {
  // By the sender's clock, and by the recorder's.
  int64_t stamp_ns;
  int64_t logged_ns;
};

// Whether most stamps are zero or the same as the one before.
bool HasNoClock(std::span<const Arrival> arrivals);

// As OrderStamps, but the recorder's clock also shows where the sender's jumps
// ahead, and which side of a step is right.
absl::StatusOr<StampOrder> OrderArrivals(std::span<const Arrival> arrivals);

}  // namespace odobench::rosbag

#endif  // DATASETS_ROSBAG_ARRIVALS_H_
