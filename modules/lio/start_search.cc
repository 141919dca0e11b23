#include "modules/lio/start_search.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace odobench::lio {
namespace {

using Eigen::Vector3d;
using inertial::kPosition;
using inertial::kRotation;

// Enough to rank the starts, of which the wrong ones would never settle.
constexpr int kSearchIterations = 5;
constexpr size_t kSearchKeypoints = 400;
// Between starts, in voxels and in radians.
constexpr double kStartSpacing = 2;
constexpr double kStartSpacingRad = 0.12;
constexpr double kMaxStartsEachWay = 8;
// A less likely start must fit this many times as well to win.
constexpr double kStartMargin = 1.05;

}  // namespace

Motion FindStart(const Problem& problem, const Belief& prior,
                 const Eigen::Matrix3d& imu_from_body, double enough_merit) {
  // With their distances in sigmas.
  std::vector<std::pair<double, Vector>> changes = {{0, Vector::Zero()}};
  for (const int part : {kPosition, kRotation}) {
    const double spacing = part == kPosition
                               ? kStartSpacing * problem.map.voxel_size_m()
                               : kStartSpacingRad;
    for (int axis = 0; axis < 3; ++axis) {
      // Nothing rises or falls fast.
      if (part == kPosition && axis == 2) continue;
      const Vector3d way =
          prior.mean.state.world_from_imu.linear() * imu_from_body.col(axis);
      const Vector shared = prior.covariance.middleCols<3>(part) * way;
      const double variance = way.dot(shared.segment<3>(part));
      const int count =
          std::min(kMaxStartsEachWay,
                   2.5 * std::sqrt(std::abs(variance)) / spacing + 0.5);
      // With the velocity that the prior expects to go with it.
      for (int step = -count; step <= count; ++step) {
        if (step == 0) continue;
        changes.emplace_back(std::abs(step) * spacing / std::sqrt(variance),
                             step * spacing / variance * shared);
      }
    }
  }
  if (changes.size() == 1) return prior.mean;
  std::ranges::stable_sort(changes, {}, &std::pair<double, Vector>::first);

  Points few;
  const size_t stride = problem.keypoints.size() / kSearchKeypoints + 1;
  for (size_t i = 0; i < problem.keypoints.size(); i += stride)
    few.push_back(problem.keypoints[i]);
  LioOptions options = problem.options;
  options.set_min_support(options.min_support() / stride);
  options.set_max_iterations(
      std::min(options.max_iterations(), kSearchIterations));
  Motion best = prior.mean;
  double best_merit = 0;
  for (const auto& [sigmas, change] : changes) {
    const Registration fit =
        Register({few, problem.readings, problem.map, options,
                  problem.shared_errors, problem.was_open},
                 prior, prior.mean.Plus(change));
    if (fit.Merit() <= kStartMargin * best_merit) continue;
    best = fit.posterior.mean;
    best_merit = fit.Merit();
    if (best_merit >= enough_merit) break;
  }
  return best;
}

}  // namespace odobench::lio
