// Sizes past which input is refused, all far above those of real data.

#ifndef DATASETS_IO_LIMITS_H_
#define DATASETS_IO_LIMITS_H_

#include <cstdint>

namespace odobench {

// An Oxford scan has 1.5 million pixels.
inline constexpr int64_t kMaxImagePixels = 64'000'000;
// A sweep of 128 beams has 260,000 points.
inline constexpr int64_t kMaxCloudPoints = 8'000'000;
// For a file that is read whole: a scan, a text table, a trajectory.
inline constexpr int64_t kMaxFileBytes = int64_t{512} << 20;
// For one message of a ROS bag, and for one chunk of messages.
inline constexpr int64_t kMaxMessageBytes = int64_t{256} << 20;
// JSON tables are streamed, so their rows are limited and their length is not.
inline constexpr int64_t kMaxJsonRowBytes = int64_t{1} << 20;
inline constexpr int kMaxJsonNesting = 32;

}  // namespace odobench

#endif  // DATASETS_IO_LIMITS_H_
