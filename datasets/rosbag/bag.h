// One file of a ROS recording, whatever its container. Errors do not name it.

#ifndef DATASETS_ROSBAG_BAG_H_
#define DATASETS_ROSBAG_BAG_H_

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace odobench::rosbag {

struct Topic {
  std::string name;
  // Such as "sensor_msgs/Imu" or "sensor_msgs/msg/Imu".
  std::string type;
  bool is_ros2 = false;
};

// Where a message is in its file.
struct Place {
  uint64_t block = 0;
  uint64_t offset = 0;
};

struct Message {
  const Topic& topic;
  std::string_view bytes;
  int64_t logged_ns;
  Place place;
};

class Bag {
 public:
  virtual ~Bag() = default;

  // Visits the messages in the file's order, needing no index. Returns false if
  // the file is cut off, having visited all that comes before.
  virtual absl::StatusOr<bool> Scan(
      const std::function<void(const Message&)>& visit) = 0;

  // The bytes last until the next call.
  virtual absl::StatusOr<std::string_view> Fetch(const Place& place) = 0;
};

// By content: a ROS 1 bag, MCAP or SQLite.
absl::StatusOr<std::unique_ptr<Bag>> OpenBag(const std::filesystem::path& file);

}  // namespace odobench::rosbag

#endif  // DATASETS_ROSBAG_BAG_H_
