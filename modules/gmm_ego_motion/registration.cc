#include "modules/gmm_ego_motion/registration.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "modules/common/radar_targets/mixture.h"
#include "modules/common/radar_targets/solver.h"
#include "modules/gmm_ego_motion/components.h"
#include "modules/gmm_ego_motion/doppler.h"

namespace odobench::gmm {
namespace {

using radar_targets::Cost;
using radar_targets::Minimum;
using radar_targets::Registration;
using radar_targets::ScanPair;

struct SigmaScales {
  double position = 1;
  double doppler = 1;
};

// Eqs. 8 and 14.
Cost CostOfProduct(const std::vector<Cost>& targets) {
  Cost total;
  for (const Cost& target : targets) total.Add(target);
  return total;
}

// Eqs. 7 and 13. Each target counts by its share of the summed likelihood.
Cost CostOfSum(const std::vector<Cost>& targets) {
  const double least = std::ranges::min(targets, {}, &Cost::value).value;
  Cost total;
  double likelihood = 0;
  for (const Cost& target : targets) {
    const double share = std::exp(least - target.value);
    total.Add(target, share);
    likelihood += share;
  }
  return {least - std::log(likelihood), total.gradient / likelihood,
          total.hessian / likelihood};
}

// Makes the solver leave the step to the left alone.
void HoldSidewaysStep(Cost& cost) {
  cost.gradient.y() = 0;
  cost.hessian.row(1).setZero();
  cost.hessian.col(1) = Eigen::Vector3d::UnitY();
}

Eigen::Vector3d InitialStep(const ScanPair& pair, const GmmOptions& options) {
  Eigen::Vector3d step = pair.initial_step;
  if (options.degrees_of_freedom() == 2) step.y() = 0;
  // The paper has the sensor remove moving targets. Where it does not, traffic
  // at the vehicle's own speed makes a local minimum at zero.
  if (options.doppler().enabled() && !pair.current.front().classified) {
    step.x() =
        radar_targets::MedianForwardSpeed(pair.current) * pair.interval_s;
  }
  return step;
}

class Objective {
 public:
  Objective(const ScanPair& pair, const GmmOptions& options)
      : pair_(pair),
        options_(options),
        mixture_(ScanComponents(pair.previous, options.outliers())),
        target_costs_(pair.current.size()) {}

  Minimum MinimizeFrom(const Eigen::Vector3d& initial_step, SigmaScales scales,
                       int max_iterations) {
    return radar_targets::Minimize(
        [&](const Eigen::Vector3d& step) { return CostAt(step, scales); },
        initial_step, max_iterations, options_.tolerance());
  }

 private:
  Cost CostAt(const Eigen::Vector3d& step, SigmaScales scales) {
    const Eigen::Isometry2d pose = radar_targets::PoseOfStep(step);
    for (size_t i = 0; i < pair_.current.size(); ++i) {
      const radar_targets::Target& target = pair_.current[i];
      target_costs_[i] = mixture_.PositionCost(target, pose, scales.position);
      if (options_.doppler().enabled()) {
        target_costs_[i].Add(DopplerCost(target, pair_, step, scales.doppler,
                                         options_.doppler()));
      }
    }
    Cost total = options_.objective() == GmmOptions::PRODUCT
                     ? CostOfProduct(target_costs_)
                     : CostOfSum(target_costs_);
    if (options_.degrees_of_freedom() == 2) HoldSidewaysStep(total);
    return total;
  }

  const ScanPair& pair_;
  const GmmOptions& options_;
  radar_targets::Mixture mixture_;
  std::vector<Cost> target_costs_;
};

}  // namespace

std::optional<Registration> RegisterScans(const ScanPair& pair,
                                          const GmmOptions& options) {
  if (pair.previous.empty() || pair.current.empty()) return std::nullopt;

  Objective objective(pair, options);

  Minimum coarse = {.step = InitialStep(pair, options)};
  if (const GmmOptions::WarmUp& warm_up = options.warm_up();
      warm_up.iterations() > 0) {
    coarse = objective.MinimizeFrom(
        coarse.step, {warm_up.position_scale(), warm_up.doppler_scale()},
        warm_up.iterations());
  }
  const Minimum fine =
      objective.MinimizeFrom(coarse.step, {}, options.max_iterations());

  const std::optional<Eigen::Matrix3d> covariance =
      radar_targets::InvertIfPositiveDefinite(fine.cost.hessian);
  if (!covariance) return std::nullopt;
  return Registration{.step = fine.step,
                      .covariance = *covariance,
                      .has_sideways_step = options.degrees_of_freedom() == 3,
                      .iterations = coarse.iterations + fine.iterations};
}

}  // namespace odobench::gmm
