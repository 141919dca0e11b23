#include "modules/common/polar/k_strongest.h"

#include <algorithm>
#include <functional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "hwy/targets.h"
#include "tools/testing/testing.h"

namespace odobench::polar {
namespace {

using RangesAndPowers = std::vector<std::pair<float, float>>;

// Filters one azimuth whose bin b lies at b + 1 metres.
RangesAndPowers Filter(const std::vector<int>& power, int k, double min_power,
                       double min_range_m = 0) {
  SpinningRadarDescription radar;
  radar.set_range_resolution_m(1);
  radar.set_range_offset_m(0.5);
  radar.set_min_range_m(min_range_m);
  PolarScan scan;
  scan.set_num_range_bins(power.size());
  scan.set_power(std::string(power.begin(), power.end()));
  scan.add_azimuth_rad(0);
  RangesAndPowers kept;
  for (const Return& found : KStrongest(scan, radar, k, min_power)) {
    kept.emplace_back(found.range_m, found.power);
  }
  return kept;
}

RangesAndPowers FilterBySorting(const std::vector<int>& power, int k,
                                double min_power) {
  std::vector<int> sorted = power;
  std::sort(sorted.begin(), sorted.end(), std::greater<>());
  RangesAndPowers kept;
  for (int bin = 0; bin < power.size(); ++bin) {
    if (power[bin] >= sorted[k - 1] && power[bin] >= min_power) {
      kept.emplace_back(bin + 1, power[bin]);
    }
  }
  return kept;
}

TEST(KStrongestTest, AgreesWithSortingOnEveryInstructionSet) {
  std::mt19937 random(1);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (int trial = 0; trial < 100; ++trial) {
      std::vector<int> power(100 + random() % 400);
      for (int& value : power) value = random() % 256;
      const int k = 12 + random() % 80;
      const double min_power = 0.5 + random() % 255;
      ASSERT_EQ(Filter(power, k, min_power),
                FilterBySorting(power, k, min_power));
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(KStrongestTest, KeepsTiesButNotPlateaus) {
  EXPECT_EQ(Filter({9, 7, 7, 1}, 2, 1),
            (RangesAndPowers{{1, 9}, {2, 7}, {3, 7}}));
  EXPECT_EQ(Filter({9, 7, 7, 7, 7}, 2, 1), (RangesAndPowers{{1, 9}}));
  EXPECT_TRUE(Filter(std::vector<int>(20000, 255), 2, 1).empty());
}

TEST(KStrongestTest, TheVehicleTakesNoPlaceAmongTheStrongest) {
  EXPECT_EQ(Filter({200, 200, 5, 6}, 1, 1, 2.5), (RangesAndPowers{{4, 6}}));
  EXPECT_TRUE(Filter({200, 200}, 1, 1, 50).empty());
}

}  // namespace
}  // namespace odobench::polar
