// A scan as a Gaussian mixture, and the cost of another scan's target under it.
// Equations are those of Haggag et al. 2022.

#ifndef MODULES_COMMON_RADAR_TARGETS_MIXTURE_H_
#define MODULES_COMMON_RADAR_TARGETS_MIXTURE_H_

#include <span>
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

  // For each target, the negative logarithm of eq. 3, with the gradient and
  // Hessian of its Max-Sum-Mixture residual. `sigma_scale` widens the targets'
  // own noise. The result lasts until the next call.
  std::span<Cost> PositionCosts(const Scan& scan,
                                const Eigen::Isometry2d& previous_from_current,
                                double sigma_scale);

 private:
  Cost MaxSumCost(const PackedGaussian& target, const MixtureSums& sums,
                  const Eigen::Vector2d& shift_m) const;

  std::vector<Component> components_;
  std::vector<ComponentBlock> blocks_;
  // Kept between calls, to save allocations.
  std::vector<ScratchBlock> scratch_;
  std::vector<PackedGaussian> moved_;
  std::vector<MixtureSums> sums_;
  std::vector<Cost> costs_;
};

}  // namespace odobench::radar_targets

#endif  // MODULES_COMMON_RADAR_TARGETS_MIXTURE_H_
