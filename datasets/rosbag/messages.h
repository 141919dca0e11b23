// The standard ROS messages that odometry needs, as ROS 1 and ROS 2 encode
// them.

#ifndef DATASETS_ROSBAG_MESSAGES_H_
#define DATASETS_ROSBAG_MESSAGES_H_

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "Eigen/Geometry"
#include "absl/status/statusor.h"
#include "datasets/cloud/raw_cloud.h"
#include "datasets/io/png.h"
#include "datasets/rosbag/cursor.h"

namespace odobench::rosbag {

enum class MessageType {
  kOther,
  kPointCloud2,
  kImage,
  kImu,
  kOdometry,
  kPoseStamped,
  kTransforms
};

MessageType TypeNamed(const std::string& name);

struct Header {
  int64_t stamp_ns = 0;
  // Without a leading slash.
  std::string frame;
};

struct FramedPose {
  std::string parent;
  // Empty in a PoseStamped.
  std::string child;
  Eigen::Isometry3d parent_from_child;
};

// Reads one message, whose bytes must outlive it. Call ReadHeader and then the
// function of the message's type, or else ReadTransforms alone.
class MessageReader {
 public:
  // `buffer` takes the message if it is compressed.
  static absl::StatusOr<MessageReader> For(std::string_view bytes, bool is_ros2,
                                           std::string& buffer);

  absl::StatusOr<Header> ReadHeader();
  absl::StatusOr<RawCloud> ReadPointCloud2();
  // 8-bit grey only.
  absl::StatusOr<GreyView> ReadImage();
  absl::StatusOr<ImuSample> ReadImu(int64_t stamp_ns);
  // The rest of an Odometry names its child frame; that of a PoseStamped does
  // not.
  absl::StatusOr<FramedPose> ReadPose(const Header& header, bool names_child);
  absl::StatusOr<std::vector<FramedPose>> ReadTransforms();

 private:
  MessageReader(std::string_view body, bool is_ros2)
      : cursor_(body, is_ros2), is_ros2_(is_ros2) {}

  std::string ReadText();
  std::string ReadFrameName();
  template <int kCount>
  std::array<double, kCount> ReadDoubles();
  absl::Status CheckLength() const;

  Cursor cursor_;
  bool is_ros2_;
};

}  // namespace odobench::rosbag

#endif  // DATASETS_ROSBAG_MESSAGES_H_
