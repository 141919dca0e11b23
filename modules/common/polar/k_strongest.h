#ifndef MODULES_COMMON_POLAR_K_STRONGEST_H_
#define MODULES_COMMON_POLAR_K_STRONGEST_H_

#include <vector>

#include "modules/api/odometry.pb.h"

namespace odobench::polar {

struct Return {
  // The scan's row, which gives the azimuth and the time.
  int row = 0;
  float range_m = 0;
  // From 1 to 255.
  float power = 0;
};

// The k-strongest filter of Adolfsson et al.: on each azimuth, the bins beyond
// the radar's minimum range that reach both `min_power` and the power of the
// k-th strongest, row by row and outwards.
//
// Bins that tie with the k-th all stay, unless that makes more than 2 k: such a
// plateau locates nothing, and all of it goes.
std::vector<Return> KStrongest(const PolarScan& scan,
                               const SpinningRadarDescription& radar, int k,
                               double min_power);

}  // namespace odobench::polar

#endif  // MODULES_COMMON_POLAR_K_STRONGEST_H_
