#ifndef HARNESS_RUN_PROXY_H_
#define HARNESS_RUN_PROXY_H_

#include <vector>

#include "harness/replay/replay.h"
#include "modules/common/loops/misfit_meter.h"
#include "reports/store/stored_run.h"

namespace odobench {

// Adds to `run` the scores that need no truth, where there is enough to tell.
void RecordProxy(const std::vector<loops::Misfit>& misfits,
                 const ReplayOutcome& replay, StoredRun& run);

}  // namespace odobench

#endif  // HARNESS_RUN_PROXY_H_
