#ifndef HARNESS_RUN_DEBUG_IMAGES_H_
#define HARNESS_RUN_DEBUG_IMAGES_H_

#include <filesystem>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "harness/replay/schedule.h"
#include "modules/api/run_context.h"

namespace odobench {

// Saves the drawings of chosen scans as FOLDER/NUMBER-NAME.png.
class DebugImages : public DebugSink {
 public:
  DebugImages(std::filesystem::path folder, std::vector<FrameRange> ranges);

  // Call it before the method gets the scan.
  void Announce(int scan_index, int64_t stamp_ns);

  bool Wants(int64_t scan_stamp_ns) const override;
  void Add(int64_t scan_stamp_ns, const std::string& name,
           const RgbImage& image) override;

  // The first failure to write an image.
  absl::Status status() const;

 private:
  const std::filesystem::path folder_;
  const std::vector<FrameRange> ranges_;
  mutable std::mutex mutex_;
  std::map<int64_t, int> index_by_stamp_;
  absl::Status status_;
};

}  // namespace odobench

#endif  // HARNESS_RUN_DEBUG_IMAGES_H_
