#ifndef MODULES_COMMON_LOOPS_POSE_GRAPH_H_
#define MODULES_COMMON_LOOPS_POSE_GRAPH_H_

#include <vector>

#include "Eigen/Geometry"

namespace odobench::loops {

// A measured motion between two nodes, with its variances about any axis.
struct Edge {
  int earlier = 0;
  int later = 0;
  Eigen::Isometry3d earlier_from_later = Eigen::Isometry3d::Identity();
  double variance_m2 = 0;
  double variance_rad2 = 0;
};

struct GraphSolution {
  std::vector<Eigen::Isometry3d> first_from_node;
  // Indices of the loops that the rest agrees with. The others have no effect.
  std::vector<int> kept_loops;
  // Half the sum of all squared sigmas that are left.
  double cost = 0;
};

// Edge n of `chain` joins nodes n and n + 1. With planar edges the solution is
// planar. The chain may have a steady curl, with the given sigma: what the
// loops show of it also straightens the drive outside them.
GraphSolution SolveGraph(const std::vector<Edge>& chain,
                         const std::vector<Edge>& loops,
                         double curl_rad_per_m = 0);

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_POSE_GRAPH_H_
