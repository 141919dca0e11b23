#ifndef MODULES_ORORA_MAX_CLIQUE_H_
#define MODULES_ORORA_MAX_CLIQUE_H_

#include <cstdint>
#include <vector>

#include "modules/orora/graph.h"

namespace odobench::orora {

struct Clique {
  // Ascending.
  std::vector<int> members;
  // False when the work ran out before a larger clique was ruled out.
  bool is_maximum = true;
};

// A greedy clique, then branch and bound until it is proven the largest or
// `work_limit` words of the graph have been read.
Clique FindMaximumClique(const Graph& graph, int64_t work_limit);

}  // namespace odobench::orora

#endif  // MODULES_ORORA_MAX_CLIQUE_H_
