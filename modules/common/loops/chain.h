// The edges from each local map to the next: the odometry's motion, fused with
// the two maps' registration. How far these disagree over the whole drive tells
// how good the odometry is.

#ifndef MODULES_COMMON_LOOPS_CHAIN_H_
#define MODULES_COMMON_LOOPS_CHAIN_H_

#include <optional>
#include <vector>

#include "modules/common/loops/local_map.h"
#include "modules/common/loops/pose_graph.h"
#include "modules/common/loops/track.h"

namespace odobench::loops {

class Chain {
 public:
  // `track` must outlive it.
  Chain(const Track& track, const Scales& scales)
      : track_(track), scales_(scales) {}

  void Add(const LocalMap& earlier, const LocalMap& later);

  // A registration's sigmas count `distrust` times. A disagreement within them
  // leaves the odometry as it is.
  std::vector<Edge> Edges(double distrust) const;

 private:
  struct Link {
    Edge odometry;
    double path_m = 0;
    // From the odometry to the registration, if there is one.
    std::optional<Axes> change;
    Axes fit_variances = Axes::Zero();
  };

  // The odometry's variances beyond what the registrations' explain.
  Axes Excess(double distrust) const;

  const Track& track_;
  Scales scales_;
  std::vector<Link> links_;
};

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_CHAIN_H_
