#include "modules/common/cloud/normal_equations.h"

#include <cmath>

#include "Eigen/Eigenvalues"

namespace odobench::cloud {
namespace {

double LeverArmM(const Matrix6d& information) {
  const double translation = information.diagonal().head<3>().sum();
  const double rotation = information.diagonal().tail<3>().sum();
  return translation > 0 && rotation > 0 ? std::sqrt(rotation / translation)
                                         : 1;
}

}  // namespace

Step SolveStep(const NormalEquations& equations, const Vector6d& to_prediction,
               const StepOptions& options) {
  Vector6d to_metres = Vector6d::Ones();
  to_metres.tail<3>() *= LeverArmM(equations.information);
  Vector6d from_metres = to_metres.cwiseInverse();
  if (options.translation_only) from_metres.tail<3>().setZero();
  Matrix6d information = from_metres.asDiagonal() * equations.information *
                         from_metres.asDiagonal();
  if (options.translation_only) {
    // As if the rotation were well measured, and right already.
    information.diagonal().tail<3>().setConstant(information.trace() +
                                                 options.min_information);
  }
  const Vector6d gradient = from_metres.cwiseProduct(equations.gradient);

  const Eigen::SelfAdjointEigenSolver<Matrix6d> solver(information);
  Step step = {.weakest_information = solver.eigenvalues()[0]};
  Vector6d change_m = Vector6d::Zero();
  for (int i = 0; i < 6; ++i) {
    const Vector6d direction = solver.eigenvectors().col(i);
    const double eigenvalue = solver.eigenvalues()[i];
    if (eigenvalue >= options.min_information) {
      const double diagonal = direction.cwiseAbs2().dot(information.diagonal());
      change_m -= direction * direction.dot(gradient) /
                  (eigenvalue + options.damping * diagonal);
    } else {
      change_m +=
          direction * direction.dot(to_metres.cwiseProduct(to_prediction));
      ++step.degenerate_directions;
    }
  }
  step.change = from_metres.cwiseProduct(change_m);
  step.size_m = change_m.norm();
  return step;
}

}  // namespace odobench::cloud
