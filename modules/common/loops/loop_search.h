// Finds each new local map among the earlier ones.

#ifndef MODULES_COMMON_LOOPS_LOOP_SEARCH_H_
#define MODULES_COMMON_LOOPS_LOOP_SEARCH_H_

#include <optional>
#include <vector>

#include "modules/api/odometry.pb.h"
#include "modules/common/loops/local_map.h"
#include "modules/common/loops/pose_graph.h"
#include "modules/common/loops/track.h"

namespace odobench::loops {

struct Finding {
  Edge edge;
  // Between the nearest two sure scans. Maps that only look onto each other
  // have none, and serve to confirm others.
  std::optional<LoopClosure> closure;
  bool is_confirmed = false;
};

// Appends the findings of the last of `maps`, and confirms earlier ones that
// they agree with. `chain` joins all the maps. Returns whether the map before
// the last only repeats an older one.
bool SearchLoops(const Track& track, const std::vector<LocalMap>& maps,
                 const std::vector<Edge>& chain, const Scales& scales,
                 std::vector<Finding>& findings);

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_LOOP_SEARCH_H_
