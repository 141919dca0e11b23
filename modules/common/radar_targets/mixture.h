// A scan as a Gaussian mixture, and the cost of another scan's target under it.
// Equations are those of Haggag et al. 2022.

#ifndef MODULES_COMMON_RADAR_TARGETS_MIXTURE_H_
#define MODULES_COMMON_RADAR_TARGETS_MIXTURE_H_

#include <vector>

#include "Eigen/Geometry"
#include "modules/common/radar_targets/mixture_kernel.h"
#include "modules/common/radar_targets/solver.h"
#include "modules/common/radar_targets/targets.h"

namespace odobench::radar_targets {

struct Component {
  double weight = 0;
  Eigen::Vector2d mean_m;
  Eigen::Matrix2d covariance_m2;
};

class Mixture {
 public:
  // There is at least one component, and all weights are positive.
  explicit Mixture(std::vector<Component> components);

  // The negative logarithm of eq. 3, with the gradient and Hessian of its
  // Max-Sum-Mixture residual. `sigma_scale` widens the target's own noise.
  Cost PositionCost(const Target& target,
                    const Eigen::Isometry2d& previous_from_current,
                    double sigma_scale);

 private:
  std::vector<Component> components_;
  std::vector<ComponentBlock> blocks_;
  std::vector<ScratchBlock> scratch_;
};

}  // namespace odobench::radar_targets

#endif  // MODULES_COMMON_RADAR_TARGETS_MIXTURE_H_
