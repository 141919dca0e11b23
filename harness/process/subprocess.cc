#include "harness/process/subprocess.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <limits>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "modules/api/status.h"

namespace odobench {
namespace {

// A `group` of 0 starts a new one.
absl::StatusOr<pid_t> Spawn(std::vector<std::string> words,
                            const Subprocess::Streams& streams, pid_t group) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  if (streams.input < 0) {
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null",
                                     O_RDONLY, 0);
  }
  for (const auto& [from, to] : {std::pair(streams.input, STDIN_FILENO),
                                 std::pair(streams.output, STDOUT_FILENO),
                                 std::pair(streams.errors, STDERR_FILENO)}) {
    if (from >= 0) posix_spawn_file_actions_adddup2(&files, from, to);
  }
  sigset_t restored;
  sigemptyset(&restored);
  sigaddset(&restored, SIGPIPE);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
  posix_spawnattr_setpgroup(&attributes, group);
  posix_spawnattr_setsigdefault(&attributes, &restored);

  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(),
                         [](std::string& word) { return word.data(); });
  pid_t pid = -1;
  const int error = posix_spawnp(&pid, pointers[0], &files, &attributes,
                                 pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) return absl::ErrnoToStatus(error, "cannot start " + words[0]);
  return pid;
}

void Reap(pid_t pid) {
  while (waitpid(pid, nullptr, 0) < 0 && errno == EINTR) {
  }
}

absl::Status DescribeEnding(int wait_status) {
  if (WIFSIGNALED(wait_status)) {
    return absl::AbortedError(
        absl::StrCat("was ended by signal ", WTERMSIG(wait_status), " (",
                     strsignal(WTERMSIG(wait_status)), ")"));
  }
  if (WEXITSTATUS(wait_status) == 0) return absl::OkStatus();
  return absl::AbortedError(
      absl::StrCat("exited with status ", WEXITSTATUS(wait_status)));
}

std::string Contents(const Descriptor& file) {
  std::string text(std::max<off_t>(0, lseek(file.get(), 0, SEEK_END)), '\0');
  text.resize(
      std::max<ssize_t>(0, pread(file.get(), text.data(), text.size(), 0)));
  return text;
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

absl::StatusOr<Pipe> MakePipe() {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) {
    return absl::ErrnoToStatus(errno, "cannot make a pipe");
  }
  return Pipe{Descriptor(ends[0]), Descriptor(ends[1])};
}

absl::StatusOr<std::unique_ptr<Subprocess>> Subprocess::Start(
    const std::vector<std::string>& words, const Streams& streams) {
  std::unique_ptr<Subprocess> process(new Subprocess);
  ASSIGN_OR_RETURN(Pipe lifeline, MakePipe());
  process->lifeline_ = std::move(lifeline.write_end);
  ASSIGN_OR_RETURN(
      process->guard_,
      Spawn({"/bin/sh", "-c", "trap '' HUP INT TERM; read -r _; kill -KILL 0"},
            {.input = lifeline.read_end.get()}, 0));
  ASSIGN_OR_RETURN(process->child_, Spawn(words, streams, process->guard_));
  return process;
}

Subprocess::~Subprocess() {
  if (guard_ < 0) return;
  killpg(guard_, SIGKILL);
  Reap(guard_);
  if (child_ < 0 || ending_) return;
  kill(child_, SIGKILL);  // It may have left the group.
  Reap(child_);
}

std::optional<absl::Status> Subprocess::Wait(double seconds) {
  const auto start = std::chrono::steady_clock::now();
  while (!ending_) {
    if (int status = 0; waitpid(child_, &status, WNOHANG) == child_) {
      ending_ = DescribeEnding(status);
    } else if (std::chrono::steady_clock::now() - start >=
               std::chrono::duration<double>(seconds)) {
      break;
    } else {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }
  return ending_;
}

absl::StatusOr<std::string> Capture(const std::vector<std::string>& words) {
  const Descriptor output(memfd_create("output", MFD_CLOEXEC));
  const Descriptor errors(memfd_create("errors", MFD_CLOEXEC));
  ASSIGN_OR_RETURN(const auto process,
                   Subprocess::Start(words, {.output = output.get(),
                                             .errors = errors.get()}));
  const absl::Status ending =
      *process->Wait(std::numeric_limits<double>::max());
  if (ending.ok()) return Contents(output);
  return absl::AbortedError(
      absl::StrCat(words[0], " ", ending.message(), ": ",
                   absl::StripAsciiWhitespace(Contents(errors))));
}

std::string ShellQuote(const std::string& word) {
  const bool plain = std::ranges::all_of(word, [](char letter) {
    return absl::ascii_isalnum(letter) || std::strchr("_-+=.,:/@%", letter);
  });
  if (plain && !word.empty()) return word;
  return "'" + absl::StrReplaceAll(word, {{"'", "'\\''"}}) + "'";
}

}  // namespace odobench
