#ifndef HARNESS_RUN_WATCHDOG_H_
#define HARNESS_RUN_WATCHDOG_H_

#include <atomic>
#include <filesystem>
#include <thread>

#include "harness/experiment/run_spec.pb.h"

namespace odobench {

// A thread in a worker that keeps its progress file current, and ends the
// process with the reason on standard error once it passes a limit.
std::jthread StartWatchdog(const WorkerSettings& settings,
                           const std::filesystem::path& progress_file,
                           const std::atomic<int>& scans_done);

}  // namespace odobench

#endif  // HARNESS_RUN_WATCHDOG_H_
