// Preprocessing (section IV-B): from a polar scan to a Cartesian image.

#ifndef MODULES_R3O_CARTESIAN_H_
#define MODULES_R3O_CARTESIAN_H_

#include <vector>

#include "Eigen/Core"
#include "modules/api/odometry.pb.h"
#include "modules/r3o/options.pb.h"
#include "modules/r3o/strip_array.h"

namespace odobench::r3o {

// The paper's 1023, rounded up to a length that transforms fast.
inline constexpr int kImageSizePx = 1024;

// The kept bins of one azimuth within half a pixel of range.
struct Echo {
  // In the radar's frame.
  Eigen::Vector2f position_px;
  // From the echo to the same range on the next azimuth.
  Eigen::Vector2f arc_px;
  // Power times area, in square pixels.
  float mass = 0;
};

// What the k-strongest filter leaves of a scan.
std::vector<Echo> FindEchoes(const PolarScan& scan,
                             const SpinningRadarDescription& radar,
                             const PreprocessingOptions& options);

// The bilinear interpolation of the filtered scan, as image(x, y), with the
// radar in the middle and facing `heading_rad`. It works from the echoes to the
// pixels, since 98 % of the bins are zero.
void Rasterize(const std::vector<Echo>& echoes, double heading_rad,
               StripArray& image);

}  // namespace odobench::r3o

#endif  // MODULES_R3O_CARTESIAN_H_
