#include "modules/common/cloud/deskew.h"

#include <algorithm>
#include <array>

namespace odobench::cloud {

void Deskew(
    const std::function<Eigen::Isometry3d(double time_s)>& target_from_sensor,
    std::span<TimedPoint> points) {
  // Turning by a radian in a sweep, chords stray 3 mm from the arc at 100 m.
  constexpr int kIntervals = 64;
  if (points.empty()) return;
  const auto [first, last] =
      std::ranges::minmax(points, {}, &TimedPoint::time_s);
  const double interval_s =
      std::max<double>(last.time_s - first.time_s, 1e-6) / kIntervals;
  std::array<Eigen::Matrix4f, kIntervals + 1> knots;
  for (int i = 0; i <= kIntervals; ++i) {
    knots[i] = target_from_sensor(first.time_s + i * interval_s)
                   .matrix()
                   .cast<float>();
  }
  const float intervals_per_s = 1 / interval_s;
  for (TimedPoint& point : points) {
    const float place = (point.time_s - first.time_s) * intervals_per_s;
    const int knot = std::min(static_cast<int>(place), kIntervals - 1);
    const Eigen::Vector4f position = point.position_m.homogeneous();
    const Eigen::Vector4f before = knots[knot] * position;
    const Eigen::Vector4f after = knots[knot + 1] * position;
    point.position_m = (before + (place - knot) * (after - before)).head<3>();
  }
}

}  // namespace odobench::cloud
