#include "modules/common/loops/chain.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::loops {
namespace {

// Beyond its doubt, the most by which an odometry errs from one map to the
// next.
constexpr double kMostSlipM = 5;

std::optional<Eigen::Isometry3d> Refit(const LocalMap& earlier,
                                       const LocalMap& later, const Edge& edge,
                                       const Scales& scales) {
  std::optional<Match> match = MatchMaps(
      earlier, later,
      std::array{YawBetween(earlier, later, edge.earlier_from_later)}, scales);
  // The odometry may have missed a turn.
  if (!match) {
    match = MatchMaps(earlier, later,
                      earlier.place.Compare(later.place).yaws_rad, scales);
    if (match && !match->is_beyond_doubt) return std::nullopt;
  }
  if (!match || (match->earlier_from_later.translation() -
                 edge.earlier_from_later.translation())
                        .norm() > kMostSlipM + 3 * std::sqrt(edge.variance_m2))
    return std::nullopt;
  return match->earlier_from_later;
}

// Fuses the translations of all edges, or their rotations.
class Fusion {
 public:
  // `squares` are of the odometry's differences from the registrations.
  Fusion(std::vector<double> squares, double fit_sigma)
      : fit_variance_(fit_sigma * fit_sigma) {
    if (squares.empty()) return;
    // The upper quartile is near the mean, and blind to a few gross errors.
    excess_ = std::max(0.0, Quantile(std::move(squares), 0.75) - fit_variance_);
  }

  // Updates the odometry's variance, and returns the registration's share.
  double Fuse(const std::optional<double>& square, double& variance) const {
    variance += excess_;
    if (!square) return 0;
    // Far beyond both sigmas, the odometry has slipped without saying so.
    variance = std::max(variance, *square - 9 * fit_variance_);
    const double share = variance / (variance + fit_variance_);
    variance *= 1 - share;
    return share;
  }

 private:
  double fit_variance_;
  double excess_ = 0;
};

}  // namespace

std::vector<Edge> ChainOf(const Track& track, const std::vector<LocalMap>& maps,
                          const Scales& scales) {
  std::vector<Edge> chain;
  // The translation and the rotation that lead to the registration.
  std::vector<std::optional<std::array<Eigen::Vector3d, 2>>> changes;
  std::vector<double> squares_m2;
  std::vector<double> squares_rad2;
  for (int i = 0; i + 1 < maps.size(); ++i) {
    Edge& edge = chain.emplace_back(
        track.EdgeBetween(maps[i].anchor(), maps[i + 1].anchor()));
    edge.earlier = i;
    edge.later = i + 1;
    changes.emplace_back();
    const auto fit = Refit(maps[i], maps[i + 1], edge, scales);
    if (!fit) continue;
    const Eigen::Isometry3d change = edge.earlier_from_later.inverse() * *fit;
    changes[i] = {change.translation(), RotationLog(change.linear())};
    squares_m2.push_back((*changes[i])[0].squaredNorm());
    squares_rad2.push_back((*changes[i])[1].squaredNorm());
  }
  const Fusion translations(squares_m2, scales.fit_m);
  const Fusion rotations(squares_rad2, scales.fit_rad);
  for (int i = 0; i < chain.size(); ++i) {
    Edge& edge = chain[i];
    const auto square = [&](int part) {
      return changes[i] ? std::optional((*changes[i])[part].squaredNorm())
                        : std::nullopt;
    };
    const double shift_share = translations.Fuse(square(0), edge.variance_m2);
    const double turn_share = rotations.Fuse(square(1), edge.variance_rad2);
    if (changes[i]) {
      edge.earlier_from_later.translate(shift_share * (*changes[i])[0])
          .rotate(RotationExp(turn_share * (*changes[i])[1]));
    }
    const double hundreds_of_m =
        std::max(1.0, track.PathM(maps[i].anchor(), maps[i + 1].anchor())) /
        100;
    edge.variance_m2 += hundreds_of_m * scales.drift_m * scales.drift_m;
    edge.variance_rad2 += hundreds_of_m * scales.drift_rad * scales.drift_rad;
  }
  return chain;
}

}  // namespace odobench::loops
