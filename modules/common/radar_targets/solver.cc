#include "modules/common/radar_targets/solver.h"

#include "Eigen/LU"

namespace odobench::radar_targets {
namespace {

// Dampings are relative to the Hessian's diagonal: 1 about halves the update.
constexpr double kInitialDamping = 1e-5;
constexpr double kDampingFactor = 10;
constexpr double kMaxDamping = 1e5;

}  // namespace

Minimum Minimize(const std::function<Cost(const Eigen::Vector3d&)>& cost_at,
                 const Eigen::Vector3d& initial_step, int max_iterations,
                 double tolerance) {
  Minimum best = {initial_step, cost_at(initial_step)};
  double damping = kInitialDamping;
  while (best.iterations < max_iterations && damping <= kMaxDamping) {
    Eigen::Matrix3d damped = best.cost.hessian;
    damped.diagonal() *= 1 + damping;
    const Eigen::Vector3d update = -damped.inverse() * best.cost.gradient;
    if (!update.allFinite()) break;
    if (-update.dot(best.cost.gradient) / 2 < tolerance) {
      // Too small to go wrong, so not worth another evaluation.
      best.step += update;
      ++best.iterations;
      break;
    }
    const Cost trial = cost_at(best.step + update);
    const double gain = best.cost.value - trial.value;
    if (gain > 0) {
      best = {best.step + update, trial, best.iterations + 1};
      if (gain < tolerance) break;
      damping /= kDampingFactor;
    } else {
      damping = damping < 1 ? 1 : damping * kDampingFactor;
    }
  }
  return best;
}

}  // namespace odobench::radar_targets
