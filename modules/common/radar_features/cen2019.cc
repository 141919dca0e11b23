// The paper visits cells from the best score down, and each marks the stretch
// of above-mean bins around it. Such stretches never overlap, so the outcome is
// the stretches with the best peak scores, and no cell needs sorting.

#include <algorithm>
#include <cstdlib>
#include <span>
#include <tuple>
#include <vector>

#include "modules/common/polar/power_kernels.h"
#include "modules/common/radar_features/detectors.h"
#include "modules/common/radar_features/kernels.h"

namespace odobench::radar_features {
namespace {

struct Region {
  int row = 0;
  int first_bin = 0;
  int last_bin = 0;
  int best_bin = 0;
  float best_score = 0;
};

struct ScanStatistics {
  double mean_power = 0;
  int max_gradient = 1;
};

// Zero at the ends, where the row is mirrored.
int GradientAt(std::span<const uint8_t> row, size_t bin) {
  if (bin == 0 || bin + 1 == row.size()) return 0;
  return std::abs(row[bin + 1] - row[bin - 1]);
}

ScanStatistics Survey(const PolarView& scan) {
  double total_power = 0;
  uint8_t max_gradient = 1;
  for (int index = 0; index < scan.rows(); ++index) {
    const std::span<const uint8_t> row = scan.Row(index);
    total_power += SumOf(row);
    for (size_t bin = 2; bin < row.size(); ++bin) {
      const uint8_t gradient = std::abs(row[bin] - row[bin - 2]);
      max_gradient = std::max(max_gradient, gradient);
    }
  }
  return {total_power / scan.rows() / scan.bins(), max_gradient};
}

// Scores each bin by H = (power - mean) (1 - gradient / max gradient).
std::vector<Region> FindRegions(const PolarView& scan) {
  const ScanStatistics statistics = Survey(scan);
  const double gradient_scale = 1.0 / statistics.max_gradient;
  std::vector<Region> regions;
  std::vector<int> bins(scan.bins());
  for (int index = 0; index < scan.rows(); ++index) {
    const std::span<const uint8_t> row = scan.Row(index);
    const int count = polar::FindAbove(row.data(), row.size(),
                                       statistics.mean_power, bins.data());
    for (int i = 0; i < count; ++i) {
      const int bin = bins[i];
      const float score = (row[bin] - statistics.mean_power) *
                          (1 - GradientAt(row, bin) * gradient_scale);
      if (i == 0 || bins[i - 1] + 1 != bin) {
        regions.push_back({index, bin, bin, bin, score});
      }
      Region& region = regions.back();
      region.last_bin = bin;
      if (score > region.best_score) region.best_bin = bin;
      region.best_score = std::max(region.best_score, score);
    }
  }
  return regions;
}

// Leaves them ordered by row, then by range.
void KeepBest(size_t count, std::vector<Region>& regions) {
  if (regions.size() <= count) return;
  std::ranges::nth_element(
      regions, regions.begin() + count, {}, [](const Region& region) {
        return std::tuple(-region.best_score, region.row, region.first_bin);
      });
  regions.resize(count);
  std::ranges::sort(regions, {}, [](const Region& region) {
    return std::pair(region.row, region.first_bin);
  });
}

bool HasNeighborOn(int row, const Region& region,
                   const std::vector<Region>& marked) {
  const auto other = std::ranges::lower_bound(
      marked, std::pair(row, region.first_bin), {},
      [](const Region& each) { return std::pair(each.row, each.last_bin); });
  return other != marked.end() && other->row == row &&
         other->first_bin <= region.last_bin;
}

}  // namespace

std::vector<Keypoint> DetectCen2019(const PolarView& scan,
                                    const Cen2019Options& options) {
  const int rows = scan.rows();
  if (rows < 2) return {};
  std::vector<Region> marked = FindRegions(scan);
  KeepBest(options.max_regions(), marked);
  std::vector<Keypoint> keypoints;
  for (const Region& region : marked) {
    if (HasNeighborOn((region.row + 1) % rows, region, marked) ||
        HasNeighborOn((region.row + rows - 1) % rows, region, marked)) {
      keypoints.push_back(scan.KeypointAt(region.row, region.best_bin));
    }
  }
  return keypoints;
}

}  // namespace odobench::radar_features
