#ifndef MODULES_COMMON_LOOPS_LOOP_CLOSER_H_
#define MODULES_COMMON_LOOPS_LOOP_CLOSER_H_

#include <optional>
#include <vector>

#include "modules/api/odometry.pb.h"
#include "modules/common/loops/chain.h"
#include "modules/common/loops/local_map.h"
#include "modules/common/loops/loop_search.h"
#include "modules/common/loops/track.h"

namespace odobench::loops {

// Keeps one local map of each place and heading, and the loops to them.
class LoopCloser {
 public:
  // `track` must outlive it.
  LoopCloser(const Track& track, const Scales& scales)
      : track_(track), scales_(scales), chain_(track, scales) {}

  // Returns the anchor of a map that it forgot, as that showed nothing new.
  std::optional<int> Add(LocalMap map);

  // Gives the trajectory and the loops. Without a loop, the trajectory is the
  // track's own.
  Revision Close() const;

 private:
  GraphSolution Solve(const std::vector<Edge>& loops) const;

  const Track& track_;
  Scales scales_;
  std::vector<LocalMap> maps_;
  Chain chain_;
  std::vector<Finding> findings_;
};

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_LOOP_CLOSER_H_
