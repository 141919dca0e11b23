// A method's online trajectory, with how far each stretch of it may be off.

#ifndef MODULES_COMMON_LOOPS_TRACK_H_
#define MODULES_COMMON_LOOPS_TRACK_H_

#include <cstdint>
#include <vector>

#include "Eigen/Geometry"
#include "modules/api/odometry.pb.h"
#include "modules/common/loops/pose_graph.h"

namespace odobench::loops {

class Track {
 public:
  explicit Track(bool planar) : planar_(planar) {}

  void Add(const Estimate& estimate);

  int size() const { return steps_.size(); }
  int64_t stamp_ns(int scan) const { return steps_[scan].stamp_ns; }
  Estimate::Status status(int scan) const { return steps_[scan].status; }
  // In the plane, if the track is planar.
  Eigen::Isometry3d PoseOf(int scan) const;
  Eigen::Isometry3d Between(int from, int to) const {
    return PoseOf(from).inverse() * PoseOf(to);
  }
  // Jitter while standing adds nothing.
  double PathM(int from, int to) const {
    return steps_[to].path_m - steps_[from].path_m;
  }
  // About how far the steps that the method doubts may have moved a scan.
  double DoubtM(int from, int to) const;
  bool HasCovariances() const {
    return !steps_.empty() && steps_.back().stated_rad2 > 0;
  }
  // With the variances that the method's statuses and covariances give.
  Edge EdgeBetween(int from, int to) const;

  // The trajectory with the scans `anchors` at the given poses, and the change
  // spread between them by path and doubt. Scans up to the first anchor
  // stay where they are, and without anchors all do.
  std::vector<Estimate> Bent(
      const std::vector<int>& anchors,
      const std::vector<Eigen::Isometry3d>& world_from_anchor) const;

 private:
  struct Step {
    int64_t stamp_ns = 0;
    Estimate::Status status = Estimate::TRACKED;
    Pose world_from_body;
    // All are sums from the start. Doubted steps err alike, so their sigmas
    // add.
    double path_m = 0;
    double doubt_m = 0;
    double doubt_rad = 0;
    double stated_m2 = 0;
    double stated_rad2 = 0;
  };

  bool planar_;
  std::vector<Step> steps_;
  // The scan from which the path is next measured.
  int milestone_ = 0;
};

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_TRACK_H_
