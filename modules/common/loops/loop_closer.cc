#include "modules/common/loops/loop_closer.h"

#include <utility>

namespace odobench::loops {
namespace {

// Of the fits between neighbouring maps: so much that they only mend a poor
// odometry, and so little that they replace all but the best.
constexpr double kMuchDistrust = 3;
constexpr double kLittleDistrust = 0.5;
constexpr double kClearlyCostlier = 1.33;

}  // namespace

std::optional<int> LoopCloser::Add(LocalMap map) {
  maps_.push_back(std::move(map));
  if (maps_.size() == 1) return std::nullopt;
  LocalMap& previous = maps_.end()[-2];
  chain_.Add(previous, maps_.back());
  if (!SearchLoops(track_, maps_, chain_.Edges(kMuchDistrust), scales_,
                   findings_))
    return std::nullopt;
  previous.Forget();
  return previous.anchor();
}

// Where the odometry and the fits differ a little, only the loops can tell
// which is right: its chain needs less bending to close them. Where they
// cannot, a method that states its covariances is believed.
GraphSolution LoopCloser::Solve(const std::vector<Edge>& loops) const {
  const double curl_rad_per_m = scales_.curl_rad / 100;
  std::vector<Edge> chain = chain_.Edges(kMuchDistrust);
  GraphSolution wary = SolveGraph(chain, loops, curl_rad_per_m);
  // The variances stay, so that the costs compare.
  for (const Edge& edge : chain_.Edges(kLittleDistrust))
    chain[edge.earlier].earlier_from_later = edge.earlier_from_later;
  GraphSolution bold = SolveGraph(chain, loops, curl_rad_per_m);
  if (bold.kept_loops != wary.kept_loops) return wary;
  if (track_.HasCovariances())
    return kClearlyCostlier * bold.cost < wary.cost ? bold : wary;
  return kClearlyCostlier * wary.cost < bold.cost ? wary : bold;
}

Revision LoopCloser::Close() const {
  std::vector<Edge> loops;
  std::vector<LoopClosure> closures;
  for (const Finding& finding : findings_) {
    if (!finding.is_confirmed || !finding.closure) continue;
    loops.push_back(finding.edge);
    closures.push_back(*finding.closure);
  }
  const GraphSolution solution = Solve(loops);

  Revision revision;
  for (const int i : solution.kept_loops) *revision.add_loops() = closures[i];
  std::vector<int> anchors;
  std::vector<Eigen::Isometry3d> world_from_anchor;
  for (int i = 0; i < maps_.size() && !revision.loops().empty(); ++i) {
    anchors.push_back(maps_[i].anchor());
    world_from_anchor.push_back(track_.PoseOf(anchors[0]) *
                                solution.first_from_node[i]);
  }
  for (Estimate& estimate : track_.Bent(anchors, world_from_anchor))
    *revision.add_trajectory() = std::move(estimate);
  return revision;
}

}  // namespace odobench::loops
