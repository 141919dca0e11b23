#include "modules/api/run_context.h"

#include <ctime>

namespace odobench {

void StageTimes::Add(const std::string& stage, double cpu_s) {
  const std::lock_guard lock(mutex_);
  cpu_s_[stage] += cpu_s;
}

std::map<std::string, double> StageTimes::CpuSecondsByStage() const {
  const std::lock_guard lock(mutex_);
  return cpu_s_;
}

ScopedStage::ScopedStage(StageTimes* times, const char* stage)
    : times_(times),
      stage_(stage),
      start_cpu_s_(times == nullptr ? 0 : ThreadCpuSeconds()) {}

ScopedStage::~ScopedStage() {
  if (times_ != nullptr) times_->Add(stage_, ThreadCpuSeconds() - start_cpu_s_);
}

double ThreadCpuSeconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

}  // namespace odobench
