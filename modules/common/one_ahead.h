#ifndef MODULES_COMMON_ONE_AHEAD_H_
#define MODULES_COMMON_ONE_AHEAD_H_

#include <future>
#include <optional>
#include <utility>

namespace odobench {

// Overlaps two stages of a method: one job runs on another thread while the
// caller works on the result of the job before. Jobs run one at a time and in
// order, so they may share scratch memory, and results do not depend on the
// number of threads. Declare it after the members that its jobs use.
template <typename Result>
class OneAhead {
 public:
  explicit OneAhead(int threads) : overlap_(threads > 1) {}

  // Returns the result that is due: that of `job` itself on one thread, else
  // that of the job before, if any. `job` must own its input.
  template <typename Job>
  std::optional<Result> Push(Job job) {
    if (!overlap_) return job();
    std::optional<Result> due = Drain();
    running_ = std::async(std::launch::async, std::move(job));
    return due;
  }

  // Waits for the result that is still owed, if any.
  std::optional<Result> Drain() {
    if (!running_.valid()) return std::nullopt;
    return running_.get();
  }

 private:
  bool overlap_;
  std::future<Result> running_;
};

}  // namespace odobench

#endif  // MODULES_COMMON_ONE_AHEAD_H_
