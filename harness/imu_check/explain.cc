#include "harness/imu_check/explain.h"

#include <algorithm>
#include <cmath>

#include "Eigen/Geometry"
#include "Eigen/SVD"
#include "modules/common/geometry.h"

namespace odobench::imu_check {
namespace {

using inertial::TurnPair;

constexpr size_t kFewestTurns = 12;
// An explanation leaves at most this share of the turns, and divides what the
// description leaves by the gain.
constexpr double kMostMisfit = 0.4;
constexpr double kLeastGain = 2;
constexpr double kLeastScaleError = 0.1;

// The linear fit to the turns' variation, as seen = scale * u * v' * felt.
struct FreeFit {
  // Their first columns are the axis of most turning.
  Eigen::Matrix3d u;
  Eigen::Matrix3d v;
  double scale = 1;
};

FreeFit FitFreely(std::span<const TurnPair> pairs) {
  Eigen::Vector3d mean_rad_per_s = Eigen::Vector3d::Zero();
  double total_s = 0;
  for (const TurnPair& pair : pairs) {
    mean_rad_per_s += pair.felt_rad;
    total_s += pair.duration_s;
  }
  mean_rad_per_s /= total_s;
  Eigen::Matrix3d cross = Eigen::Matrix3d::Zero();
  Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
  for (const TurnPair& pair : pairs) {
    const Eigen::Vector3d felt =
        pair.felt_rad - pair.duration_s * mean_rad_per_s;
    cross += pair.seen_rad * felt.transpose();
    spread += felt * felt.transpose();
  }
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(
      cross, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Eigen::Vector3d axis = svd.matrixV().col(0);
  const double felt_rad2 = axis.dot(spread * axis);
  return {svd.matrixU(), svd.matrixV(),
          felt_rad2 > 0 ? svd.singularValues()[0] / felt_rad2 : 1};
}

inertial::Misfit MisfitWith(const Comparison& comparison,
                            std::span<const TurnPair> pairs,
                            Eigen::Matrix3d seen_from_felt) {
  if (comparison.planar) seen_from_felt.topRows<2>().setZero();
  return MisfitOf(pairs, seen_from_felt);
}

// A value, and how far it departs from the description.
template <typename Value>
struct Choice {
  Value value;
  double complexity = 0;
};

// The matrices may be reflections.
std::vector<Choice<Eigen::Matrix3d>> Mountings(const Comparison& comparison,
                                               const FreeFit& fit) {
  const Eigen::Matrix3d& described = comparison.body_from_imu;
  std::vector<Choice<Eigen::Matrix3d>> choices = {{described}, {-described, 3}};
  const auto add = [&](const Eigen::Matrix3d& rotation, double complexity) {
    const double angle_rad =
        RotationLog(rotation * described.transpose()).norm();
    if (angle_rad < kLeastAngleRad) return;
    choices.push_back({rotation, complexity + angle_rad / 100});
    choices.push_back({-rotation, complexity + 3});
  };
  for (const Eigen::Matrix3d& turn : RightAngleTurns()) {
    add(described * turn, 1);
    add(turn, 1);
  }
  const Eigen::Vector3d felt_axis = described * fit.v.col(0);
  const Eigen::Vector3d normal = felt_axis.cross(fit.u.col(0));
  add(RotationExp(std::atan2(normal.norm(), felt_axis.dot(fit.u.col(0))) *
                  normal.normalized()) *
          described,
      1.5);
  const Eigen::Matrix3d free = fit.u * fit.v.transpose();
  if (!comparison.planar) add(free * free.determinant(), 2);
  return choices;
}

std::vector<Choice<double>> Scales(const FreeFit& fit) {
  std::vector<Choice<double>> choices = {
      {1}, {DegToRad(1), 1}, {RadToDeg(1), 1}};
  if (std::ranges::none_of(choices, [&](const Choice<double>& choice) {
        return std::abs(fit.scale / choice.value - 1) < kLeastScaleError;
      })) {
    choices.push_back({fit.scale, 2});
  }
  return choices;
}

void AddCandidates(const Comparison& comparison, const inertial::TurnLog& log,
                   int64_t offset_ns,
                   std::vector<Choice<Explanation>>& candidates) {
  const auto pairs = PairTurns(comparison.turns, log, offset_ns);
  if (pairs.size() < kFewestTurns) return;
  const FreeFit fit = FitFreely(pairs);
  // Of two offsets that fit a swing alike, the smaller.
  const double by_clock =
      offset_ns == 0 ? 0 : 1 + std::atan(std::abs(NsToSeconds(offset_ns))) / 10;
  for (const auto& [mounting, by_mounting] : Mountings(comparison, fit)) {
    for (const auto& [scale, by_scale] : Scales(fit)) {
      const Eigen::Matrix3d seen_from_felt = scale * mounting;
      Explanation explanation = {
          .offset_ns = offset_ns,
          .scale = scale,
          .is_mirrored = mounting.determinant() < 0,
          .misfit = MisfitWith(comparison, pairs, seen_from_felt)};
      if (explanation.misfit.share > kMostMisfit) continue;
      if (by_mounting > 0 && !explanation.is_mirrored) {
        explanation.correction =
            mounting * comparison.body_from_imu.transpose();
        const Eigen::Matrix3d quarter_turn =
            RotationExp(kPi / 2 * fit.u.col(0));
        explanation.has_open_angle =
            MisfitWith(comparison, pairs, quarter_turn * seen_from_felt).rad <
            kAsGood * explanation.misfit.rad;
      }
      candidates.push_back({explanation, by_clock + by_mounting + by_scale});
    }
  }
}

std::vector<inertial::ClockFit> FindClocks(const Comparison& comparison,
                                           const inertial::TurnLog& log,
                                           int64_t center_ns) {
  int64_t period_ns = kClockReachNs;
  for (const inertial::SeenTurn& turn : comparison.turns)
    period_ns = std::min(period_ns, turn.to_ns - turn.from_ns);
  return inertial::SearchClock(
      center_ns, kClockReachNs, std::max(period_ns / 2, SecondsToNs(0.025)),
      [&](int64_t offset_ns) -> double {
        const auto pairs = PairTurns(comparison.turns, log, offset_ns);
        if (pairs.size() < std::max(kFewestTurns, comparison.turns.size() / 3))
          return INFINITY;
        const FreeFit fit = FitFreely(pairs);
        return MisfitWith(comparison, pairs,
                          fit.scale * fit.u * fit.v.transpose())
            .share;
      });
}

}  // namespace

std::vector<Eigen::Matrix3d> RightAngleTurns() {
  std::vector<Eigen::Matrix3d> turns;
  const auto direction = [](int i) -> Eigen::Vector3d {
    return (i < 3 ? 1.0 : -1.0) * Eigen::Vector3d::Unit(i % 3);
  };
  for (int x = 0; x < 6; ++x) {
    for (int y = 0; y < 6; ++y) {
      if (x % 3 == y % 3) continue;
      turns.emplace_back() << direction(x), direction(y),
          direction(x).cross(direction(y));
    }
  }
  return turns;
}

inertial::Misfit MisfitAsDescribed(const Comparison& comparison,
                                   const inertial::TurnLog& log) {
  return MisfitWith(comparison, PairTurns(comparison.turns, log, 0),
                    comparison.body_from_imu);
}

std::optional<Explanation> Explain(const Comparison& comparison,
                                   const inertial::TurnLog& log,
                                   int64_t center_ns) {
  std::vector<Choice<Explanation>> candidates;
  AddCandidates(comparison, log, 0, candidates);
  for (const inertial::ClockFit& fit : FindClocks(comparison, log, center_ns)) {
    if (std::abs(NsToSeconds(fit.offset_ns)) > comparison.own_lag_s)
      AddCandidates(comparison, log, fit.offset_ns, candidates);
  }
  double least_share = INFINITY;
  for (const Choice<Explanation>& candidate : candidates)
    least_share = std::min(least_share, candidate.value.misfit.share);
  std::erase_if(candidates, [&](const Choice<Explanation>& candidate) {
    return candidate.value.misfit.share > kAsGood * least_share;
  });
  if (candidates.empty()) return std::nullopt;
  const Explanation& simplest =
      std::ranges::min_element(candidates, {}, &Choice<Explanation>::complexity)
          ->value;
  if (kLeastGain * simplest.misfit.share >
      MisfitAsDescribed(comparison, log).share)
    return std::nullopt;
  return simplest;
}

}  // namespace odobench::imu_check
