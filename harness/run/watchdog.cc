#include "harness/run/watchdog.h"

#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <mutex>

#include "harness/process/usage.h"

namespace odobench {
namespace {

constexpr std::chrono::milliseconds kTick(100);
constexpr int kTicksPerReport = 5;

void Stop(const char* resource, double limit, const char* unit) {
  std::cerr << "\nover the " << resource << " limit of " << limit << " " << unit
            << std::endl;
  std::_Exit(EXIT_FAILURE);
}

}  // namespace

std::jthread StartWatchdog(const WorkerSettings& settings,
                           const std::filesystem::path& progress_file,
                           const std::atomic<int>& scans_done) {
  return std::jthread([=, &scans_done](const std::stop_token& stop) {
    const auto start = std::chrono::steady_clock::now();
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleeper;
    for (int tick = 1; !stop.stop_requested(); ++tick) {
      const std::chrono::duration<double> elapsed =
          std::chrono::steady_clock::now() - start;
      if (settings.time_limit_s() > 0 &&
          elapsed.count() > settings.time_limit_s()) {
        Stop("time", settings.time_limit_s(), "s");
      }
      if (settings.memory_limit_mb() > 0 &&
          TreeResidentMb() > settings.memory_limit_mb()) {
        Stop("memory", settings.memory_limit_mb(), "MB");
      }
      if (tick % kTicksPerReport == 0)
        std::ofstream(progress_file) << scans_done;
      sleeper.wait_for(lock, stop, kTick, [] { return false; });
    }
  });
}

}  // namespace odobench
