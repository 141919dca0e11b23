// How far a trajectory strays from where the scans themselves lead.
//
// Each second's view is registered to the one before, and the chain of these
// fits is the yardstick. Corrections add up with their signs, so a slow bias
// shows and jitter cancels. A view is one scan, or as many as Doppler
// can join, of one sensor. So the views are the same for every method.

#ifndef MODULES_COMMON_LOOPS_MISFIT_METER_H_
#define MODULES_COMMON_LOOPS_MISFIT_METER_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "Eigen/Geometry"
#include "modules/common/loops/local_map.h"
#include "modules/common/loops/scan.h"
#include "modules/common/loops/track.h"

namespace odobench::loops {

// Sums over the spans that end at one view.
struct Misfit {
  // Between the ends that the trajectory and the scans give.
  double distance_m = 0;
  // By the scans.
  double path_m = 0;
};

class MisfitMeter {
 public:
  // `track` must outlive it.
  MisfitMeter(const Track& track, const Sensor& sensor);

  bool WantsPoints(int index) const;
  // For every scan of the track, in order.
  void Add(int index, const Scan& scan);
  // Empty if the scans hardly moved.
  std::vector<Misfit> Finish();

 private:
  bool StartsView(int index) const;
  bool HasVelocity(int index) const;
  Eigen::Isometry3d StepTo(int index, const Scan& scan);
  void EndView();
  Misfit MisfitOfLastView() const;

  const Track& track_;
  const Scales scales_;
  const Eigen::Vector3d sensor_position_m_;

  // The last that Doppler gave.
  Eigen::Vector3d velocity_m_per_s_ = Eigen::Vector3d::Zero();
  std::optional<int64_t> velocity_stamp_ns_;

  // A view's frame is the body at its first scan.
  VoxelMeans voxels_;
  Eigen::Isometry3d view_from_body_ = Eigen::Isometry3d::Identity();
  std::optional<LocalMap> previous_;
  Eigen::Isometry3d previous_from_view_ = Eigen::Isometry3d::Identity();

  // Each view's first scan, and its pose by the scans.
  std::vector<int> firsts_;
  Track yardstick_;
  std::vector<Misfit> misfits_;
};

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_MISFIT_METER_H_
