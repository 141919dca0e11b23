#include "modules/r3o/orientation_graph.h"

#include <cmath>

#include "ceres/loss_function.h"
#include "ceres/problem.h"
#include "ceres/sized_cost_function.h"
#include "ceres/solver.h"

namespace odobench::r3o {
namespace {

class RotationCost : public ceres::SizedCostFunction<1, 1, 1> {
 public:
  // As eq. 18 is printed: Sigma is sigma itself, not its square.
  explicit RotationCost(const RotationFactor& factor)
      : yaw_rad_(factor.yaw_rad), weight_(1 / std::sqrt(factor.sigma_rad)) {}

  bool Evaluate(const double* const* orientations, double* residual,
                double** jacobians) const override {
    *residual = weight_ * (*orientations[1] - *orientations[0] - yaw_rad_);
    if (jacobians == nullptr) return true;
    if (jacobians[0] != nullptr) *jacobians[0] = -weight_;
    if (jacobians[1] != nullptr) *jacobians[1] = weight_;
    return true;
  }

 private:
  double yaw_rad_;
  double weight_;
};

}  // namespace

void OptimizeOrientations(const std::vector<RotationFactor>& factors,
                          double cauchy_scale,
                          std::vector<double>& orientations_rad) {
  ceres::Problem problem;
  problem.AddParameterBlock(orientations_rad.data(), 1);
  problem.SetParameterBlockConstant(orientations_rad.data());
  for (const RotationFactor& factor : factors) {
    problem.AddResidualBlock(
        new RotationCost(factor), new ceres::CauchyLoss(cauchy_scale),
        &orientations_rad[factor.from], &orientations_rad[factor.to]);
  }
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::DENSE_QR;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
}

}  // namespace odobench::r3o
