#ifndef DATASETS_SIMULATOR_WORLD_ROAD_H_
#define DATASETS_SIMULATOR_WORLD_ROAD_H_

#include <vector>

#include "Eigen/Core"
#include "datasets/simulator/world/grid.h"
#include "datasets/simulator/world/motion.h"
#include "datasets/simulator/world/solid.h"

namespace odobench::simulator {

// A place on the ground, facing some way.
struct Spot {
  Spot Shifted(double ahead_m, double left_m) const {
    return {position_m + ahead_m * forward +
                left_m * Eigen::Vector2d(-forward.y(), forward.x()),
            forward};
  }

  Eigen::Vector2d position_m;
  Eigen::Vector2d forward;
};

// The lane that a motion drives in, carried straight on beyond both ends. A
// station is a distance along it from the start.
class Road {
 public:
  explicit Road(const Motion& motion);

  double first_station_m() const { return -kRunOutM; }
  double last_station_m() const { return points_m_.size() - 1.0 - kRunOutM; }

  Spot At(double station_m) const;
  // Where the body is at `time_s`.
  double StationAt(double time_s) const;

  // Whether the lane and the body keep `margin_m` away from the footprint.
  bool IsClearOf(const Solid& solid, double margin_m) const;
  // Whether the road passed this place before.
  bool IsRevisit(double station_m) const;

 private:
  static constexpr int kRunOutM = 160;

  struct Passage {
    Eigen::Vector2d position_m;
    double station_m;
  };

  // A metre apart.
  std::vector<Eigen::Vector2d> points_m_;
  std::vector<double> station_by_time_m_;
  Grid<Passage> passages_;
};

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_WORLD_ROAD_H_
