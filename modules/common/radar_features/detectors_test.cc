#include "modules/common/radar_features/detectors.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <set>
#include <utility>
#include <vector>

#include "modules/common/geometry.h"
#include "modules/common/radar_features/voxel_sampling.h"
#include "tools/testing/testing.h"

namespace odobench::radar_features {
namespace {

using Rows = std::vector<std::vector<double>>;
// Row and bin.
using Cells = std::vector<std::pair<int, int>>;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Pair;

// With bins of 1 m, and each row's number for its time.
template <typename Detector, typename Options>
Cells Detect(Detector detector, const Rows& rows, const Options& options,
             double min_range_m = 0) {
  PolarScan scan;
  SpinningRadarDescription radar;
  radar.set_range_resolution_m(1);
  radar.set_min_range_m(min_range_m);
  radar.set_num_range_bins(rows[0].size());
  scan.set_num_range_bins(rows[0].size());
  for (int row = 0; row < rows.size(); ++row) {
    scan.add_azimuth_rad(2 * kPi * row / rows.size());
    scan.add_time_offset_s(row);
    for (const uint8_t power : rows[row])
      scan.mutable_power()->push_back(power);
  }
  Cells cells;
  for (const Keypoint& keypoint : detector(PolarView(scan, radar), options)) {
    cells.emplace_back(keypoint.time_offset_s, keypoint.position_m.norm());
  }
  return cells;
}

// Skewed noise, with targets of every width and strength.
Rows RandomRows(int count, int bins, int seed) {
  std::mt19937 random(seed);
  std::exponential_distribution<double> noise(0.2);
  Rows rows(count, std::vector<double>(bins));
  for (std::vector<double>& row : rows) {
    for (int target = 0; target < 6; ++target) {
      const int width = 1 + random() % 30;
      const int first = random() % bins;
      std::fill_n(row.begin() + first, std::min(width, bins - first),
                  random() % 60);
    }
    for (double& power : row)
      power = std::floor(std::min(255.0, power + noise(random)));
  }
  return rows;
}

// The definition, evaluated at every bin.
std::vector<bool> PlainCen2018(std::vector<double> q) {
  const int size = q.size();
  const double mean = std::accumulate(q.begin(), q.end(), 0.0) / size;
  double squares = 0;
  int below = 0;
  for (double& value : q) {
    value -= mean;
    if (value < 0) squares += value * value;
    if (value < 0) ++below;
  }
  const double s = std::sqrt(2 * squares / below);
  const auto bell = [](double x, double sigma) {
    return std::exp(-x * x / (2 * sigma * sigma));
  };
  std::vector<bool> detected(size + 1);
  for (int bin = 0; bin < size; ++bin) {
    double p = 0;
    double total = 0;
    for (int tap = -25; tap <= 25; ++tap) {
      const int index = std::abs(bin + tap);
      p += bell(tap, 17) * q[std::min(index, 2 * (size - 1) - index)];
      total += bell(tap, 17);
    }
    p /= total;
    const double fast = q[bin] - p;
    detected[bin] = p * (1 - bell(p, s)) + fast * (1 - bell(fast, s)) > 3 * s;
  }
  return detected;
}

TEST(Cen2018Test, AgreesWithTheDefinition) {
  const Rows rows = RandomRows(40, 777, 1);
  Cells expected;
  for (int row = 0; row < rows.size(); ++row) {
    const std::vector<bool> detected = PlainCen2018(rows[row]);
    for (int bin = 0, length = 0; bin < detected.size(); ++bin) {
      if (!detected[bin] && length > 0) {
        expected.emplace_back(row, bin - length + length / 2);
      }
      length = detected[bin] ? length + 1 : 0;
    }
  }
  ASSERT_GT(expected.size(), 300);
  EXPECT_EQ(Detect(DetectCen2018, rows, Cen2018Options()), expected);
}

TEST(Cen2018Test, IgnoresTheVehicle) {
  Rows rows(1, std::vector<double>(200, 5));
  std::fill_n(&rows[0][2], 3, 200);
  std::fill_n(&rows[0][100], 5, 200);
  EXPECT_THAT(Detect(DetectCen2018, rows, Cen2018Options()),
              ElementsAre(Pair(0, 3), Pair(0, 102)));
  EXPECT_THAT(Detect(DetectCen2018, rows, Cen2018Options(), 10),
              ElementsAre(Pair(0, 102)));
}

// The paper's order of work: cells from the best down, each marking a stretch.
Cells PlainCen2019(Rows power, int budget) {
  const int rows = power.size();
  const int bins = power[0].size();
  double total = 0;
  double max_gradient = 0;
  Rows score(rows, std::vector<double>(bins));
  Cells order;
  for (int row = 0; row < rows; ++row) {
    for (int bin = 0; bin < bins; ++bin) {
      total += power[row][bin];
      order.emplace_back(row, bin);
      if (bin == 0 || bin == bins - 1) continue;
      score[row][bin] = std::abs(power[row][bin + 1] - power[row][bin - 1]);
      max_gradient = std::max(max_gradient, score[row][bin]);
    }
  }
  for (const auto& [row, bin] : order) {
    power[row][bin] -= total / order.size();
    score[row][bin] = power[row][bin] * (1 - score[row][bin] / max_gradient);
  }
  std::ranges::stable_sort(order, {}, [&](const auto& cell) {
    return -score[cell.first][cell.second];
  });
  // Each marked cell holds the bin that marked it.
  std::vector marks(rows, std::vector(bins, -1));
  for (const auto& [row, bin] : order) {
    if (marks[row][bin] >= 0 || --budget < 0) continue;
    for (int b = bin; b >= 0 && power[row][b] > 0; --b) marks[row][b] = bin;
    for (int b = bin; b < bins && power[row][b] > 0; ++b) marks[row][b] = bin;
  }
  std::set<std::pair<int, int>> cells;
  for (const auto& [row, bin] : order) {
    if (marks[row][bin] >= 0 && (marks[(row + 1) % rows][bin] >= 0 ||
                                 marks[(row + rows - 1) % rows][bin] >= 0)) {
      cells.emplace(row, marks[row][bin]);
    }
  }
  return {cells.begin(), cells.end()};
}

TEST(Cen2019Test, AgreesWithTheDefinition) {
  for (const int budget : {60, 150, 500}) {
    const Rows rows = RandomRows(30, 400, budget);
    Cen2019Options options;
    options.set_max_regions(budget);
    const Cells expected = PlainCen2019(rows, budget);
    ASSERT_GT(expected.size(), 10);
    EXPECT_EQ(Detect(DetectCen2019, rows, options), expected);
  }
}

TEST(Cen2019Test, NeedsANeighborWhichMayLieAcrossTheSeam) {
  Rows rows(6, std::vector<double>(50, 0));
  rows[0][20] = rows[5][20] = rows[2][20] = rows[3][30] = 100;
  EXPECT_THAT(Detect(DetectCen2019, rows, Cen2019Options()),
              ElementsAre(Pair(0, 20), Pair(5, 20)));
}

TEST(DetectorsTest, FindNothingInFlatOrWhollyBlindScans) {
  for (const Rows& rows : {Rows(4, std::vector<double>(99, 0)),
                           Rows(4, std::vector<double>(99, 255)),
                           Rows(4, std::vector<double>(1, 9))}) {
    EXPECT_THAT(Detect(DetectCen2018, rows, Cen2018Options()), IsEmpty());
    EXPECT_THAT(Detect(DetectCen2019, rows, Cen2019Options()), IsEmpty());
  }
  const Rows rows = RandomRows(4, 99, 1);
  EXPECT_THAT(Detect(DetectCen2018, rows, Cen2018Options(), 500), IsEmpty());
  EXPECT_THAT(Detect(DetectCen2019, rows, Cen2019Options(), 500), IsEmpty());
}

TEST(VoxelSamplingTest, AveragesPlacesAndTimesInEachCell) {
  const std::vector<Keypoint> sampled = SampleVoxels(
      {{{0.25, 0.5}, 1}, {{-0.25, 0.5}, 5}, {{0.75, 0.25}, 2}, {{9, -3}, 7}},
      1);
  EXPECT_THAT(
      sampled,
      ElementsAre(testing::FieldsAre(Eigen::Vector2d(9, -3), 7),
                  testing::FieldsAre(Eigen::Vector2d(-0.25, 0.5), 5),
                  testing::FieldsAre(Eigen::Vector2d(0.5, 0.375), 1.5)));
}

}  // namespace
}  // namespace odobench::radar_features
