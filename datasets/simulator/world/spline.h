#ifndef DATASETS_SIMULATOR_WORLD_SPLINE_H_
#define DATASETS_SIMULATOR_WORLD_SPLINE_H_

#include <algorithm>
#include <cmath>
#include <vector>

namespace odobench::simulator {

// A uniform cubic B-spline, a `fraction` of the way from knot b to knot c. Its
// second derivative is continuous, so an IMU riding it feels no jolts.
template <typename Value>
Value CubicBlend(const Value& a, const Value& b, const Value& c, const Value& d,
                 double fraction) {
  const double rest = 1 - fraction;
  return b + (a - b) * (rest * rest * rest * (1.0 / 6)) +
         (c - b) * (2.0 / 3 + rest * rest * (rest / 2 - 1)) +
         (d - b) * (fraction * fraction * fraction * (1.0 / 6));
}

// The spline over two or more knots at a fractional `index`. It runs straight
// on beyond both ends.
template <typename Value>
Value SplineAt(const std::vector<Value>& knots, double index) {
  const int last = knots.size() - 1;
  const auto knot = [&](int i) -> Value {
    if (i >= 0 && i <= last) return knots[i];
    const int end = std::clamp(i, 0, last - 1);
    return knots[end] + (knots[end + 1] - knots[end]) * (i - end);
  };
  const int i = std::floor(index);
  return CubicBlend(knot(i - 1), knot(i), knot(i + 1), knot(i + 2), index - i);
}

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_WORLD_SPLINE_H_
