#include "modules/orora/cote.h"

#include <algorithm>
#include <limits>
#include <tuple>

#include "Eigen/Geometry"
#include "modules/common/geometry.h"

namespace odobench::orora {
namespace {

// Weighted sums over a set of values that grows and shrinks.
class Moments {
 public:
  // A negative weight takes the value out again.
  void Add(double value, double weight) {
    weight_ += weight;
    sum_ += weight * value;
    sum_of_squares_ += weight * value * value;
  }

  double Mean() const { return sum_ / weight_; }
  double SquaresAbout(double center) const {
    return sum_of_squares_ - 2 * center * sum_ + center * center * weight_;
  }

 private:
  double weight_ = 0;
  double sum_ = 0;
  double sum_of_squares_ = 0;
};

struct IntervalEnd {
  double position_m = 0;
  bool is_upper = false;
  int vote = 0;
};

std::vector<IntervalEnd> SortIntervalEnds(const std::vector<Vote>& votes) {
  std::vector<IntervalEnd> ends;
  ends.reserve(2 * votes.size());
  for (int i = 0; i < votes.size(); ++i) {
    ends.push_back({votes[i].value_m - votes[i].sigma_m, false, i});
    ends.push_back({votes[i].value_m + votes[i].sigma_m, true, i});
  }
  std::ranges::sort(ends, {}, [](const IntervalEnd& end) {
    return std::tuple(end.position_m, end.is_upper, end.vote);
  });
  return ends;
}

}  // namespace

Eigen::Vector2d AxisVariances(const Eigen::Vector2d& position_m,
                              const TranslationOptions& options) {
  const Eigen::Vector2d ray =
      position_m.isZero() ? Eigen::Vector2d::UnitX() : position_m.normalized();
  const Eigen::Vector2d radial = options.sigma_range_m() * ray;
  const Eigen::Vector2d azimuthal =
      DegToRad(options.sigma_azimuth_deg()) * position_m.reverse();
  return radial.cwiseAbs2() + azimuthal.cwiseAbs2();
}

double EstimateComponent(const std::vector<Vote>& votes,
                         bool weigh_inlier_cost) {
  Moments weighted;
  Moments unweighted;
  int members = 0;
  // Eq. 11's sum over the outliers is a constant minus this.
  double inlier_sigmas_m = 0;
  double best_cost = std::numeric_limits<double>::infinity();
  double best_m = 0;
  for (const IntervalEnd& end : SortIntervalEnds(votes)) {
    const Vote& vote = votes[end.vote];
    const int sign = end.is_upper ? -1 : 1;
    members += sign;
    inlier_sigmas_m += sign * vote.sigma_m;
    weighted.Add(vote.value_m, sign / (vote.sigma_m * vote.sigma_m));
    unweighted.Add(vote.value_m, sign);
    if (members == 0) continue;
    const double mean_m = weighted.Mean();
    const Moments& inliers = weigh_inlier_cost ? weighted : unweighted;
    const double cost = inliers.SquaresAbout(mean_m) - inlier_sigmas_m;
    if (cost < best_cost) {
      best_cost = cost;
      best_m = mean_m;
    }
  }
  return best_m;
}

Eigen::Vector2d EstimateTranslation(
    const std::vector<radar_features::Match>& matches, double rotation_rad,
    double noise_bound_m, const TranslationOptions& options) {
  // A millimetre: a keypoint at the sensor has no azimuthal uncertainty at all.
  constexpr double kLeastSigmaM = 1e-3;
  const Eigen::Matrix2d rotation = Eigen::Rotation2Dd(rotation_rad).matrix();
  std::vector<Vote> x_votes;
  std::vector<Vote> y_votes;
  for (const radar_features::Match& match : matches) {
    const Eigen::Vector2d& q = match.previous.position_m;
    const Eigen::Vector2d rotated_p = rotation * match.current.position_m;
    Eigen::Vector2d sigma_m = Eigen::Vector2d::Constant(noise_bound_m);
    if (options.anisotropic()) {
      sigma_m = (AxisVariances(q, options) + AxisVariances(rotated_p, options))
                    .cwiseSqrt()
                    .cwiseMax(kLeastSigmaM);
    }
    x_votes.push_back({q.x() - rotated_p.x(), sigma_m.x()});
    y_votes.push_back({q.y() - rotated_p.y(), sigma_m.y()});
  }
  return {EstimateComponent(x_votes, options.weigh_inlier_cost()),
          EstimateComponent(y_votes, options.weigh_inlier_cost())};
}

}  // namespace odobench::orora
