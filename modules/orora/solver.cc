#include "modules/orora/solver.h"

#include "modules/common/geometry.h"
#include "modules/orora/consistency_graph.h"
#include "modules/orora/cote.h"
#include "modules/orora/gnc_rotation.h"
#include "modules/orora/max_clique.h"

namespace odobench::orora {

using radar_features::Match;
using radar_features::Registration;

Registration Solve(const std::vector<Match>& matches,
                   const SolverOptions& options, StageTimes* stage_times) {
  const double tolerance_m = 2 * options.noise_bound_m();
  Registration result;
  Clique clique;
  {
    const ScopedStage stage(stage_times, "clique");
    clique = FindMaximumClique(BuildConsistencyGraph(matches, tolerance_m),
                               options.clique_work_limit());
  }
  result.diagnostics["clique"] = clique.members.size();
  result.diagnostics["clique_is_maximum"] = clique.is_maximum ? 1 : 0;
  if (clique.members.size() < 2) return result;

  const ScopedStage stage(stage_times, "pose");
  std::vector<Match> members;
  members.reserve(clique.members.size());
  for (const int index : clique.members) members.push_back(matches[index]);
  const RotationEstimate rotation =
      EstimateRotation(members, options.noise_bound_m(), options.rotation());
  const Eigen::Vector2d translation_m =
      EstimateTranslation(members, rotation.angle_rad, options.noise_bound_m(),
                          options.translation());
  result.previous_from_current =
      MakePlanarPose(translation_m.x(), translation_m.y(), rotation.angle_rad);
  result.diagnostics["iterations"] = rotation.iterations;

  // A clique alone proves no motion: a mirror image keeps all distances too.
  for (const int index : clique.members) {
    const Eigen::Vector2d residual_m =
        matches[index].previous.position_m -
        result.previous_from_current * matches[index].current.position_m;
    if (residual_m.norm() <= tolerance_m) result.inliers.push_back(index);
  }
  return result;
}

}  // namespace odobench::orora
