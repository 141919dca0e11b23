#ifndef MODULES_COMMON_RADAR_FEATURES_CARTESIAN_IMAGE_H_
#define MODULES_COMMON_RADAR_FEATURES_CARTESIAN_IMAGE_H_

#include <cstdint>
#include <vector>

#include "Eigen/Core"
#include "modules/api/odometry.pb.h"
#include "modules/common/radar_features/kernels.h"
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
  void SortRows(const PolarView& scan);
  void Interpolate(int row_bytes);

  int size_px_;
  double pixel_size_m_;
  // Where each pixel of the front left quadrant lies. Its mirror images in the
  // other three share the entries.
  std::vector<uint16_t> bearing_steps_;
  std::vector<int32_t> bins_;
  // The scan's rows by rising bearing, and where each bearing step lies among
  // them. That differs from scan to scan, as encoder steps are uneven. Steps
  // count from the x axis in every quadrant.
  std::vector<uint8_t> sorted_power_;
  std::vector<MirroredRows> rows_by_step_;
  std::vector<int16_t> unscaled_;
  std::vector<uint8_t> pixels_;
};

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_CARTESIAN_IMAGE_H_
