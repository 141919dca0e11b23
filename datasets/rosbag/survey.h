// One pass over the files of a recording, noting what each topic holds.

#ifndef DATASETS_ROSBAG_SURVEY_H_
#define DATASETS_ROSBAG_SURVEY_H_

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "datasets/api/sequence.pb.h"
#include "datasets/rosbag/messages.h"

namespace odobench::rosbag {

struct TopicSurvey {
  MessageType type = MessageType::kOther;
  // The sensor's frame, or the one whose pose the topic gives, if it says.
  std::string frame;
  // The frames of a sensor, and the first error of any topic.
  Stream stream;
  // For poses.
  Truth truth;
};

struct Survey {
  // The mounting that /tf_static gives, through any frames between.
  std::optional<Eigen::Isometry3d> FindMounting(
      const std::string& body, const std::string& sensor) const;

  std::map<std::string, TopicSurvey> topics;
  // By child frame.
  std::map<std::string, FramedPose> static_transforms;
  std::set<std::string> other_types;
  bool is_cut_off = false;
};

// `files` are relative to `folder`. Only the last may be cut off.
absl::StatusOr<Survey> SurveyBags(
    const std::filesystem::path& folder,
    const std::vector<std::filesystem::path>& files);

}  // namespace odobench::rosbag

#endif  // DATASETS_ROSBAG_SURVEY_H_
