// Speed along a direction that no surface faces, as in a tunnel or on an open
// road. What registration cannot use still slides past: lamps, signs, foliage.

#ifndef MODULES_CT_LIDAR_SLIDE_H_
#define MODULES_CT_LIDAR_SLIDE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "Eigen/Core"
#include "modules/ct_lidar/ct_lidar_options.pb.h"
#include "modules/ct_lidar/motion.h"
#include "modules/ct_lidar/surface_map.h"
#include "modules/ct_lidar/sweep.h"

namespace odobench::ct_lidar {

struct ShiftSearch {
  // A unit vector.
  Eigen::Vector3d direction = Eigen::Vector3d::UnitX();
  // The most that is tried, each way.
  double reach_m = 0;
  // The shift that says that the sensor stood still.
  double standstill_m = 0;
  // The points' spacing.
  double voxel_size_m = 0;
};

// The shift that lays most `points` over `earlier` ones, unless none stands
// out. Points that also fit a standstill are passed over, as scan lines and
// vehicles that keep pace always do.
std::optional<double> FindShiftM(const std::vector<Eigen::Vector3d>& points,
                                 std::vector<Eigen::Vector3d> earlier,
                                 const ShiftSearch& search);

// Compares sweeps a few metres apart, and not a sweep with the map: a wrong
// speed smears the map until it agrees with that speed.
class SlideGauge {
 public:
  explicit SlideGauge(const MapOptions& options)
      : voxel_size_m_(options.voxel_size_m()) {}

  // Takes each registered sweep, with the direction in the world that
  // registration left open, if any. Now and then it corrects the belief.
  void Update(const Sweep& sweep, const SurfaceMap& map,
              const std::optional<Eigen::Vector3d>& open_direction,
              Belief& belief);

 private:
  struct Snapshot {
    int64_t stamp_ns = 0;
    Eigen::Vector3d position_m;
    // The points, in the world, that lie on no plane along the direction.
    std::vector<Eigen::Vector3d> details;
  };

  bool IsDue(const Snapshot& earlier, int64_t stamp_ns,
             const Belief& belief) const;
  // Returns how far the belief fell behind since `earlier`; 0 if unknown.
  double CorrectSpeed(const Snapshot& earlier, const Snapshot& now,
                      const Eigen::Vector3d& direction, Belief& belief) const;

  double voxel_size_m_;
  std::optional<Snapshot> earlier_;
  // The last one since `earlier_`.
  std::optional<Eigen::Vector3d> open_direction_;
};

}  // namespace odobench::ct_lidar

#endif  // MODULES_CT_LIDAR_SLIDE_H_
