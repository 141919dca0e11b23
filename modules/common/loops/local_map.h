// What a few metres of a drive saw.

#ifndef MODULES_COMMON_LOOPS_LOCAL_MAP_H_
#define MODULES_COMMON_LOOPS_LOCAL_MAP_H_

#include <vector>

#include "Eigen/Geometry"
#include "modules/common/loops/patches.h"
#include "modules/common/loops/place.h"

namespace odobench::loops {

// Its frame is the body at its anchor.
struct LocalMap {
  // `up` is a first guess at the ground's normal.
  LocalMap(std::vector<int> scans, const Cloud& cloud,
           const Eigen::Vector3d& up, const Scales& scales);

  static int AnchorOf(const std::vector<int>& scans) {
    return scans[scans.size() / 2];
  }
  int anchor() const { return AnchorOf(scans); }

  // Frees all but the list of scans. Nothing matches the map after that.
  void Forget();

  // Indices of the scans in it.
  std::vector<int> scans;
  Eigen::Matrix3d level_from_map = Eigen::Matrix3d::Identity();
  // The ground, which looks the same everywhere, comes last.
  Patches patches;
  int num_upright = 0;
  Place place;
};

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_LOCAL_MAP_H_
