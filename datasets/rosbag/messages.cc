#include "datasets/rosbag/messages.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_replace.h"
#include "datasets/common/poses.h"
#include "datasets/io/text.h"
#include "datasets/rosbag/decompress.h"
#include "modules/api/status.h"

namespace odobench::rosbag {
namespace {

template <size_t kCount>
bool AllBelow(const std::array<double, kCount>& numbers, double bound) {
  return std::ranges::all_of(numbers,
                             [&](double x) { return std::abs(x) < bound; });
}

// By the codes of sensor_msgs/PointField.
NumberType FieldType(uint8_t code) {
  constexpr NumberType kTypes[] = {{'?', 0}, {'I', 1}, {'U', 1}, {'I', 2},
                                   {'U', 2}, {'I', 4}, {'U', 4}, {'F', 4},
                                   {'F', 8}, {'I', 8}, {'U', 8}};
  return kTypes[code < std::size(kTypes) ? code : 0];
}

}  // namespace

MessageType TypeNamed(const std::string& name) {
  const std::string plain = absl::StrReplaceAll(name, {{"/msg/", "/"}});
  if (plain == "sensor_msgs/PointCloud2") return MessageType::kPointCloud2;
  if (plain == "sensor_msgs/Image") return MessageType::kImage;
  if (plain == "sensor_msgs/Imu") return MessageType::kImu;
  if (plain == "nav_msgs/Odometry") return MessageType::kOdometry;
  if (plain == "geometry_msgs/PoseStamped" ||
      plain == "geometry_msgs/PoseWithCovarianceStamped") {
    return MessageType::kPoseStamped;
  }
  return plain == "tf2_msgs/TFMessage" ? MessageType::kTransforms
                                       : MessageType::kOther;
}

absl::StatusOr<MessageReader> MessageReader::For(std::string_view bytes,
                                                 bool is_ros2,
                                                 std::string& buffer) {
  if (!is_ros2) return MessageReader(bytes, false);
  ASSIGN_OR_RETURN(bytes, DecompressRos2Message(bytes, buffer));
  if (bytes.size() < 4 || bytes[0] != 0 || bytes[1] != 1) {
    return InvalidInput("a message is not in little-endian CDR");
  }
  return MessageReader(bytes.substr(4), true);
}

absl::Status MessageReader::CheckLength() const {
  return cursor_.ok() ? absl::OkStatus()
                      : InvalidInput("a message is too short for its type");
}

// CDR ends text with a zero.
std::string MessageReader::ReadText() {
  const std::string_view text = cursor_.TakeCounted();
  return std::string(text.substr(0, text.find('\0')));
}

std::string MessageReader::ReadFrameName() {
  const std::string name = ReadText();
  return name.substr(name.starts_with('/'));
}

template <int kCount>
std::array<double, kCount> MessageReader::ReadDoubles() {
  std::array<double, kCount> numbers;
  for (double& number : numbers) number = cursor_.Read<double>();
  return numbers;
}

absl::StatusOr<Header> MessageReader::ReadHeader() {
  if (!is_ros2_) cursor_.Read<uint32_t>();  // The sequence number.
  Header header = {.stamp_ns = cursor_.ReadStampNs(), .frame = ReadFrameName()};
  RETURN_IF_ERROR(CheckLength());
  return header;
}

absl::StatusOr<RawCloud> MessageReader::ReadPointCloud2() {
  struct Field {
    std::string name;
    uint64_t offset;
    NumberType type;
  };
  const uint64_t height = cursor_.Read<uint32_t>();
  const uint64_t width = cursor_.Read<uint32_t>();
  ASSIGN_OR_RETURN(CloudFields fields, CloudFields::ForGrid(width, height));
  std::vector<Field> layout;
  for (auto left = cursor_.Read<uint32_t>(); left > 0 && cursor_.ok(); --left) {
    Field field = {ReadText(), cursor_.Read<uint32_t>(),
                   FieldType(cursor_.Read<uint8_t>())};
    cursor_.Read<uint32_t>();  // How many numbers; the first is taken.
    if (fields.Find(field.name) != nullptr) layout.push_back(std::move(field));
  }
  const bool big_endian = cursor_.Read<uint8_t>() != 0;
  const uint64_t point_step = cursor_.Read<uint32_t>();
  // Some writers leave the step of rows at zero.
  const uint64_t row_step =
      std::max<uint64_t>(cursor_.Read<uint32_t>(), width * point_step);
  const std::string_view data = cursor_.TakeCounted();
  RETURN_IF_ERROR(CheckLength());
  if (fields.num_points() == 0) return RawCloud();
  if (point_step == 0) return InvalidInput("a cloud's point_step is zero");
  for (Field& field : layout) {
    field.type.big_endian = big_endian;
    for (uint64_t row = 0; row < height; ++row) {
      RETURN_IF_ERROR(fields.AddPacked(field.name, field.type, data,
                                       row * row_step + field.offset,
                                       point_step, width));
    }
  }
  return fields.ToCloud();
}

absl::StatusOr<GreyView> MessageReader::ReadImage() {
  const uint64_t height = cursor_.Read<uint32_t>();
  const uint64_t width = cursor_.Read<uint32_t>();
  const std::string encoding = ReadText();
  cursor_.Read<uint8_t>();  // The byte order.
  const uint64_t step = cursor_.Read<uint32_t>();
  const std::string_view data = cursor_.TakeCounted();
  RETURN_IF_ERROR(CheckLength());
  if (encoding != "mono8" && encoding != "8UC1") {
    return InvalidInput("a polar image must be mono8, not ", Quoted(encoding));
  }
  RETURN_IF_ERROR(CheckImageSize(width, height));
  if (step < width || data.size() < height * step)
    return InvalidInput("an image has too few bytes for its size");
  return GreyView{static_cast<int>(width), static_cast<int>(height),
                  reinterpret_cast<const uint8_t*>(data.data()),
                  static_cast<ptrdiff_t>(step)};
}

absl::StatusOr<ImuSample> MessageReader::ReadImu(int64_t stamp_ns) {
  ReadDoubles<4 + 9>();  // The orientation and its covariance.
  const auto angular_velocity = ReadDoubles<3>();
  ReadDoubles<9>();
  const auto specific_force = ReadDoubles<3>();
  RETURN_IF_ERROR(CheckLength());
  if (!AllBelow(angular_velocity, 1e5) || !AllBelow(specific_force, 1e5)) {
    return InvalidInput("an IMU reading is NaN or absurdly large");
  }
  return MakeImuSample(stamp_ns, angular_velocity, specific_force);
}

absl::StatusOr<FramedPose> MessageReader::ReadPose(const Header& header,
                                                   bool names_child) {
  FramedPose pose = {header.frame, names_child ? ReadFrameName() : ""};
  const auto xyz_m = ReadDoubles<3>();
  const auto xyzw = ReadDoubles<4>();
  RETURN_IF_ERROR(CheckLength());
  ASSIGN_OR_RETURN(pose.parent_from_child,
                   PoseFromQuaternion(Eigen::Vector3d(xyz_m.data()),
                                      Eigen::Quaterniond(xyzw.data())));
  return pose;
}

absl::StatusOr<std::vector<FramedPose>> MessageReader::ReadTransforms() {
  std::vector<FramedPose> transforms;
  for (auto left = cursor_.Read<uint32_t>(); left > 0; --left) {
    ASSIGN_OR_RETURN(const Header header, ReadHeader());
    ASSIGN_OR_RETURN(transforms.emplace_back(),
                     ReadPose(header, /*names_child=*/true));
  }
  return transforms;
}

}  // namespace odobench::rosbag
