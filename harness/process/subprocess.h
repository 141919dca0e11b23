#ifndef HARNESS_PROCESS_SUBPROCESS_H_
#define HARNESS_PROCESS_SUBPROCESS_H_

#include <sys/types.h>

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"

namespace odobench {

// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept
      : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }

 private:
  int number_;
};

struct Pipe {
  Descriptor read_end;
  Descriptor write_end;
};

// Children inherit neither end unless it is passed to them.
absl::StatusOr<Pipe> MakePipe();

// A child in a process group of its own. The whole group dies with this object,
// and with this process however it ends: a guard in the group waits on a pipe
// that only this process holds open.
class Subprocess {
 public:
  // The child's standard streams. Left at -1, input is empty and the other two
  // are this process's own.
  struct Streams {
    int input = -1;
    int output = -1;
    int errors = -1;
  };

  // The first word is looked up in PATH.
  static absl::StatusOr<std::unique_ptr<Subprocess>> Start(
      const std::vector<std::string>& words, const Streams& streams);

  Subprocess(const Subprocess&) = delete;
  Subprocess& operator=(const Subprocess&) = delete;
  ~Subprocess();

  // How the child ended, if it does within `seconds`: OK for status 0, and
  // otherwise in words such as "was ended by signal 11 (Segmentation fault)".
  std::optional<absl::Status> Wait(double seconds);

 private:
  Subprocess() = default;

  Descriptor lifeline_;
  pid_t guard_ = -1;
  pid_t child_ = -1;
  std::optional<absl::Status> ending_;
};

// Runs a program to its end and returns its standard output. An error quotes
// its standard error.
absl::StatusOr<std::string> Capture(const std::vector<std::string>& words);

// `word` as a POSIX shell must be given it.
std::string ShellQuote(const std::string& word);

}  // namespace odobench

#endif  // HARNESS_PROCESS_SUBPROCESS_H_
