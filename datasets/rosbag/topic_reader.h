#ifndef DATASETS_ROSBAG_TOPIC_READER_H_
#define DATASETS_ROSBAG_TOPIC_READER_H_

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "datasets/api/dataset.h"
#include "datasets/description/description.pb.h"
#include "datasets/rosbag/bag.h"
#include "datasets/rosbag/messages.h"

namespace odobench::rosbag {

// Reads the messages of one sensor's topic, and names them in errors.
class TopicReader : public FrameReader {
 public:
  TopicReader(std::filesystem::path folder, own::SensorDescription sensor,
              int num_range_bins);

  absl::StatusOr<Frame> Read(const FrameLocation& location) override;

  // `visit` gets the message after its header.
  absl::Status Visit(const FrameLocation& location,
                     const std::function<absl::Status(MessageReader&)>& visit);

 private:
  absl::StatusOr<MessageReader> Fetch(const FrameLocation& location);
  absl::Status Decode(MessageReader& message, const FrameLocation& location,
                      Frame& frame) const;

  std::filesystem::path folder_;
  own::SensorDescription sensor_;
  int num_range_bins_;
  std::string open_path_;
  std::unique_ptr<Bag> bag_;
  std::string buffer_;
};

// A message's Place and its encoding, as the index stores them.
void SetPlace(const Message& message, FrameLocation& location);

}  // namespace odobench::rosbag

#endif  // DATASETS_ROSBAG_TOPIC_READER_H_
