#ifndef DATASETS_SIMULATOR_WORLD_TERRAIN_H_
#define DATASETS_SIMULATOR_WORLD_TERRAIN_H_

#include <array>
#include <cstdint>

#include "Eigen/Core"
#include "datasets/simulator/world/spline.h"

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
  static constexpr int kKnots = 1024;
  static constexpr double kKnotSpacingM = 4;

  double Profile(int axis, double coordinate_m) const {
    // The offset, whole periods, makes truncation round down.
    const double index = coordinate_m / kKnotSpacingM + kKnots * 4096.0;
    const auto whole = static_cast<int64_t>(index);
    const auto knot = [&](int step) -> double {
      return knots_m_[axis][(whole + step) & (kKnots - 1)];
    };
    return CubicBlend(knot(-1), knot(0), knot(1), knot(2), index - whole);
  }

  std::array<std::array<float, kKnots>, 2> knots_m_ = {};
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
