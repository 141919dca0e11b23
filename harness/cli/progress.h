#ifndef HARNESS_CLI_PROGRESS_H_
#define HARNESS_CLI_PROGRESS_H_

#include <chrono>
#include <string>

namespace odobench {

// Shows progress and the time left on standard error: on a terminal in one line
// that is redrawn, and in a log as a line now and then.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  // Whether Update would show anything now.
  bool IsDue() const;
  void Update(double share_done, const std::string& text);

  // Prints a line that stays.
  void Say(const std::string& line) const;

 private:
  void EraseLine() const;

  const bool on_terminal_;
  const std::chrono::steady_clock::time_point start_;
  std::chrono::steady_clock::time_point last_update_;
};

// Such as "42 s", "7 min" or "3.2 h".
std::string RoughDuration(double seconds);

}  // namespace odobench

#endif  // HARNESS_CLI_PROGRESS_H_
