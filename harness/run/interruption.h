#ifndef HARNESS_RUN_INTERRUPTION_H_
#define HARNESS_RUN_INTERRUPTION_H_

#include <csignal>
#include <map>

namespace odobench {

// Holds back Ctrl-C, SIGTERM and SIGHUP while it lives, so that workers can be
// stopped first. If one came, it ends the process when this is destroyed.
class DeferredInterruption {
 public:
  DeferredInterruption() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
      earlier_[number] =
          std::signal(number, [](int caught) { pending = caught; });
      // As under nohup.
      if (earlier_[number] == SIG_IGN) std::signal(number, SIG_IGN);
    }
  }
  DeferredInterruption(const DeferredInterruption&) = delete;
  DeferredInterruption& operator=(const DeferredInterruption&) = delete;
  ~DeferredInterruption() {
    for (const auto& [number, handler] : earlier_) std::signal(number, handler);
    if (Requested()) std::raise(pending);
  }

  static bool Requested() { return pending != 0; }

 private:
  static inline volatile std::sig_atomic_t pending = 0;
  std::map<int, sighandler_t> earlier_;
};

}  // namespace odobench

#endif  // HARNESS_RUN_INTERRUPTION_H_
