#include "modules/common/radar_features/polar_view.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace odobench::radar_features {

UsableBins::UsableBins(const SpinningRadarDescription& radar)
    : bin_size_m_(radar.range_resolution_m()) {
  const double nearest_m = bin_size_m_ / 2 + radar.range_offset_m();
  const double blind_m = std::max(radar.min_range_m(), 0.0) - nearest_m;
  first_ = std::clamp<double>(std::ceil(blind_m / bin_size_m_), 0,
                              radar.num_range_bins());
  size_ = std::min<int>(radar.num_range_bins() - first_,
                        std::numeric_limits<uint16_t>::max());
  first_range_m_ = nearest_m + first_ * bin_size_m_;
}

std::span<const uint8_t> PolarView::Row(int row) const {
  const auto* power = reinterpret_cast<const uint8_t*>(scan_.power().data());
  return {power + int64_t{row} * scan_.num_range_bins() + bins_.first(),
          static_cast<size_t>(bins_.size())};
}

Keypoint PolarView::KeypointAt(int row, int bin) const {
  const double azimuth_rad = AzimuthOf(row);
  const Eigen::Vector2d ray(std::cos(azimuth_rad), std::sin(azimuth_rad));
  return {bins_.RangeOf(bin) * ray, scan_.time_offset_s(row)};
}

}  // namespace odobench::radar_features
