// KITTI stores no rings, but lists a sweep laser by laser from the top, each
// counter-clockwise from ahead.

#ifndef DATASETS_KITTI_RINGS_H_
#define DATASETS_KITTI_RINGS_H_

#include <optional>
#include <span>
#include <vector>

namespace odobench::kitti {

inline constexpr int kBeams = 64;

// Where each laser's points start, and lastly their number. `turns` are the
// azimuths, in [0, 1]. Lasers that saw nothing are left out, and there are
// never more than kBeams. Empty when the points are in some other order.
std::optional<std::vector<int>> FindLaserStarts(std::span<const float> turns);

// The ring, counted from the lowest, of the nearest nominal beam.
int RingFromElevation(double elevation_rad);

}  // namespace odobench::kitti

#endif  // DATASETS_KITTI_RINGS_H_
