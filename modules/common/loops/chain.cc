#include "modules/common/loops/chain.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "modules/common/loops/match.h"
#include "modules/common/statistics.h"

namespace odobench::loops {
namespace {

// Beyond its doubt, the most by which an odometry errs from one map to the
// next.
constexpr double kMostSlipM = 5;

std::optional<Match> Refit(const LocalMap& earlier, const LocalMap& later,
                           const Edge& edge, const Scales& scales) {
  std::optional<Match> match = MatchMaps(
      earlier, later,
      std::array{YawBetween(earlier, later, edge.earlier_from_later)}, scales);
  // The odometry may have missed a turn.
  if (!match) {
    match = MatchMaps(earlier, later,
                      earlier.place.Compare(later.place).yaws_rad, scales);
    if (match && !match->is_beyond_doubt) return std::nullopt;
  }
  const Eigen::Vector3d step_m = edge.earlier_from_later.translation();
  const double sigma_m =
      std::sqrt(edge.variance_m2 + edge.variance_rad2 * step_m.squaredNorm());
  if (!match || (match->earlier_from_later.translation() - step_m).norm() >
                    kMostSlipM + 3 * sigma_m)
    return std::nullopt;
  return match;
}

}  // namespace

void Chain::Add(const LocalMap& earlier, const LocalMap& later) {
  Link link = {track_.EdgeBetween(earlier.anchor(), later.anchor()),
               track_.PathM(earlier.anchor(), later.anchor())};
  link.odometry.earlier = links_.size();
  link.odometry.later = links_.size() + 1;
  if (const auto match = Refit(earlier, later, link.odometry, scales_)) {
    link.change = ChangeBetween(link.odometry.earlier_from_later,
                                match->earlier_from_later);
    link.fit_variances = match->variances;
  }
  links_.push_back(std::move(link));
}

Axes Chain::Excess(double distrust) const {
  Axes excess = Axes::Zero();
  for (int axis = 0; axis < excess.size(); ++axis) {
    std::vector<double> excesses;
    for (const Link& link : links_) {
      if (!link.change) continue;
      excesses.push_back(Square((*link.change)[axis]) -
                         Square(distrust) * link.fit_variances[axis]);
    }
    // The upper quartile is near the mean, and blind to a few gross errors.
    if (!excesses.empty())
      excess[axis] = std::max(0.0, Quantile(std::move(excesses), 0.75));
  }
  return excess;
}

std::vector<Edge> Chain::Edges(double distrust) const {
  const Axes excess = Excess(distrust);
  std::vector<Edge> edges;
  for (const Link& link : links_) {
    Edge& edge = edges.emplace_back(link.odometry);
    Eigen::Array<double, 6, 1> variances = excess;
    variances.head<3>() += edge.variance_m2;
    variances.tail<3>() += edge.variance_rad2;
    if (link.change) {
      const Eigen::Array<double, 6, 1> of_fit =
          Square(distrust) * link.fit_variances;
      // Far beyond both sigmas, the odometry has slipped without saying so.
      variances = variances.max(link.change->array().square() - 9 * of_fit);
      const Eigen::Array<double, 6, 1> shares =
          variances / (variances + of_fit);
      edge.earlier_from_later =
          Changed(edge.earlier_from_later, shares * link.change->array());
      variances *= 1 - shares;
    }
    const double hundreds_of_m = std::max(1.0, link.path_m) / 100;
    edge.variance_m2 = variances.head<3>().maxCoeff() +
                       hundreds_of_m * Square(scales_.drift_m);
    edge.variance_rad2 = variances.tail<3>().maxCoeff() +
                         hundreds_of_m * Square(scales_.drift_rad);
  }
  return edges;
}

}  // namespace odobench::loops
