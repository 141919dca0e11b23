#ifndef MODULES_RANSAC_SOLVER_H_
#define MODULES_RANSAC_SOLVER_H_

#include <cstdint>
#include <vector>

#include "modules/common/radar_features/registration.h"
#include "modules/ransac/motion_models.h"
#include "modules/ransac/ransac_options.pb.h"

namespace odobench::ransac {

// Fits `model` to random pairs of matches, then to the largest consensus found.
// The same `pair_number` and seed draw the same samples.
radar_features::Registration Solve(
    const std::vector<radar_features::Match>& matches,
    const SolverOptions& options, uint32_t pair_number, MotionModel& model);

}  // namespace odobench::ransac

#endif  // MODULES_RANSAC_SOLVER_H_
