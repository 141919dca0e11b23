#include "datasets/rosbag/topic_reader.h"

#include <utility>

#include "datasets/description/scans.h"
#include "datasets/io/file.h"

namespace odobench::rosbag {

// The offset is the block. The size holds the place in it, doubled, plus one
// for ROS 2's encoding: an MCAP file may hold either.
void SetPlace(const Message& message, FrameLocation& location) {
  location.set_offset(message.place.block);
  location.set_size(2 * message.place.offset + message.topic.is_ros2);
}

TopicReader::TopicReader(std::filesystem::path folder,
                         own::SensorDescription sensor, int num_range_bins)
    : folder_(std::move(folder)),
      sensor_(std::move(sensor)),
      num_range_bins_(num_range_bins) {}

absl::StatusOr<Frame> TopicReader::Read(const FrameLocation& location) {
  Frame frame;
  frame.set_sensor(sensor_.name());
  frame.set_stamp_ns(location.stamp_ns());
  RETURN_IF_ERROR(Visit(location, [&](MessageReader& message) {
    return Decode(message, location, frame);
  }));
  return frame;
}

absl::Status TopicReader::Visit(
    const FrameLocation& location,
    const std::function<absl::Status(MessageReader&)>& visit) {
  absl::StatusOr<MessageReader> message = Fetch(location);
  const absl::Status status = message.ok() ? visit(*message) : message.status();
  if (status.ok()) return status;
  return FileError(folder_ / location.path(), sensor_.topic(), " at ",
                   location.stamp_ns(), " ns: ", status.message());
}

absl::StatusOr<MessageReader> TopicReader::Fetch(
    const FrameLocation& location) {
  if (bag_ == nullptr || open_path_ != location.path()) {
    ASSIGN_OR_RETURN(bag_, OpenBag(folder_ / location.path()));
    open_path_ = location.path();
  }
  ASSIGN_OR_RETURN(const std::string_view bytes,
                   bag_->Fetch({location.offset(), location.size() / 2}));
  ASSIGN_OR_RETURN(
      MessageReader message,
      MessageReader::For(bytes, location.size() % 2 == 1, buffer_));
  RETURN_IF_ERROR(message.ReadHeader().status());
  return message;
}

absl::Status TopicReader::Decode(MessageReader& message,
                                 const FrameLocation& location,
                                 Frame& frame) const {
  if (sensor_.has_lidar()) {
    ASSIGN_OR_RETURN(const RawCloud cloud, message.ReadPointCloud2());
    return own::FillSweep(cloud, sensor_, frame);
  }
  if (sensor_.has_spinning_radar()) {
    ASSIGN_OR_RETURN(const GreyView image, message.ReadImage());
    return own::FillScan(image, sensor_, num_range_bins_, location, frame);
  }
  ASSIGN_OR_RETURN(*frame.mutable_imu_samples()->add_samples(),
                   message.ReadImu(location.stamp_ns()));
  return absl::OkStatus();
}

}  // namespace odobench::rosbag
