#include "modules/common/radar_features/synthetic_matches.h"

#include <cmath>
#include <random>

namespace odobench::radar_features {

SyntheticMatches MakeSyntheticMatches(const MatchRecipe& recipe,
                                      uint64_t seed) {
  std::mt19937_64 random(seed);
  std::normal_distribution<double> normal;
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  const auto anywhere = [&]() -> Eigen::Vector2d {
    const Eigen::Rotation2Dd bearing(between(-kPi, kPi));
    return bearing * Eigen::Vector2d(between(5, 100), 0);
  };
  const auto measure = [&](const Eigen::Vector2d& position_m) -> Keypoint {
    const Eigen::Rotation2Dd error(recipe.sigma_azimuth_rad * normal(random));
    const double stretch =
        recipe.sigma_range_m * normal(random) / position_m.norm();
    return {error * position_m * (1 + stretch)};
  };

  const Eigen::Vector3d motion{between(-5, 5), between(-0.5, 0.5),
                               DegToRad(between(-10, 10))};
  SyntheticMatches result = {
      MakePlanarPose(motion.x(), motion.y(), motion.z())};
  const size_t wanted =
      std::lround(recipe.matches * (1 - recipe.outlier_share));
  for (int i = 0; i < recipe.matches; ++i) {
    // Selection sampling: exactly `wanted` are true, at random places.
    const bool is_true =
        between(0, recipe.matches - i) < wanted - result.true_matches.size();
    if (is_true) result.true_matches.push_back(i);
    const Eigen::Vector2d current_m = anywhere();
    const Eigen::Vector2d previous_m =
        is_true ? result.previous_from_current * current_m : anywhere();
    result.matches.push_back({measure(previous_m), measure(current_m)});
  }
  return result;
}

}  // namespace odobench::radar_features
