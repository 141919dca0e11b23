#include "modules/common/radar_features/cartesian_image.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "modules/common/geometry.h"

namespace odobench::radar_features {
namespace {

// Rounding a bearing to such a step moves it by under 2.4 cm at 125 m.
constexpr int kStepsPerTurn = 16384;
constexpr double kStepRad = 2 * kPi / kStepsPerTurn;
constexpr uint16_t kOutOfRange = std::numeric_limits<uint16_t>::max();

// Two neighbouring bytes, 32 bits apart, so that one product weights both.
uint64_t LoadSpread(const uint8_t* bins) {
  return bins[0] | uint64_t{bins[1]} << 32;
}

}  // namespace

CartesianImage::CartesianImage(const SpinningRadarDescription& radar,
                               int size_px, double pixel_size_m)
    : size_px_(size_px),
      pixel_size_m_(pixel_size_m),
      rows_by_bearing_step_(kStepsPerTurn),
      unscaled_(size_px * size_px),
      pixels_(size_px * size_px) {
  const UsableBins bins(radar);
  const double center_px = (size_px - 1) / 2.0;
  for (int row = 0; row <= center_px; ++row) {
    for (int column = 0; column <= center_px; ++column) {
      const Eigen::Vector2d position_m =
          pixel_size_m * Eigen::Vector2d(center_px - row, center_px - column);
      const double bin = bins.BinAt(position_m.norm());
      PolarPosition polar = {.bin = kOutOfRange};
      if (bin >= 0 && bin < bins.size() - 1) {
        polar.bearing_step =
            std::atan2(position_m.y(), position_m.x()) / kStepRad;
        polar.bin = bin;
        polar.next_bin_weight = std::lround(256 * (bin - polar.bin));
      }
      quadrant_.push_back(polar);
    }
  }
}

void CartesianImage::Render(const PolarView& scan) {
  if (scan.rows() == 0) {
    std::ranges::fill(pixels_, 0);
    return;
  }
  FindRowPairs(scan);
  Interpolate(scan.Row(0).data());
  Normalize();
}

Eigen::Vector2d CartesianImage::PixelOf(
    const Eigen::Vector2d& position_m) const {
  return Eigen::Vector2d::Constant((size_px_ - 1) / 2.0) -
         position_m.reverse() / pixel_size_m_;
}

void CartesianImage::FindRowPairs(const PolarView& scan) {
  std::vector<std::pair<double, uint32_t>> rows;
  rows.reserve(scan.rows() + 2);
  for (int row = 0; row < scan.rows(); ++row) {
    rows.emplace_back(scan.AzimuthOf(row) / kStepRad,
                      scan.Row(row).data() - scan.Row(0).data());
  }
  std::ranges::sort(rows);
  // A copy at each end closes the seam.
  rows.insert(rows.begin(),
              {rows.back().first - kStepsPerTurn, rows.back().second});
  rows.emplace_back(rows[1].first + kStepsPerTurn, rows[1].second);

  auto before = rows.begin();
  for (int step = 0; step < kStepsPerTurn; ++step) {
    const double bearing = step + 0.5;
    while (before[1].first <= bearing) ++before;
    const double share =
        (bearing - before->first) / (before[1].first - before->first);
    rows_by_bearing_step_[step] = {before->second, before[1].second,
                                   static_cast<uint32_t>(257 * share)};
  }
}

void CartesianImage::Interpolate(const uint8_t* first_row) {
  const RowPair* row_pairs = rows_by_bearing_step_.data();
  const PolarPosition* next = quadrant_.data();
  const int last = size_px_ - 1;
  for (int row = 0; 2 * row <= last; ++row) {
    int16_t* front = &unscaled_[row * size_px_];
    int16_t* rear = &unscaled_[(last - row) * size_px_];
    for (int column = 0; 2 * column <= last; ++column) {
      const PolarPosition polar = *next++;
      if (polar.bin == kOutOfRange) continue;
      const uint8_t* bins = first_row + polar.bin;
      const uint64_t bin_weights =
          uint64_t{256U - polar.next_bin_weight} << 32 | polar.next_bin_weight;
      const auto sample = [&](int step) -> int16_t {
        const RowPair rows = row_pairs[step];
        const uint64_t both_bins =
            LoadSpread(bins + rows.before) * (256 - rows.after_weight) +
            LoadSpread(bins + rows.after) * rows.after_weight;
        // The upper half of the product is the weighted sum; 15 bits are kept.
        return both_bins * bin_weights >> (32 + 9);
      };
      const int step = polar.bearing_step;
      front[column] = sample(step);
      rear[column] = sample(kStepsPerTurn / 2 - 1 - step);
      rear[last - column] = sample(kStepsPerTurn / 2 + step);
      front[last - column] = sample(kStepsPerTurn - 1 - step);
    }
  }
}

void CartesianImage::Normalize() {
  int16_t peak = 1;
  for (const int16_t value : unscaled_) peak = std::max(peak, value);
  const float gain = 255.5F / peak;
  std::ranges::transform(unscaled_, pixels_.begin(), [gain](int16_t value) {
    return static_cast<uint8_t>(value * gain);
  });
}

}  // namespace odobench::radar_features
