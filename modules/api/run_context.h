// What the caller offers a method besides frames. None of it changes estimates.

#ifndef MODULES_API_RUN_CONTEXT_H_
#define MODULES_API_RUN_CONTEXT_H_

#include <cstdint>
#include <filesystem>
#include <map>
#include <mutex>
#include <string>
#include <vector>

namespace odobench {

// CPU time spent in each named stage. Thread-safe.
class StageTimes {
 public:
  void Add(const std::string& stage, double cpu_s);
  std::map<std::string, double> CpuSecondsByStage() const;

 private:
  mutable std::mutex mutex_;
  std::map<std::string, double> cpu_s_;
};

// Adds the calling thread's CPU time to a stage while it lives. Do not nest.
class ScopedStage {
 public:
  // `times` may be null.
  ScopedStage(StageTimes* times, const char* stage);
  ScopedStage(const ScopedStage&) = delete;
  ScopedStage& operator=(const ScopedStage&) = delete;
  ~ScopedStage();

 private:
  StageTimes* times_;
  const char* stage_;
  double start_cpu_s_;
};

// CPU time that the calling thread has used.
double ThreadCpuSeconds();

struct RgbImage {
  int width = 0;
  int height = 0;
  // Row by row from the top, three bytes a pixel.
  std::vector<uint8_t> pixels;
};

// Takes drawings of what a method saw in chosen scans. Thread-safe.
class DebugSink {
 public:
  virtual ~DebugSink() = default;
  virtual bool Wants(int64_t scan_stamp_ns) const = 0;
  // `name` becomes part of a file name, as "matches" does.
  virtual void Add(int64_t scan_stamp_ns, const std::string& name,
                   const RgbImage& image) = 0;
};

struct RunContext {
  bool WantsDebugImages(int64_t scan_stamp_ns) const {
    return debug_sink != nullptr && debug_sink->Wants(scan_stamp_ns);
  }

  // The most threads that the method may keep busy.
  int threads = 1;
  // Where the method may leave files, such as a map. Empty means nowhere.
  std::filesystem::path output_folder;
  // Both may be null, and must outlive the method otherwise.
  StageTimes* stage_times = nullptr;
  DebugSink* debug_sink = nullptr;
};

}  // namespace odobench

#endif  // MODULES_API_RUN_CONTEXT_H_
