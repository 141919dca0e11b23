#ifndef DATASETS_SIMULATOR_WORLD_TERRAIN_H_
#define DATASETS_SIMULATOR_WORLD_TERRAIN_H_

#include <array>
#include <cstdint>
#include <vector>

#include "Eigen/Core"

namespace odobench::simulator {

// The height of the ground: one periodic profile along x plus one along y.
class Terrain {
 public:
  // Level, at z = 0.
  Terrain() = default;
  // Uneven, with grades of up to about 4 %.
  explicit Terrain(uint64_t seed);

  double HeightAt(const Eigen::Vector2d& position_m) const {
    return Profile(0, position_m.x()) + Profile(1, position_m.y());
  }

  // Rise over run along x and y, averaged over a car's length.
  Eigen::Vector2d SlopeAt(const Eigen::Vector2d& position_m) const;

 private:
  using Cubic = std::array<double, 4>;

  static constexpr int kKnots = 1024;
  static constexpr double kKnotSpacingM = 4;

  double Profile(int axis, double coordinate_m) const {
    // The offset, whole periods, makes truncation round down.
    const double index = coordinate_m / kKnotSpacingM + kKnots * 4096.0;
    const auto whole = static_cast<int64_t>(index);
    const Cubic& cubic = pieces_[axis * kKnots + (whole & (kKnots - 1))];
    const double t = index - whole;
    return cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3]));
  }

  // The B-spline between each two knots, as a polynomial: a lidar asks for the
  // height under most of its points.
  std::vector<Cubic> pieces_ = std::vector<Cubic>(2 * kKnots);
};

// What lines the road.
enum class Zone {
  kUrban,
  kSuburb,
  kOpenRoad,
  kTunnel,
  // A footpath between hedges, bushes and trees.
  kVegetatedPath,
  // Bare ground.
  kEmpty,
};

// The zone `station_m` along the road. Every 2 km hold town, suburb, open road
// and a tunnel, starting in town.
Zone ZoneAt(uint64_t seed, double station_m);

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_WORLD_TERRAIN_H_
