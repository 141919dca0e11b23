#include "modules/common/cloud/ply_writer.h"

#include <bit>
#include <cerrno>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace odobench::cloud {

absl::Status PlyWriter::Append(std::span<const Eigen::Vector3d> points_m,
                               uint8_t label) {
  static_assert(std::endian::native == std::endian::little);
  if (!file_.is_open()) {
    std::error_code reported_by_open;
    std::filesystem::create_directories(path_.parent_path(), reported_by_open);
    file_.open(path_, std::ios::binary);
    WriteHeader();
  }
  for (const Eigen::Vector3d& point_m : points_m) {
    const Eigen::Vector3f rounded_m = point_m.cast<float>();
    file_.write(reinterpret_cast<const char*>(rounded_m.data()),
                sizeof(rounded_m));
    file_.put(static_cast<char>(label));
  }
  num_points_ += points_m.size();
  WriteHeader();
  if (file_) return absl::OkStatus();
  return absl::UnavailableError(absl::StrCat(
      path_.string(),
      ": cannot be written: ", std::generic_category().message(errno)));
}

void PlyWriter::WriteHeader() {
  // The comment pads the header to one length for every count.
  const std::string count = absl::StrCat(num_points_);
  file_.seekp(0);
  file_ << absl::StrFormat(
      "ply\nformat binary_little_endian 1.0\ncomment %-*s\nelement vertex %s\n"
      "property float x\nproperty float y\nproperty float z\n"
      "property uchar label\nend_header\n",
      static_cast<int>(32 - count.size()), "metres", count);
  file_.seekp(0, std::ios::end);
  file_.flush();
}

}  // namespace odobench::cloud
