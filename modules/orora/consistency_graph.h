#ifndef MODULES_ORORA_CONSISTENCY_GRAPH_H_
#define MODULES_ORORA_CONSISTENCY_GRAPH_H_

#include <vector>

#include "modules/common/radar_features/keypoint.h"
#include "modules/orora/graph.h"

namespace odobench::orora {

// Joins two matches when they lie as far apart in one scan as in the other,
// within `tolerance_m`, as any two true matches do (section II-D).
Graph BuildConsistencyGraph(const std::vector<radar_features::Match>& matches,
                            double tolerance_m);

}  // namespace odobench::orora

#endif  // MODULES_ORORA_CONSISTENCY_GRAPH_H_
