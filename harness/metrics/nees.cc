#include "harness/metrics/nees.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "Eigen/Cholesky"

namespace odobench::metrics {
namespace {

using Matrix6d = Eigen::Matrix<double, 6, 6>;
using Vector6d = Eigen::Matrix<double, 6, 1>;

// Places in `covariance.axes()`.
std::vector<int> ScoredRows(const StepCovariance& covariance, bool planar) {
  std::vector<int> rows;
  for (int row = 0; row < covariance.axes_size(); ++row) {
    const StepCovariance::Axis axis = covariance.axes(row);
    const bool in_plane = axis == StepCovariance::X ||
                          axis == StepCovariance::Y ||
                          axis == StepCovariance::YAW;
    if (planar ? in_plane : StepCovariance::Axis_IsValid(axis)) {
      rows.push_back(row);
    }
  }
  return rows;
}

// NaN unless the covariance is positive definite.
double SquaredMahalanobis(const MotionError& error,
                          const StepCovariance& covariance,
                          const std::vector<int>& rows) {
  const int size = covariance.axes_size();
  if (size > 6 || covariance.matrix_size() != size * size) return NAN;
  Vector6d by_axis;
  by_axis << error.translation_m, error.rotation_rad;
  // Unused rows keep no error and unit variance, and so add nothing.
  Vector6d residual = Vector6d::Zero();
  Matrix6d matrix = Matrix6d::Identity();
  for (const int row : rows) {
    residual[row] = by_axis[static_cast<int>(covariance.axes(row))];
    for (const int column : rows) {
      matrix(row, column) = covariance.matrix(row * size + column);
    }
  }
  const Eigen::LLT<Matrix6d> cholesky(matrix);
  if (cholesky.info() != Eigen::Success) return NAN;
  return cholesky.matrixL().solve(residual).squaredNorm();
}

}  // namespace

int AddNees(std::span<const PosePair> pairs,
            std::span<const Estimate> estimates, bool planar, Scores& scores,
            ScoreDetails& details) {
  details.mutable_nees()->Resize(pairs.size(), NAN);
  double sum = 0;
  int steps = 0;
  int unusable = 0;
  for (int i = 1; i < pairs.size(); ++i) {
    const StepCovariance& covariance =
        estimates[pairs[i].index].step_covariance();
    const std::vector<int> rows = ScoredRows(covariance, planar);
    if (rows.empty() || pairs[i].index != pairs[i - 1].index + 1) continue;
    const int dimension = rows.size();
    const MotionError error = ErrorBetween(pairs[i - 1], pairs[i]);
    const double nees = SquaredMahalanobis(error, covariance, rows) / dimension;
    if (!std::isfinite(nees)) {
      ++unusable;
      continue;
    }
    sum += nees;
    ++steps;
    details.set_nees(i, nees);
    details.set_nees_dimension(std::max(details.nees_dimension(), dimension));
  }
  if (steps > 0) scores.set_anees(sum / steps);
  return unusable;
}

}  // namespace odobench::metrics
