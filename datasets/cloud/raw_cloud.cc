#include "datasets/cloud/raw_cloud.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>
#include <span>

#include "absl/strings/ascii.h"
#include "datasets/io/limits.h"
#include "modules/api/status.h"

namespace odobench {
namespace {

template <typename Number>
void Unpack(const char* first, uint64_t stride, bool big_endian,
            std::span<double> values) {
  for (size_t i = 0; i < values.size(); ++i) {
    auto bytes =
        LoadLittleEndian<std::array<char, sizeof(Number)>>(first + i * stride);
    if (big_endian) std::ranges::reverse(bytes);
    values[i] = static_cast<double>(LoadLittleEndian<Number>(bytes.data()));
  }
}

decltype(&Unpack<float>) UnpackerFor(NumberType type) {
  if (type.kind == 'F') {
    return type.bytes == 4   ? &Unpack<float>
           : type.bytes == 8 ? &Unpack<double>
                             : nullptr;
  }
  if (type.kind != 'I' && type.kind != 'U') return nullptr;
  const bool is_signed = type.kind == 'I';
  switch (type.bytes) {
    case 1:
      return is_signed ? &Unpack<int8_t> : &Unpack<uint8_t>;
    case 2:
      return is_signed ? &Unpack<int16_t> : &Unpack<uint16_t>;
    case 4:
      return is_signed ? &Unpack<int32_t> : &Unpack<uint32_t>;
    case 8:
      return is_signed ? &Unpack<int64_t> : &Unpack<uint64_t>;
    default:
      return nullptr;
  }
}

bool Claims(const std::string& name, std::initializer_list<const char*> names,
            std::string& claimed) {
  if (claimed.empty() && std::ranges::count(names, name) > 0) claimed = name;
  return !claimed.empty() && claimed == name;
}

}  // namespace

absl::StatusOr<CloudFields> CloudFields::ForGrid(uint64_t width,
                                                 uint64_t height) {
  if (std::max(width, height) > kMaxCloudPoints ||
      width * height > kMaxCloudPoints) {
    return InvalidInput(width, " x ", height, " points are over the limit of ",
                        kMaxCloudPoints);
  }
  CloudFields fields;
  fields.width_ = width;
  fields.height_ = height;
  return fields;
}

std::vector<double>* CloudFields::Find(std::string name) {
  absl::AsciiStrToLower(&name);
  // As CloudCompare saves them.
  if (name.starts_with("scalar_")) name.erase(0, name.find('_') + 1);
  if (name == "x") return &x_m_;
  if (name == "y") return &y_m_;
  if (name == "z") return &z_m_;
  if (Claims(name, {"intensity", "reflectance", "reflectivity"},
             intensity_name_))
    return &intensity_;
  if (Claims(name, {"ring", "laser", "laser_id", "channel"}, laser_name_))
    return &laser_;
  // Velodyne's, Ouster's and Hesai's drivers use the first three.
  if (Claims(
          name,
          {"time", "t", "timestamp", "timestamps", "time_stamp", "offset_time"},
          time_name_)) {
    return &time_;
  }
  return nullptr;
}

absl::Status CloudFields::AddPacked(const std::string& name, NumberType type,
                                    std::string_view bytes, uint64_t offset,
                                    uint64_t stride, size_t count) {
  std::vector<double>* const values = Find(name);
  if (values == nullptr || count == 0) return absl::OkStatus();
  const auto unpack = UnpackerFor(type);
  if (unpack == nullptr)
    return InvalidInput("field ", name, " is of no known type");
  if (offset > bytes.size() || (count > 1 && stride > bytes.size()) ||
      offset + (count - 1) * stride + type.bytes > bytes.size()) {
    return absl::OutOfRangeError(
        absl::StrCat("cut off: too few bytes for ", num_points(), " points"));
  }
  if (values->size() + count > num_points())
    return InvalidInput("field ", name, " comes twice");
  values->resize(values->size() + count);
  unpack(&bytes[offset], stride, type.big_endian,
         std::span(*values).last(count));
  return absl::OkStatus();
}

absl::StatusOr<RawCloud> CloudFields::ToCloud() const {
  const size_t count = num_points();
  if (x_m_.size() != count || y_m_.size() != count || z_m_.size() != count) {
    return InvalidInput("the points need one x, one y and one z");
  }
  const size_t grid_lasers = std::min(width_, height_);
  const bool is_grid = grid_lasers > 1 && grid_lasers <= kMaxLasers;
  RawCloud cloud;
  cloud.points.reserve(count);
  for (size_t i = 0; i < count; ++i) {
    const double extent_m =
        std::abs(x_m_[i]) + std::abs(y_m_[i]) + std::abs(z_m_[i]);
    if (!std::isfinite(extent_m)) continue;
    if (extent_m > 1e5) {
      return InvalidInput(
          "a point is over 100 km away: sweeps must be in the sensor's own "
          "frame");
    }
    const double intensity = intensity_.size() == count ? intensity_[i] : 0;
    const LidarPoint point = {
        static_cast<float>(x_m_[i]), static_cast<float>(y_m_[i]),
        static_cast<float>(z_m_[i]),
        std::abs(intensity) < 1e30 ? static_cast<float>(intensity) : 0};
    if (!point.IsReturn()) continue;
    cloud.points.push_back(point);
    if (laser_.size() == count) {
      if (!(laser_[i] >= 0 && laser_[i] < kMaxLasers)) {
        return InvalidInput("a point's ", laser_name_, " is not from 0 to ",
                            kMaxLasers - 1);
      }
      cloud.lasers.push_back(static_cast<int>(laser_[i]));
    } else if (is_grid) {
      cloud.lasers.push_back(height_ == grid_lasers ? i / width_ : i % width_);
    }
    if (time_.size() == count) {
      if (!std::isfinite(time_[i]))
        return InvalidInput("a point's ", time_name_, " is not finite");
      cloud.times.push_back(time_[i]);
    }
  }
  return cloud;
}

}  // namespace odobench
