#include "harness/run/debug_images.h"

#include <utility>

#include "absl/strings/str_format.h"
#include "datasets/io/file.h"
#include "datasets/io/png.h"

namespace odobench {

DebugImages::DebugImages(std::filesystem::path folder,
                         std::vector<FrameRange> ranges)
    : folder_(std::move(folder)), ranges_(std::move(ranges)) {}

void DebugImages::Announce(int scan_index, int64_t stamp_ns) {
  const std::lock_guard lock(mutex_);
  for (const FrameRange& range : ranges_) {
    if (scan_index >= range.first && scan_index < range.end) {
      index_by_stamp_[stamp_ns] = scan_index;
    }
  }
}

bool DebugImages::Wants(int64_t scan_stamp_ns) const {
  const std::lock_guard lock(mutex_);
  return index_by_stamp_.contains(scan_stamp_ns);
}

void DebugImages::Add(int64_t scan_stamp_ns, const std::string& name,
                      const RgbImage& image) {
  const std::lock_guard lock(mutex_);
  const auto index = index_by_stamp_.find(scan_stamp_ns);
  if (index == index_by_stamp_.end()) return;
  status_.Update(
      WriteFile(folder_ / absl::StrFormat("%06d-%s.png", index->second, name),
                EncodePng(image)));
}

absl::Status DebugImages::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

}  // namespace odobench
