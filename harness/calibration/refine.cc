#include "harness/calibration/refine.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "Eigen/LU"
#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::calibration {
namespace {

using Square = Eigen::Matrix<double, kUnknowns, kUnknowns>;

constexpr int kMostSteps = 25;
constexpr double kCauchyScale = 3;
constexpr double kScaleError = 0.01;
constexpr int kBlocks = 10;

struct Term {
  Twist residual;
  Eigen::Matrix<double, 6, kUnknowns> jacobian;
  // The clock's column again, from the estimate and so with other noise.
  Twist estimated_slope;
  // What kScaleError would add to the residual.
  Twist scale_error;
};

std::optional<Term> Linearize(const Problem& problem, const Window& window,
                              const Solution& at) {
  const Eigen::Matrix3d rotation = at.true_body_from_body.linear();
  const Eigen::Vector3d travel_m = rotation * window.estimated.head<3>();
  const Eigen::Vector3d turn_rad = rotation * window.estimated.tail<3>();
  const auto actual = [&](double later_s) {
    std::optional<Twist> twist =
        TwistOver(problem.truth, window, at.clock_offset_s + later_s);
    if (twist && problem.positions_only) {
      const double length_m = twist->head<3>().norm();
      *twist << length_m * travel_m.normalized(), turn_rad;
    }
    return twist;
  };
  const std::optional<Twist> before = actual(-kSlopeStepS);
  const std::optional<Twist> now = actual(0);
  const std::optional<Twist> after = actual(kSlopeStepS);
  if (!before || !now || !after) return std::nullopt;

  const Eigen::Matrix3d swing =
      Eigen::Matrix3d::Identity() - RotationExp(turn_rad);
  Term term;
  term.residual << travel_m + swing * at.true_body_from_body.translation(),
      turn_rad;
  term.residual -= *now;
  term.jacobian.col(kClock) = (*before - *after) / (2 * kSlopeStepS);
  term.jacobian.middleCols<3>(kRoll) << -Skew(travel_m) * rotation,
      -Skew(turn_rad) * rotation;
  term.jacobian.middleCols<3>(kX) << swing, Eigen::Matrix3d::Zero();
  term.estimated_slope << -rotation * window.slope_per_s.head<3>(),
      -rotation * window.slope_per_s.tail<3>();
  term.scale_error << kScaleError * travel_m, Eigen::Vector3d::Zero();
  return term;
}

// The standard deviation of each row of the residuals, from its median size.
Twist Spreads(const std::vector<Term>& terms) {
  Twist spreads;
  std::vector<double> sizes(terms.size());
  for (int row = 0; row < spreads.size(); ++row) {
    for (size_t i = 0; i < terms.size(); ++i)
      sizes[i] = std::abs(terms[i].residual[row]);
    spreads[row] = 1.48 * Median(sizes) + (row < 3 ? kFinestM : kFinestRad);
  }
  return spreads;
}

struct Step {
  PerUnknown change;
  PerUnknown sigmas;
};

Step Solve(const std::vector<Term>& terms, const PerUnknown& is_free,
           double overlap) {
  const Twist spreads = Spreads(terms);
  // Bounds what the motion leaves open: to a second, a radian and ten metres.
  Square information = PerUnknown(1, 1, 1, 1, 0.01, 0.01, 0.01).asDiagonal();
  Eigen::Matrix<double, kUnknowns, kBlocks> gradients;
  gradients.setZero();
  PerUnknown scale_gradient = PerUnknown::Zero();
  double shared_slopes = 1;
  for (size_t i = 0; i < terms.size(); ++i) {
    const Term& term = terms[i];
    const Twist weights = (spreads.array().square() +
                           (term.residual / kCauchyScale).array().square())
                              .inverse();
    const Eigen::Matrix<double, kUnknowns, 6> weighted =
        is_free.asDiagonal() * term.jacobian.transpose() * weights.asDiagonal();
    information += weighted * term.jacobian * is_free.asDiagonal();
    gradients.col(static_cast<int>(i * kBlocks / terms.size())) +=
        weighted * term.residual;
    scale_gradient += weighted * term.scale_error;
    shared_slopes += weighted.row(kClock).dot(term.estimated_slope);
  }
  // Noise has a slope too, but only what both trajectories share tells the
  // time.
  Square shared = information;
  shared(kClock, kClock) =
      std::clamp(shared_slopes, 1.0, information(kClock, kClock));
  const Square inverse = shared.inverse();
  // The sandwich estimate: how far each part of the drive pulls its own way.
  const PerUnknown scatter =
      (inverse * gradients).rowwise().squaredNorm() * kBlocks / (kBlocks - 1);
  const PerUnknown variances =
      scatter.cwiseMax(overlap * (inverse * information * inverse).diagonal()) +
      (inverse * scale_gradient).cwiseAbs2();
  return {-inverse * gradients.rowwise().sum(), variances.cwiseSqrt()};
}

}  // namespace

Solution Refine(const Problem& problem, std::bitset<kUnknowns> free,
                const Solution& start) {
  PerUnknown is_free;
  for (int unknown = 0; unknown < kUnknowns; ++unknown)
    is_free[unknown] = free[unknown];
  const double overlap = static_cast<double>(problem.windows.size()) /
                         CountDisjoint(problem.windows);
  Solution solution = start;
  for (int count = 0; count < kMostSteps; ++count) {
    std::vector<Term> terms;
    for (const Window& window : problem.windows) {
      if (const std::optional<Term> term = Linearize(problem, window, solution))
        terms.push_back(*term);
    }
    solution.sigmas.setConstant(INFINITY);
    if (terms.empty()) break;
    const Step step = Solve(terms, is_free, overlap);
    if (!step.change.allFinite()) break;
    solution.sigmas = step.sigmas;
    solution.clock_offset_s += std::clamp(step.change[kClock], -1.0, 1.0);
    solution.true_body_from_body.linear() *=
        RotationExp(step.change.segment<3>(kRoll));
    solution.true_body_from_body.translation() += step.change.segment<3>(kX);
    if ((step.change.array().abs() < 0.01 * step.sigmas.array()).all()) break;
  }
  return solution;
}

}  // namespace odobench::calibration
