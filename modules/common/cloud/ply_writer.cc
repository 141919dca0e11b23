#include "modules/common/cloud/ply_writer.h"

#include <bit>
#include <cerrno>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace odobench::cloud {
namespace {

static_assert(std::endian::native == std::endian::little);

// The comment pads the header to one length for every count.
std::string Header(int64_t num_points, const char* last_property) {
  const std::string count = absl::StrCat(num_points);
  return absl::StrFormat(
      "ply\nformat binary_little_endian 1.0\ncomment %-*s\nelement vertex %s\n"
      "property float x\nproperty float y\nproperty float z\n%send_header\n",
      static_cast<int>(32 - count.size()), "metres", count, last_property);
}

}  // namespace

std::string PlyWriter::Bytes(const MapPoints& map) {
  const int count = map.xyz_m_size() / 3;
  const bool has_intensity = !map.intensity().empty();
  std::string bytes =
      Header(count, has_intensity ? "property float intensity\n" : "");
  const auto append = [&](const float& first, size_t floats) {
    bytes.append(reinterpret_cast<const char*>(&first), floats * sizeof(float));
  };
  for (int i = 0; i < count; ++i) {
    append(map.xyz_m()[3 * i], 3);
    if (has_intensity) append(map.intensity()[i], 1);
  }
  return bytes;
}

absl::Status PlyWriter::Append(std::span<const Eigen::Vector3d> points_m,
                               uint8_t label) {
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
  file_.seekp(0);
  file_ << Header(num_points_, "property uchar label\n");
  file_.seekp(0, std::ios::end);
  file_.flush();
}

}  // namespace odobench::cloud
