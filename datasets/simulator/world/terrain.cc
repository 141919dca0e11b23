#include "datasets/simulator/world/terrain.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "datasets/simulator/world/random.h"
#include "modules/common/geometry.h"

namespace odobench::simulator {

Terrain::Terrain(uint64_t seed) {
  struct Wave {
    int cycles;
    double grade;
  };
  constexpr Wave kWaves[] = {{5, 0.014}, {17, 0.011}, {58, 0.005}};
  constexpr double kUnevennessM = 0.012;
  Random random(seed, "terrain");
  for (const int axis : {0, 1}) {
    std::array<double, kKnots> profile_m;
    for (double& knot_m : profile_m) knot_m = random.Normal(kUnevennessM);
    for (const Wave& wave : kWaves) {
      const double phase_rad = random.Uniform(0, 2 * kPi);
      const double step_rad = 2 * kPi * wave.cycles / kKnots;
      for (int i = 0; i < kKnots; ++i) {
        profile_m[i] += wave.grade * kKnotSpacingM / step_rad *
                        std::sin(phase_rad + i * step_rad);
      }
    }
    for (int i = 0; i < kKnots; ++i) {
      const auto knot = [&](int step) {
        return profile_m[(i + step) % kKnots];
      };
      pieces_[axis * kKnots + i] = {
          (knot(0) + 4 * knot(1) + knot(2)) / 6, (knot(2) - knot(0)) / 2,
          (knot(0) + knot(2)) / 2 - knot(1),
          (knot(3) - knot(0)) / 6 + (knot(1) - knot(2)) / 2};
    }
  }
}

Eigen::Vector2d Terrain::SlopeAt(const Eigen::Vector2d& position_m) const {
  constexpr double kRunM = 3;
  const auto slope = [&](int axis) {
    return (Profile(axis, position_m[axis] + kRunM / 2) -
            Profile(axis, position_m[axis] - kRunM / 2)) /
           kRunM;
  };
  return {slope(0), slope(1)};
}

Zone ZoneAt(uint64_t seed, double station_m) {
  constexpr double kCycleM = 2000;
  constexpr std::pair<double, Zone> kEnds[] = {
      {210, Zone::kUrban},   {500, Zone::kSuburb},    {950, Zone::kOpenRoad},
      {1100, Zone::kTunnel}, {1300, Zone::kOpenRoad}, {1750, Zone::kUrban}};
  station_m = std::max(station_m, 0.0);
  Random random(seed, "zones", static_cast<uint64_t>(station_m / kCycleM));
  for (const auto& [end_m, zone] : kEnds) {
    if (std::fmod(station_m, kCycleM) < end_m + random.Uniform(-25, 25)) {
      return zone;
    }
  }
  return Zone::kSuburb;
}

}  // namespace odobench::simulator
