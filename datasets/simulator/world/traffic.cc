#include "datasets/simulator/world/traffic.h"

#include <optional>

#include "datasets/simulator/world/props.h"
#include "datasets/simulator/world/random.h"

namespace odobench::simulator {
namespace {

Spot SpotOf(const Mover& mover, const Road& road, double time_s) {
  double station_m =
      mover.station_m + mover.speed_m_per_s * (time_s - mover.start_s);
  if (mover.keeps_pace) {
    // It does what the body does, a moment sooner or later.
    station_m += road.StationAt(time_s + (mover.station_m > 0 ? 1 : -1));
  }
  return road.At(station_m).Shifted(0, mover.left_m);
}

bool MeetsBody(const Mover& mover, const Motion& motion, const Road& road) {
  std::vector<Solid> solids;
  for (int step = 0; step <= 10 * kMoverLifeS; ++step) {
    const double time_s = mover.start_s + 0.1 * step;
    if (time_s < 0 || time_s > motion.duration_s) continue;
    const Eigen::Isometry3d world_from_body = motion.world_from_body(time_s);
    solids.clear();
    AppendMover(mover, motion.terrain, road, time_s, solids);
    for (const double ahead_m : {0.0, 1.7, 3.4}) {
      const Eigen::Vector3d point_m =
          world_from_body * Eigen::Vector3d(ahead_m, 0, 0);
      if (solids.front().DistanceTo(point_m.head<2>()) < 1.2) return true;
    }
  }
  return false;
}

// One that is nearest to the body at about `time_s`.
std::optional<Mover> DrawMover(const Road& road, Zone zone, double time_s,
                               Random& random) {
  if (zone == Zone::kEmpty || zone == Zone::kVegetatedPath) return std::nullopt;
  const bool in_town = zone == Zone::kUrban || zone == Zone::kSuburb;
  Mover mover{.start_s = time_s - kMoverLifeS / 2, .looks = random.Bits()};
  const double kind = random.Uniform();
  if (kind < 0.08) {
    mover.keeps_pace = true;
    mover.station_m = random.Uniform(10, 30);
    mover.station_m *= random.Sign();
    mover.speed_m_per_s = random.Uniform(0, 0.02) * mover.station_m;
    return mover;
  }
  if (kind < 0.55) {
    mover.speed_m_per_s = (in_town ? -10 : -20) * random.Uniform(0.8, 1.2);
    mover.left_m = random.Uniform(3.1, 3.5);
  } else if (in_town) {
    mover.is_pedestrian = true;
    mover.speed_m_per_s = 1.4 * random.Sign();
    mover.left_m = random.Chance(0.5) ? 8.4 : -5.1;
  } else {
    return std::nullopt;
  }
  mover.station_m =
      road.StationAt(time_s) - mover.speed_m_per_s * kMoverLifeS / 2;
  return mover;
}

}  // namespace

std::vector<Mover> PlanTraffic(uint64_t seed, const Motion& motion,
                               const Road& road, const Zoning& zone_at) {
  Random random(seed, "traffic");
  std::vector<Mover> movers;
  double time_s = -5;
  while (time_s < motion.duration_s + 5) {
    const std::optional<Mover> mover =
        DrawMover(road, zone_at(road.StationAt(time_s)), time_s, random);
    if (mover && !MeetsBody(*mover, motion, road)) movers.push_back(*mover);
    time_s += random.Uniform(0.8, 3);
  }
  return movers;
}

void AppendMover(const Mover& mover, const Terrain& terrain, const Road& road,
                 double time_s, std::vector<Solid>& solids) {
  constexpr double kStepS = 0.05;
  const size_t first = solids.size();
  Props props(terrain, nullptr, Random(mover.looks), solids);
  if (mover.is_pedestrian) {
    props.Pedestrian(SpotOf(mover, road, time_s));
  } else {
    props.Vehicle(SpotOf(mover, road, time_s), /*bus_share=*/0.12);
  }
  const Eigen::Vector2d move_m =
      SpotOf(mover, road, time_s + kStepS).position_m -
      SpotOf(mover, road, time_s - kStepS).position_m;
  for (size_t i = first; i < solids.size(); ++i) {
    solids[i].velocity_m_per_s = (move_m / (2 * kStepS)).cast<float>();
  }
}

}  // namespace odobench::simulator
