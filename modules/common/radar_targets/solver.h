// Levenberg-Marquardt over a planar step or velocity: forward, left and yaw.

#ifndef MODULES_COMMON_RADAR_TARGETS_SOLVER_H_
#define MODULES_COMMON_RADAR_TARGETS_SOLVER_H_

#include <functional>

#include "Eigen/Core"

namespace odobench::radar_targets {

// A negative log-likelihood near one step. For residuals r with Jacobian J, the
// gradient is J^T r and the Hessian J^T J.
struct Cost {
  void Add(const Cost& other, double weight = 1) {
    value += weight * other.value;
    gradient += weight * other.gradient;
    hessian += weight * other.hessian;
  }

  double value = 0;
  Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
  Eigen::Matrix3d hessian = Eigen::Matrix3d::Zero();
};

struct Minimum {
  Eigen::Vector3d step;
  Cost cost;
  int iterations = 0;
};

// Stops when an iteration gains, or promises to gain, less than `tolerance`.
Minimum Minimize(const std::function<Cost(const Eigen::Vector3d&)>& cost_at,
                 const Eigen::Vector3d& initial_step, int max_iterations,
                 double tolerance);

}  // namespace odobench::radar_targets

#endif  // MODULES_COMMON_RADAR_TARGETS_SOLVER_H_
