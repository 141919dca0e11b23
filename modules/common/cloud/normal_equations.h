// Least squares over a rigid motion: a translation, then a rotation vector.

#ifndef MODULES_COMMON_CLOUD_NORMAL_EQUATIONS_H_
#define MODULES_COMMON_CLOUD_NORMAL_EQUATIONS_H_

#include "Eigen/Core"

namespace odobench::cloud {

using Vector6d = Eigen::Matrix<double, 6, 1>;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

struct NormalEquations {
  void Add(const Vector6d& jacobian, double residual, double weight) {
    const Vector6d weighted = weight * jacobian;
    information.noalias() += weighted * jacobian.transpose();
    gradient += residual * weighted;
  }

  // J' W J and J' W r.
  Matrix6d information = Matrix6d::Zero();
  Vector6d gradient = Vector6d::Zero();
};

struct StepOptions {
  // A direction with less is degenerate. One residual of weight 1 along a
  // translation gives 1. Must be positive.
  double min_information = 1;
  // Levenberg and Marquardt's lambda.
  double damping = 0;
  bool translation_only = false;
};

struct Step {
  Vector6d change = Vector6d::Zero();
  // About how far `change` moves the points.
  double size_m = 0;
  int degenerate_directions = 0;
  // Of the least constrained direction.
  double weakest_information = 0;
};

// Minimises the residuals along the eigenvectors that they constrain, and
// follows `to_prediction` along the others. Rotations are weighed against
// translations by the residuals' typical lever arm, so the outcome does not
// depend on the scale of the scene.
Step SolveStep(const NormalEquations& equations, const Vector6d& to_prediction,
               const StepOptions& options);

}  // namespace odobench::cloud

#endif  // MODULES_COMMON_CLOUD_NORMAL_EQUATIONS_H_
