#include "datasets/rosbag/survey.h"

#include <algorithm>
#include <utility>

#include "datasets/common/poses.h"
#include "datasets/common/streams.h"
#include "datasets/io/file.h"
#include "datasets/rosbag/topic_reader.h"

namespace odobench::rosbag {
namespace {

namespace fs = std::filesystem;

absl::Status AddMessage(const Message& message, const fs::path& file,
                        std::string& buffer, TopicSurvey& topic) {
  ASSIGN_OR_RETURN(
      MessageReader reader,
      MessageReader::For(message.bytes, message.topic.is_ros2, buffer));
  ASSIGN_OR_RETURN(const Header header, reader.ReadHeader());
  // Some nodes leave their headers unstamped.
  const int64_t stamp_ns =
      header.stamp_ns != 0
          ? header.stamp_ns
          : std::clamp<int64_t>(message.logged_ns, 0, int64_t{1} << 62);
  if (topic.type == MessageType::kOdometry ||
      topic.type == MessageType::kPoseStamped) {
    ASSIGN_OR_RETURN(
        const FramedPose pose,
        reader.ReadPose(header, topic.type == MessageType::kOdometry));
    topic.frame = pose.child;
    AddTruePose(stamp_ns, pose.parent_from_child, topic.truth);
    return absl::OkStatus();
  }
  topic.frame = header.frame;
  FrameLocation& location = *topic.stream.add_frames();
  location.set_stamp_ns(stamp_ns);
  location.set_path(file.string());
  SetPlace(message, location);
  return absl::OkStatus();
}

absl::Status AddTransforms(const Message& message, std::string& buffer,
                           Survey& survey) {
  ASSIGN_OR_RETURN(
      MessageReader reader,
      MessageReader::For(message.bytes, message.topic.is_ros2, buffer));
  ASSIGN_OR_RETURN(const std::vector<FramedPose> transforms,
                   reader.ReadTransforms());
  for (const FramedPose& transform : transforms)
    survey.static_transforms[transform.child] = transform;
  return absl::OkStatus();
}

absl::StatusOr<bool> AddBag(const fs::path& folder, const fs::path& file,
                            Survey& survey) {
  ASSIGN_OR_RETURN(const std::unique_ptr<Bag> bag, OpenBag(folder / file));
  std::string buffer;
  absl::Status transforms;
  ASSIGN_OR_RETURN(const bool is_whole, bag->Scan([&](const Message& message) {
    const std::string& name = message.topic.name;
    const MessageType type = TypeNamed(message.topic.type);
    if (type == MessageType::kTransforms && name.ends_with("tf_static")) {
      transforms.Update(Annotate(AddTransforms(message, buffer, survey), name));
    } else if (type == MessageType::kTransforms ||
               type == MessageType::kOther) {
      survey.other_types.insert(message.topic.type);
    } else {
      TopicSurvey& topic = survey.topics[name];
      topic.type = type;
      const absl::Status status = AddMessage(message, file, buffer, topic);
      if (!status.ok())
        RecordError(FileError(folder / file, name, ": ", status.message()),
                    topic.stream);
    }
  }));
  RETURN_IF_ERROR(transforms);
  return is_whole;
}

}  // namespace

std::optional<Eigen::Isometry3d> Survey::FindMounting(
    const std::string& body, const std::string& sensor) const {
  const auto from_root = [&](const std::string& frame) {
    FramedPose chain = {frame, frame, Eigen::Isometry3d::Identity()};
    // No more steps than transforms, in case they form a loop.
    for (size_t step = 0; step < static_transforms.size(); ++step) {
      const auto link = static_transforms.find(chain.parent);
      if (link == static_transforms.end()) break;
      chain = {link->second.parent, frame,
               link->second.parent_from_child * chain.parent_from_child};
    }
    return chain;
  };
  const FramedPose to_body = from_root(body);
  const FramedPose to_sensor = from_root(sensor);
  if (to_body.parent != to_sensor.parent) return std::nullopt;
  return to_body.parent_from_child.inverse() * to_sensor.parent_from_child;
}

absl::StatusOr<Survey> SurveyBags(const fs::path& folder,
                                  const std::vector<fs::path>& files) {
  Survey survey;
  for (const fs::path& file : files) {
    ASSIGN_OR_RETURN(const bool is_whole, Annotate(AddBag(folder, file, survey),
                                                   (folder / file).string()));
    if (!is_whole && file != files.back())
      return FileError(folder / file, "cut off, though other files follow it");
    survey.is_cut_off = !is_whole;
  }
  return survey;
}

}  // namespace odobench::rosbag
