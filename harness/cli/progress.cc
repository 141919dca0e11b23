#include "harness/cli/progress.h"

#include <unistd.h>

#include <iostream>

#include "absl/strings/str_format.h"

namespace odobench {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kTerminalPeriod(500);
constexpr std::chrono::milliseconds kLogPeriod(10'000);

}  // namespace

Progress::Progress()
    : on_terminal_(isatty(STDERR_FILENO)),
      start_(Clock::now()),
      last_update_(start_) {}

Progress::~Progress() { EraseLine(); }

bool Progress::IsDue() const {
  return Clock::now() - last_update_ >=
         (on_terminal_ ? kTerminalPeriod : kLogPeriod);
}

void Progress::Update(double share_done, const std::string& text) {
  if (!IsDue()) return;
  last_update_ = Clock::now();
  const double elapsed_s =
      std::chrono::duration<double>(last_update_ - start_).count();
  EraseLine();
  std::cerr << absl::StrFormat("%3.0f %%  %s", 100 * share_done, text);
  if (share_done > 0) {
    std::cerr << ", about " << RoughDuration(elapsed_s * (1 / share_done - 1))
              << " left";
  }
  if (!on_terminal_) std::cerr << "\n";
}

void Progress::Say(const std::string& line) const {
  EraseLine();
  std::cerr << line << "\n";
}

void Progress::EraseLine() const {
  if (on_terminal_) std::cerr << "\r\033[K";
}

std::string RoughDuration(double seconds) {
  if (seconds < 100) return absl::StrFormat("%.0f s", seconds);
  if (seconds < 6000) return absl::StrFormat("%.0f min", seconds / 60);
  return absl::StrFormat("%.1f h", seconds / 3600);
}

}  // namespace odobench
