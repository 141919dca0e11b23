#include "datasets/simulator/world/props.h"

#include "Eigen/Geometry"

namespace odobench::simulator {

using enum Material;
using enum Shape;

bool Props::Add(const Spot& spot, Material material, const Extent& extent,
                Shape shape) {
  constexpr double kHeadroomM = 3.4;
  Solid solid{.shape = shape, .material = material, .texture = random_.Bits()};
  solid.centre_m << spot.position_m,
      terrain_.HeightAt(spot.position_m) + (extent.bottom_m + extent.top_m) / 2;
  solid.half_size_m << extent.length_m / 2, extent.width_m / 2,
      (extent.top_m - extent.bottom_m) / 2;
  solid.axis = spot.forward.cast<float>();
  if (material != kBuilding) {
    solid.slope = terrain_.SlopeAt(spot.position_m).cast<float>();
  }
  if (road_ != nullptr && extent.bottom_m < kHeadroomM &&
      !road_->IsClearOf(solid, material == kBuilding ? 4.5 : 1.5)) {
    return false;
  }
  solids_.push_back(solid);
  return true;
}

void Props::Building(const Spot& front, double length_m, double height_m) {
  const double depth_m = random_.Uniform(8, 15);
  const Spot askew = {front.position_m,
                      Eigen::Rotation2Dd(random_.Normal(0.02)) * front.forward};
  if (!Add(askew.Shifted(0, depth_m / 2), kBuilding,
           {length_m, depth_m, -2, height_m})) {
    return;
  }
  // Pilasters or bay windows, at the facade's own rhythm. Some have neither.
  if (random_.Chance(0.3)) return;
  const bool has_bays = random_.Chance(0.4);
  const double pitch_m = random_.Uniform(3.5, 7);
  const Extent relief = has_bays ? Extent{2, 1.2, -1, 0.6 * height_m}
                                 : Extent{0.6, 0.4, -1, height_m};
  for (double along_m = 1.2; along_m < length_m - 1; along_m += pitch_m) {
    Add(askew.Shifted(along_m - length_m / 2, 0), kConcrete, relief);
  }
}

void Props::Tree(const Spot& spot) {
  const double trunk_m = random_.Uniform(0.2, 0.6);
  const double crown_m = random_.Uniform(3, 7);
  const double fork_m = random_.Uniform(1.8, 3.8);
  if (!Add(spot, kWood, {trunk_m, trunk_m, -0.5, fork_m + crown_m / 2},
           kCylinder)) {
    return;
  }
  Add(spot, kFoliage, {crown_m, crown_m, fork_m, fork_m + 1.2 * crown_m},
      kEllipsoid);
}

void Props::Bush(const Spot& spot) {
  Add(spot, kFoliage,
      {random_.Uniform(1, 4), random_.Uniform(1, 3), -0.6,
       random_.Uniform(0.8, 3)},
      kEllipsoid);
}

void Props::LampPost(const Spot& spot) {
  if (Add(spot, kMetal, {0.18, 0.18, -0.5, 8}, kCylinder)) {
    Add(spot.Shifted(0, -0.8), kMetal, {0.25, 1.6, 7.9, 8.05});
  }
}

void Props::Sign(const Spot& spot) {
  const double size_m = random_.Uniform(0.6, 1.1);
  if (Add(spot, kMetal, {0.08, 0.08, -0.5, 2.2}, kCylinder)) {
    Add(spot, kMetal, {0.04, size_m, 2.2, 2.2 + size_m});
  }
}

void Props::Furniture(const Spot& spot) {
  const double size_m = random_.Uniform(0.2, 0.9);
  const double top_m = random_.Uniform(0.8, 1.5);
  Add(spot, kMetal, {size_m, 0.7 * size_m, -0.2, top_m},
      random_.Chance(0.5) ? kBox : kCylinder);
}

void Props::Vehicle(const Spot& spot, double bus_share) {
  if (random_.Chance(bus_share)) {
    Add(spot, kVehicle, {random_.Uniform(8, 11), 2.5, 0.3, 3.3});
  } else if (random_.Chance(0.15)) {
    Add(spot, kVehicle, {5.2, 2, 0.25, random_.Uniform(1.9, 2.6)});
  } else {
    const double length_m = random_.Uniform(3.8, 4.8);
    if (Add(spot, kVehicle, {length_m, 1.8, 0.2, 0.9})) {
      Add(spot.Shifted(-0.3, 0), kVehicle,
          {0.8 * length_m, 1.75, 0.25, random_.Uniform(1.4, 1.7)}, kEllipsoid);
    }
  }
}

void Props::Pedestrian(const Spot& spot) {
  Add(spot, kWood, {0.35, 0.5, 0, random_.Uniform(1.55, 1.9)}, kCylinder);
}

}  // namespace odobench::simulator
