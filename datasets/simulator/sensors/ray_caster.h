#ifndef DATASETS_SIMULATOR_SENSORS_RAY_CASTER_H_
#define DATASETS_SIMULATOR_SENSORS_RAY_CASTER_H_

#include <array>
#include <vector>

#include "Eigen/Core"
#include "datasets/simulator/world/random.h"
#include "datasets/simulator/world/world.h"

namespace odobench::simulator {

inline constexpr int kMaxRays = 64;
using PerRay = std::array<float, kMaxRays>;

// Two or more rays in one plane, fired at once from one point.
struct Fan {
  Eigen::Vector3f Ray(int i) const { return {x[i], y[i], z[i]}; }

  Eigen::Vector3d origin_m;
  // After the caster's own time.
  float time_offset_s = 0;
  int size = 0;
  // Unit directions in the world.
  PerRay x, y, z;
};

struct Hits {
  PerRay range_m;
  // From 0 to 1, and 0 where the ray hit nothing.
  PerRay reflectivity;
};

// Casts the fans of one lidar sweep.
class RayCaster {
 public:
  // The sensor stays within `travel_m` of `centre_m` during the sweep.
  RayCaster(const World& world, double time_s, const Eigen::Vector3d& centre_m,
            float travel_m, float max_range_m);

  // Keeps the solids that Cast can hit with fans whose plane is within
  // `spread_rad` of this one's, and whose rays are within 90 degrees of its.
  void AimAt(const Fan& fan, float spread_rad);

  Hits Cast(const Fan& fan, Random& random) const;

 private:
  struct Target {
    Solid solid;
    // No ray reaches it sooner.
    float nearest_m;
  };

  void CastOnGround(const Fan& fan, Hits& hits) const;

  const Terrain& terrain_;
  float max_range_m_;
  // Both from near to far.
  std::vector<Target> targets_;
  std::vector<const Target*> aimed_at_;
};

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_SENSORS_RAY_CASTER_H_
