#ifndef MODULES_COMMON_RADAR_FEATURES_SYNTHETIC_MATCHES_H_
#define MODULES_COMMON_RADAR_FEATURES_SYNTHETIC_MATCHES_H_

#include <cstdint>
#include <vector>

#include "Eigen/Geometry"
#include "modules/common/geometry.h"
#include "modules/common/radar_features/keypoint.h"

namespace odobench::radar_features {

// Keypoints lie evenly in bearing and in range, from 5 to 100 m. A wrong match
// pairs two unrelated ones.
struct MatchRecipe {
  int matches = 500;
  double outlier_share = 0;
  // Gaussian, on both keypoints: ORORA's radial sigma, and that of rounding to
  // an azimuth step of 0.9 degrees.
  double sigma_range_m = 0.1;
  double sigma_azimuth_rad = DegToRad(0.26);
};

struct SyntheticMatches {
  // Up to 5 m along, 0.5 m across and 10 degrees, either way.
  Eigen::Isometry2d previous_from_current;
  // In random order.
  std::vector<Match> matches;
  // Ascending.
  std::vector<int> true_matches;
};

SyntheticMatches MakeSyntheticMatches(const MatchRecipe& recipe, uint64_t seed);

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_SYNTHETIC_MATCHES_H_
