#include "modules/common/radar_features/cartesian_image.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "modules/common/geometry.h"

namespace odobench::radar_features {
namespace {

// Rounding a bearing to such a step moves it by under 2.4 cm at 125 m.
constexpr int kStepsPerTurn = 16384;
constexpr int kStepsPerQuadrant = kStepsPerTurn / kQuadrants;
constexpr double kStepRad = 2 * kPi / kStepsPerTurn;

enum Quadrant { kFrontLeft, kRearLeft, kRearRight, kFrontRight };

}  // namespace

CartesianImage::CartesianImage(const SpinningRadarDescription& radar,
                               int size_px, double pixel_size_m)
    : size_px_(size_px),
      pixel_size_m_(pixel_size_m),
      rows_by_step_(kStepsPerQuadrant),
      unscaled_(size_px * size_px),
      pixels_(size_px * size_px) {
  const UsableBins bins(radar);
  const double center_px = (size_px - 1) / 2.0;
  const int half_px = (size_px + 1) / 2;
  bins_.resize(half_px * half_px);
  bearing_steps_.resize(bins_.size());
  for (int row = 0; row < half_px; ++row) {
    for (int column = row; column < half_px; ++column) {
      const Eigen::Vector2d position_px(center_px - row, center_px - column);
      const double bin = bins.BinAt(pixel_size_m * position_px.norm());
      const int step = std::atan2(position_px.y(), position_px.x()) / kStepRad;
      const int pixel = row * half_px + column;
      const int across_diagonal = column * half_px + row;
      bins_[pixel] = bins_[across_diagonal] = bin >= 0 && bin < bins.size() - 1
                                                  ? std::lround(256 * bin)
                                                  : kOutOfRange;
      bearing_steps_[across_diagonal] = kStepsPerQuadrant - 1 - step;
      bearing_steps_[pixel] = step;
    }
  }
}

void CartesianImage::Render(const PolarView& scan) {
  if (scan.rows() == 0) {
    std::ranges::fill(pixels_, 0);
    return;
  }
  SortRows(scan);
  Interpolate(scan.bins());
  ScaleToBytes(unscaled_, pixels_.data());
}

Eigen::Vector2d CartesianImage::PixelOf(
    const Eigen::Vector2d& position_m) const {
  return Eigen::Vector2d::Constant((size_px_ - 1) / 2.0) -
         position_m.reverse() / pixel_size_m_;
}

void CartesianImage::SortRows(const PolarView& scan) {
  std::vector<std::pair<double, int>> rows;
  rows.reserve(scan.rows() + 2);
  for (int row = 0; row < scan.rows(); ++row) {
    rows.emplace_back(scan.AzimuthOf(row) / kStepRad, row);
  }
  std::ranges::sort(rows);
  // A copy at each end closes the seam.
  rows.insert(rows.begin(),
              {rows.back().first - kStepsPerTurn, rows.back().second});
  rows.emplace_back(rows[1].first + kStepsPerTurn, rows[1].second);

  // With room for the bins of no weight that SamplePolar reads.
  sorted_power_.resize(rows.size() * scan.bins() + 2);
  for (size_t i = 0; i < rows.size(); ++i) {
    std::ranges::copy(scan.Row(rows[i].second),
                      &sorted_power_[i * scan.bins()]);
  }
  int before = 0;
  for (int step = 0; step < kStepsPerTurn; ++step) {
    const double bearing = step + 0.5;
    while (rows[before + 1].first <= bearing) ++before;
    const double share = (bearing - rows[before].first) /
                         (rows[before + 1].first - rows[before].first);
    const int quadrant = step / kStepsPerQuadrant;
    const int into_quadrant = step % kStepsPerQuadrant;
    const int from_x_axis = quadrant == kRearLeft || quadrant == kFrontRight
                                ? kStepsPerQuadrant - 1 - into_quadrant
                                : into_quadrant;
    rows_by_step_[from_x_axis][quadrant] = {
        static_cast<uint32_t>(before * scan.bins()),
        static_cast<uint32_t>(257 * share)};
  }
}

void CartesianImage::Interpolate(int row_bytes) {
  const int half_px = (size_px_ + 1) / 2;
  std::vector<int16_t> samples(kQuadrants * half_px);
  const auto samples_of = [&](Quadrant quadrant) {
    return std::span(samples).subspan(quadrant * half_px, half_px);
  };
  for (int row = 0; row < half_px; ++row) {
    SamplePolar({sorted_power_.data(), row_bytes, rows_by_step_.data()},
                &bearing_steps_[row * half_px], &bins_[row * half_px], samples);
    int16_t* const front = &unscaled_[row * size_px_];
    int16_t* const rear = &unscaled_[(size_px_ - 1 - row) * size_px_];
    std::ranges::copy(samples_of(kRearLeft), rear);
    std::ranges::copy(samples_of(kFrontLeft), front);
    std::ranges::reverse_copy(samples_of(kRearRight),
                              rear + size_px_ - half_px);
    std::ranges::reverse_copy(samples_of(kFrontRight),
                              front + size_px_ - half_px);
  }
}

}  // namespace odobench::radar_features
