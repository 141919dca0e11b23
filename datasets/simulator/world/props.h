// The things that stand beside a road, each built from a few solids.

#ifndef DATASETS_SIMULATOR_WORLD_PROPS_H_
#define DATASETS_SIMULATOR_WORLD_PROPS_H_

#include <vector>

#include "datasets/simulator/world/random.h"
#include "datasets/simulator/world/road.h"
#include "datasets/simulator/world/solid.h"
#include "datasets/simulator/world/terrain.h"

namespace odobench::simulator {

// Heights are above the ground.
struct Extent {
  double length_m;
  double width_m;
  double bottom_m;
  double top_m;
};

// Adds props to a list of solids. A prop's spot has the road on its right.
class Props {
 public:
  // Leaves out what would stand on `road`, unless that is null.
  Props(const Terrain& terrain, const Road* road, Random random,
        std::vector<Solid>& solids)
      : terrain_(terrain), road_(road), random_(random), solids_(solids) {}

  // False when the solid was left out.
  bool Add(const Spot& spot, Material material, const Extent& extent,
           Shape shape = Shape::kBox);

  // `front` is the middle of the facade.
  void Building(const Spot& front, double length_m, double height_m);
  void Tree(const Spot& spot);
  void Bush(const Spot& spot);
  void LampPost(const Spot& spot);
  void Sign(const Spot& spot);
  // A bin, a bollard or a cabinet.
  void Furniture(const Spot& spot);
  // A car, a van or a bus, centred on `spot`.
  void Vehicle(const Spot& spot, double bus_share);
  void Pedestrian(const Spot& spot);

  Random& random() { return random_; }

 private:
  const Terrain& terrain_;
  const Road* road_;
  Random random_;
  std::vector<Solid>& solids_;
};

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_WORLD_PROPS_H_
