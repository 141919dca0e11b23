#ifndef MODULES_COMMON_RADAR_FEATURES_CARTESIAN_IMAGE_H_
#define MODULES_COMMON_RADAR_FEATURES_CARTESIAN_IMAGE_H_

#include <cstdint>
#include <vector>

#include "Eigen/Core"
#include "modules/api/odometry.pb.h"
#include "modules/common/radar_features/polar_view.h"

namespace odobench::radar_features {

// A square top view of a scan: the sensor in the middle, forward up and left to
// the left. Bilinear in range and azimuth, and scaled to a maximum of 255.
class CartesianImage {
 public:
  CartesianImage(const SpinningRadarDescription& radar, int size_px,
                 double pixel_size_m);

  // `scan` must be of the same radar.
  void Render(const PolarView& scan);

  int size_px() const { return size_px_; }
  // Row by row from the top.
  const std::vector<uint8_t>& pixels() const { return pixels_; }

  // Column and row, which are whole at the centres of pixels.
  Eigen::Vector2d PixelOf(const Eigen::Vector2d& position_m) const;

 private:
  // Where a pixel of the front left quadrant lies. Its mirror images in the
  // other three share the entry. Weights are in 256ths.
  struct PolarPosition {
    uint16_t bearing_step;
    uint16_t bin;
    uint16_t next_bin_weight;
  };

  // The two rows on either side of a bearing, as offsets from the first row.
  struct RowPair {
    uint32_t before;
    uint32_t after;
    uint32_t after_weight;
  };

  void FindRowPairs(const PolarView& scan);
  void Interpolate(const uint8_t* first_row);
  void Normalize();

  int size_px_;
  double pixel_size_m_;
  std::vector<PolarPosition> quadrant_;
  // Rebuilt for each scan, as encoder steps are uneven.
  std::vector<RowPair> rows_by_bearing_step_;
  std::vector<int16_t> unscaled_;
  std::vector<uint8_t> pixels_;
};

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_CARTESIAN_IMAGE_H_
