#ifndef MODULES_ORORA_SOLVER_H_
#define MODULES_ORORA_SOLVER_H_

#include <vector>

#include "modules/api/run_context.h"
#include "modules/common/radar_features/registration.h"
#include "modules/orora/orora_options.pb.h"

namespace odobench::orora {

// The motion between two scans from matches that may be mostly wrong: maximum
// clique, then rotation, then translation (sections II-D to II-F).
radar_features::Registration Solve(
    const std::vector<radar_features::Match>& matches,
    const SolverOptions& options, StageTimes* stage_times = nullptr);

}  // namespace odobench::orora

#endif  // MODULES_ORORA_SOLVER_H_
