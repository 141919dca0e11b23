#ifndef MODULES_COMMON_RADAR_FEATURES_POLAR_VIEW_H_
#define MODULES_COMMON_RADAR_FEATURES_POLAR_VIEW_H_

#include <cstdint>
#include <span>

#include "modules/api/odometry.pb.h"
#include "modules/common/radar_features/keypoint.h"

namespace odobench::radar_features {

// The range bins beyond the vehicle itself, numbered from zero.
class UsableBins {
 public:
  explicit UsableBins(const SpinningRadarDescription& radar);

  // The scan's own number for bin zero.
  int first() const { return first_; }
  // Under 2^16, which keeps the sums over a row within 32 bits.
  int size() const { return size_; }

  double RangeOf(int bin) const { return first_range_m_ + bin * bin_size_m_; }
  double BinAt(double range_m) const {
    return (range_m - first_range_m_) / bin_size_m_;
  }

 private:
  int first_;
  int size_;
  double first_range_m_;
  double bin_size_m_;
};

// The usable part of a scan, which must outlive the view.
class PolarView {
 public:
  PolarView(const PolarScan& scan, const SpinningRadarDescription& radar)
      : scan_(scan), bins_(radar) {}

  int rows() const { return bins_.size() > 0 ? scan_.azimuth_rad_size() : 0; }
  int bins() const { return bins_.size(); }
  double AzimuthOf(int row) const { return scan_.azimuth_rad(row); }

  std::span<const uint8_t> Row(int row) const;
  Keypoint KeypointAt(int row, int bin) const;

 private:
  const PolarScan& scan_;
  UsableBins bins_;
};

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_POLAR_VIEW_H_
