// The previous scan as a Gaussian mixture, and a target's cost under it.

#ifndef MODULES_GMM_EGO_MOTION_MIXTURE_H_
#define MODULES_GMM_EGO_MOTION_MIXTURE_H_

#include <vector>

#include "Eigen/Geometry"
#include "modules/common/radar_targets/targets.h"
#include "modules/gmm_ego_motion/gmm_options.pb.h"
#include "modules/gmm_ego_motion/mixture_kernel.h"
#include "modules/gmm_ego_motion/solver.h"

namespace odobench::gmm {

struct Component {
  double weight = 0;
  Eigen::Vector2d mean_m;
  Eigen::Matrix2d covariance_m2;
};

// Eq. 12: a conic ray ahead of the body. Its weights add up to w0.
std::vector<Component> OutlierCone(const GmmOptions::Outliers& options);

// Eq. 1, weighted by 1 - w0, and the outlier cone.
std::vector<Component> ScanComponents(const radar_targets::Scan& scan,
                                      const GmmOptions::Outliers& options);

class Mixture {
 public:
  // There is at least one component, and all weights are positive.
  explicit Mixture(std::vector<Component> components);

  // The negative logarithm of eq. 3, with the gradient and Hessian of its
  // Max-Sum-Mixture residual. `sigma_scale` widens the target's own noise.
  Cost PositionCost(const radar_targets::Target& target,
                    const Eigen::Isometry2d& previous_from_current,
                    double sigma_scale);

 private:
  std::vector<Component> components_;
  std::vector<ComponentBlock> blocks_;
  std::vector<ScratchBlock> scratch_;
};

}  // namespace odobench::gmm

#endif  // MODULES_GMM_EGO_MOTION_MIXTURE_H_
