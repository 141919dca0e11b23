#include "datasets/simulator/layouts/writing.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <system_error>

#include "absl/strings/str_format.h"
#include "datasets/io/file.h"
#include "datasets/io/png.h"
#include "modules/common/geometry.h"

namespace odobench::simulator {

Schedule::Schedule(const Motion& motion, double rate_hz, int64_t delay_us)
    : period_us_(std::llround(1e6 / rate_hz)),
      first_us_(period_us_ / 2 + delay_us),
      size_(std::max(0.0, (motion.duration_s * 1e6 - delay_us) / period_us_)) {}

absl::Status WriteLines(const std::filesystem::path& path, int count,
                        const std::function<std::string(int)>& line) {
  RETURN_IF_ERROR(MakeFolders(path.parent_path()));
  std::ofstream file(path);
  for (int i = 0; i < count && file; ++i) file << line(i) << '\n';
  file.close();
  if (file) return absl::OkStatus();
  return FileError(
      path, "cannot be written: ", std::generic_category().message(errno));
}

std::string MatrixRows(const Eigen::Isometry3d& pose, const char* separator) {
  std::string text;
  for (int i = 0; i < 12; ++i) {
    absl::StrAppendFormat(&text, "%s%.12e", i > 0 ? separator : "",
                          pose(i / 4, i % 4));
  }
  return text;
}

absl::Status WriteGreyPng(const std::filesystem::path& path, int width,
                          const std::string& pixels) {
  return WriteFile(path,
                   EncodePng(width, pixels.size() / width,
                             {reinterpret_cast<const uint8_t*>(pixels.data()),
                              pixels.size()}));
}

absl::Status WriteNavtechPng(const std::filesystem::path& path,
                             const PolarScan& scan,
                             const std::function<int64_t(int row)>& stamp_of) {
  constexpr int kCountsPerTurn = 5600;
  constexpr int kHeaderBytes = 11;
  const int num_bins = scan.num_range_bins();
  std::string pixels;
  pixels.reserve(scan.azimuth_rad_size() * (kHeaderBytes + num_bins));
  for (int row = 0; row < scan.azimuth_rad_size(); ++row) {
    const uint16_t count = std::lround(WrapAzimuth(-scan.azimuth_rad(row)) /
                                       (2 * kPi) * kCountsPerTurn);
    AppendLittleEndian(pixels, stamp_of(row), count, uint8_t{255});
    pixels.append(scan.power(), row * num_bins, num_bins);
  }
  return WriteGreyPng(path, kHeaderBytes + num_bins, pixels);
}

}  // namespace odobench::simulator
