#ifndef DATASETS_SIMULATOR_WORLD_TRAFFIC_H_
#define DATASETS_SIMULATOR_WORLD_TRAFFIC_H_

#include <cstdint>
#include <vector>

#include "datasets/simulator/world/motion.h"
#include "datasets/simulator/world/road.h"
#include "datasets/simulator/world/scenery.h"
#include "datasets/simulator/world/solid.h"

namespace odobench::simulator {

// A vehicle or pedestrian, present for `kMoverLifeS` from `start_s`.
struct Mover {
  double start_s = 0;
  // At `start_s`. For one that keeps pace, how far it is ahead of the body.
  double station_m = 0;
  double speed_m_per_s = 0;
  double left_m = 0;
  bool keeps_pace = false;
  bool is_pedestrian = false;
  uint64_t looks = 0;
};

inline constexpr double kMoverLifeS = 24;

// Oncoming vehicles, vehicles ahead and behind, and pedestrians, none of which
// meets the body. Sorted by `start_s`.
std::vector<Mover> PlanTraffic(uint64_t seed, const Motion& motion,
                               const Road& road, const Zoning& zone_at);

void AppendMover(const Mover& mover, const Terrain& terrain, const Road& road,
                 double time_s, std::vector<Solid>& solids);

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_WORLD_TRAFFIC_H_
