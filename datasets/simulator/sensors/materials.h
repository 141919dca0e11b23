#ifndef DATASETS_SIMULATOR_SENSORS_MATERIALS_H_
#define DATASETS_SIMULATOR_SENSORS_MATERIALS_H_

#include "datasets/simulator/world/solid.h"

namespace odobench::simulator {

struct Surface {
  // To a lidar, from 0 to 1.
  float reflectivity;
  // How far light gets in, on average; 0 when it stops at the surface.
  float free_path_m;

  // A radar sees scatterers this far apart, of log-normal cross-section.
  float spacing_m;
  float median_dbsm;
  float spread_db;
  // What a flat face adds when it is seen square on.
  float flash_db;
  // What an echo from behind the solid loses.
  float shadow_db;
};

inline const Surface& SurfaceOf(Material material) {
  static constexpr Surface kSurfaces[] = {
      /*kBuilding*/ {0.35, 0, 0.18, -6, 6, 14, 26},
      /*kConcrete*/ {0.35, 0, 0.4, -8, 6, 14, 12},
      /*kPaving*/ {0.25, 0, 1.0, -19, 5, 0, 0},
      /*kMetal*/ {0.6, 0, 0.8, 1, 5, 8, 2},
      /*kVehicle*/ {0.2, 0, 0.5, -1, 7, 14, 7},
      /*kWood*/ {0.3, 0, 0.8, -5, 4, 0, 2},
      /*kFoliage*/ {0.4, 0.35, 0.7, -13, 5, 0, 5},
      /*kGrass*/ {0.4, 0.6, 1.3, -21, 5, 0, 0},
  };
  return kSurfaces[static_cast<int>(material)];
}

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_SENSORS_MATERIALS_H_
