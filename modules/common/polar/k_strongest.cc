#include "modules/common/polar/k_strongest.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "modules/common/polar/power_kernels.h"

namespace odobench::polar {
namespace {

// The level that the kept bins exceed, by bisection: a few vector passes take
// less time than one histogram. It starts with small steps from `guess`.
int CutLevel(const uint8_t* power, int size, int k, int lowest_level,
             int guess) {
  int low = lowest_level;
  int count_above_low = CountAbove(power, size, low);
  if (count_above_low <= k) return low;
  int high = 255;
  for (int step = 2; high - low > 1; step *= 2) {
    const int middle = guess > low && guess < high ? guess : (low + high) / 2;
    const int count = CountAbove(power, size, middle);
    if (count >= k) {
      low = middle;
      count_above_low = count;
    } else {
      high = middle;
    }
    guess += count >= k ? step : -step;
  }
  return count_above_low <= 2 * k ? low : high;
}

}  // namespace

std::vector<Return> KStrongest(const PolarScan& scan,
                               const SpinningRadarDescription& radar, int k,
                               double min_power) {
  const double bin_m = radar.range_resolution_m();
  const double bin_zero_m = bin_m / 2 + radar.range_offset_m();
  const int first_bin = std::clamp<double>(
      std::ceil((std::max(radar.min_range_m(), 0.0) - bin_zero_m) / bin_m), 0,
      std::max(scan.num_range_bins(), 0));
  const int size = std::max(scan.num_range_bins() - first_bin, 0);
  const int lowest_level = std::clamp(std::ceil(min_power) - 1, 0.0, 255.0);

  std::vector<Return> returns;
  returns.reserve(static_cast<size_t>(scan.azimuth_rad_size()) *
                  std::min(k + k / 4, size));
  std::vector<int> indices(size);
  int level = lowest_level;
  for (int row = 0; row < scan.azimuth_rad_size(); ++row) {
    const uint8_t* power =
        reinterpret_cast<const uint8_t*>(scan.power().data()) +
        static_cast<size_t>(row) * scan.num_range_bins() + first_bin;
    level = CutLevel(power, size, k, lowest_level, /*guess=*/level);
    const int count = FindAbove(power, size, level, indices.data());
    for (int i = 0; i < count; ++i) {
      const float range_m = bin_zero_m + (first_bin + indices[i]) * bin_m;
      returns.push_back({row, range_m, static_cast<float>(power[indices[i]])});
    }
  }
  return returns;
}

}  // namespace odobench::polar
