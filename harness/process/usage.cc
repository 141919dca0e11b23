#include "harness/process/usage.h"

#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <system_error>
#include <vector>

#include "absl/strings/ascii.h"

namespace odobench {
namespace {

constexpr double kMbPerKib = 1024 / 1e6;

// The value on the "key: value" line of a file in /proc; empty without one.
std::string ProcValue(const std::filesystem::path& path,
                      const std::string& key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(key)) {
      return std::string(
          absl::StripAsciiWhitespace(line.substr(line.find(':') + 1)));
    }
  }
  return "";
}

double StatusMb(const std::string& pid, const std::string& key) {
  return kMbPerKib *
         std::atof(ProcValue("/proc/" + pid + "/status", key).c_str());
}

rusage Usage(int who) {
  rusage usage{};
  getrusage(who, &usage);
  return usage;
}

}  // namespace

double ProcessCpuSeconds() {
  double seconds = 0;
  for (const rusage& usage : {Usage(RUSAGE_SELF), Usage(RUSAGE_CHILDREN)}) {
    for (const timeval& time : {usage.ru_utime, usage.ru_stime}) {
      seconds += time.tv_sec + 1e-6 * time.tv_usec;
    }
  }
  return seconds;
}

double PeakResidentMb() {
  // This process's own ru_maxrss would include its parent's size at the start.
  return StatusMb("self", "VmHWM") +
         kMbPerKib * Usage(RUSAGE_CHILDREN).ru_maxrss;
}

double TreeResidentMb() {
  std::map<std::string, std::vector<std::string>> children;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc", error), end;
       !error && entry != end; entry.increment(error)) {
    const std::string pid = entry->path().filename();
    if (absl::ascii_isdigit(pid.front())) {
      children[ProcValue(entry->path() / "status", "PPid")].push_back(pid);
    }
  }
  double resident_mb = 0;
  std::vector<std::string> tree = {std::to_string(getpid())};
  for (size_t i = 0; i < tree.size(); ++i) {
    resident_mb += StatusMb(tree[i], "VmRSS");
    if (auto family = children.extract(tree[i])) {
      tree.insert(tree.end(), family.mapped().begin(), family.mapped().end());
    }
  }
  return resident_mb;
}

void KeepFreedMemory() {
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
}

int AvailableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof(cores), &cores) == 0
             ? CPU_COUNT(&cores)
             : sysconf(_SC_NPROCESSORS_ONLN);
}

std::string ProcessorName() { return ProcValue("/proc/cpuinfo", "model name"); }

}  // namespace odobench
