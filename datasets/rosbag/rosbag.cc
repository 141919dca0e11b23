// Recordings of ROS 1 and ROS 2. A topic is a sensor. The body is the frame
// whose pose the truth gives, or else base_link, or else the first sensor.

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "datasets/common/define_dataset.h"
#include "datasets/common/streams.h"
#include "datasets/description/description.h"
#include "datasets/description/scans.h"
#include "datasets/io/file.h"
#include "datasets/rosbag/survey.h"
#include "datasets/rosbag/topic_reader.h"
#include "modules/api/spelling.h"
#include "modules/common/geometry.h"

namespace odobench::rosbag {
namespace {

namespace fs = std::filesystem;
using own::SensorDescription;
using own::Settings;

const std::vector<std::string>& BagExtensions() {
  static const auto* const extensions =
      new std::vector<std::string>{".bag", ".active", ".mcap", ".db3"};
  return *extensions;
}

bool Mentions(const std::string& topic, const std::vector<std::string>& words) {
  return std::ranges::any_of(words, [&](const std::string& word) {
    return absl::AsciiStrToLower(topic).find(word) != std::string::npos;
  });
}

bool HoldsPoses(const TopicSurvey& topic) {
  return topic.type == MessageType::kOdometry ||
         topic.type == MessageType::kPoseStamped;
}

// Turns a survey into a sequence, as far as the description leaves it open.
class Indexer {
 public:
  Indexer(Survey survey, own::RecordingDescription description,
          const Settings& settings, Sequence& sequence)
      : survey_(std::move(survey)),
        description_(std::move(description)),
        settings_(settings),
        sequence_(sequence) {}

  absl::Status Run() {
    ASSIGN_OR_RETURN(std::vector<SensorDescription> sensors, ChooseSensors());
    ASSIGN_OR_RETURN(const std::string truth_topic, ChooseTruth());
    if (!truth_topic.empty()) AddTruth(truth_topic);
    std::string body =
        truth_topic.empty() ? "" : survey_.topics[truth_topic].frame;
    const std::string& first = survey_.topics[sensors[0].topic()].frame;
    if (body.empty())
      body = survey_.FindMounting("base_link", first) ? "base_link" : first;
    for (SensorDescription& sensor : sensors) AddSensor(body, sensor);
    if (survey_.is_cut_off) {
      sequence_.set_partial(true);
      sequence_.add_warnings(
          "the bag is cut off or was never closed: its last messages are lost");
    }
    return absl::OkStatus();
  }

 private:
  // Images may be a camera's, so they need a sign of being a radar's.
  bool IsScanning(const std::string& name, const TopicSurvey& topic) const {
    if (topic.type != MessageType::kImage)
      return topic.type == MessageType::kPointCloud2;
    return Mentions(name, {"polar", "radar", "navtech"}) &&
           !Mentions(name, {"cart"});
  }

  // Those described, then other scanning sensors, then IMUs.
  absl::StatusOr<std::vector<SensorDescription>> ChooseSensors() {
    std::vector<SensorDescription> sensors(description_.sensor().begin(),
                                           description_.sensor().end());
    const auto add_all = [&](const auto& fits) {
      for (const auto& [name, topic] : survey_.topics) {
        if (fits(name, topic) &&
            std::ranges::count(sensors, name, &SensorDescription::topic) == 0) {
          sensors.emplace_back().set_topic(name);
        }
      }
    };
    add_all([&](const auto& name, const auto& topic) {
      return IsScanning(name, topic);
    });
    if (sensors.empty())
      add_all([](const auto&, const auto& topic) {
        return topic.type == MessageType::kImage;
      });
    if (sensors.empty()) {
      return InvalidInput(
          survey_.is_cut_off ? "is cut off, and " : "",
          "has no PointCloud2 and no Image",
          survey_.other_types.empty() ? "" : ", but types such as ",
          absl::StrJoin(survey_.other_types, ", "));
    }
    add_all([](const auto&, const auto& topic) {
      return topic.type == MessageType::kImu;
    });
    for (const SensorDescription& sensor : sensors) {
      const auto topic = survey_.topics.find(sensor.topic());
      if (topic == survey_.topics.end() || HoldsPoses(topic->second)) {
        return UnknownName("sensor topic", sensor.topic(),
                           Keys(survey_.topics));
      }
    }
    return sensors;
  }

  // Empty if there is none.
  absl::StatusOr<std::string> ChooseTruth() {
    std::vector<std::string> topics;
    for (const auto& [name, topic] : survey_.topics) {
      if (HoldsPoses(topic)) topics.push_back(name);
    }
    if (description_.truth().has_topic()) {
      const std::string& named = description_.truth().topic();
      if (named.empty() || std::ranges::count(topics, named) > 0) return named;
      return UnknownName("truth topic", named, topics);
    }
    std::vector<std::string> likely = topics;
    if (topics.size() > 1) {
      std::erase_if(likely, [](const std::string& name) {
        return !Mentions(name, {"truth", "/gt", "_gt"});
      });
    }
    if (likely.size() == 1) {
      sequence_.add_warnings(
          absl::StrCat("the poses on ", likely[0], " are taken as the truth; ",
                       "truth.topic in the description overrides this"));
      return likely[0];
    }
    sequence_.add_missing(
        topics.empty()
            ? "a topic of Odometry or PoseStamped: the truth, for scores"
            : "truth.topic in the description: the truth, for scores, is one "
              "of " +
                  absl::StrJoin(topics, ", "));
    return "";
  }

  void AddTruth(const std::string& name) {
    TopicSurvey& topic = survey_.topics[name];
    Truth& truth = *sequence_.mutable_truth() = std::move(topic.truth);
    truth.set_source(absl::StrCat(sequence_.name(), " ", name));
    truth.set_planar(description_.truth().planar());
    SortByStamp(*truth.mutable_poses());
    if (!topic.stream.error().empty())
      RecordError(InvalidInput(topic.stream.error()), truth);
  }

  absl::Status CompleteFromScans(SensorDescription& sensor,
                                 Stream& stream) const {
    TopicReader reader(sequence_.folder(), sensor, /*num_range_bins=*/0);
    RETURN_IF_ERROR(TryFirstFrames(stream, [&](const FrameLocation& location) {
      return reader.Visit(
          location, [&](MessageReader& message) -> absl::Status {
            if (sensor.has_spinning_radar()) {
              ASSIGN_OR_RETURN(const GreyView image, message.ReadImage());
              own::CompleteRadar(image, location.stamp_ns(), sensor, stream);
              return absl::OkStatus();
            }
            ASSIGN_OR_RETURN(const RawCloud cloud, message.ReadPointCloud2());
            if (cloud.points.empty()) return InvalidInput("holds no points");
            own::CompleteLidar(cloud, sensor, stream);
            return absl::OkStatus();
          });
    }));
    if (sensor.has_lidar()) return absl::OkStatus();
    return Annotate(own::CompleteResolution(settings_, "rosbag", sensor),
                    sensor.topic());
  }

  void AddSensor(const std::string& body, SensorDescription& sensor) {
    const TopicSurvey& topic = survey_.topics[sensor.topic()];
    Stream& stream = *sequence_.add_streams() = topic.stream;
    if (!sensor.has_name()) {
      std::string name = sensor.topic().substr(sensor.topic().starts_with('/'));
      std::ranges::replace(name, '/', '_');
      sensor.set_name(name.empty() ? "sensor" : name);
    }
    SortFrames(stream);
    if (topic.type == MessageType::kImu) sensor.clear_kind();
    if (topic.type == MessageType::kImage) sensor.mutable_spinning_radar();
    if (topic.type == MessageType::kPointCloud2) sensor.mutable_lidar();
    if (topic.type != MessageType::kImu)
      RecordError(CompleteFromScans(sensor, stream), stream);
    own::CompleteRate(sensor, stream);
    if (const auto mounting = survey_.FindMounting(body, topic.frame)) {
      *stream.mutable_sensor()->mutable_body_from_sensor() = ToProto(*mounting);
    } else if (!sensor.has_mounting()) {
      stream.add_warnings(absl::StrCat(
          "/tf_static does not lead from ", body, " to ", topic.frame,
          ", so they are taken as one; give a mounting in the description"));
    }
    own::ApplyDescription(sensor, stream);
  }

  Survey survey_;
  own::RecordingDescription description_;
  const Settings& settings_;
  Sequence& sequence_;
};

// A file by itself, or the parts in a ROS 2 folder, relative to the folder
// above.
absl::StatusOr<std::vector<fs::path>> ListBagFiles(const fs::path& path) {
  const auto is_bag = [](const fs::path& file) {
    return std::ranges::count(BagExtensions(), file.extension().string()) > 0;
  };
  std::vector<fs::path> files;
  if (is_bag(path) && IsFile(path)) files.push_back(path.filename());
  if (!IsFile(path / "metadata.yaml")) return files;
  ASSIGN_OR_RETURN(const std::vector<FolderEntry> entries, ListFolder(path));
  for (const FolderEntry& entry : entries) {
    if (is_bag(entry.name) || entry.name.ends_with(".zstd"))
      files.push_back(path.filename() / entry.name);
  }
  // Part 10 comes after part 9.
  std::ranges::stable_sort(
      files, {}, [](const fs::path& file) { return file.native().size(); });
  return files;
}

absl::StatusOr<std::vector<Sequence>> Find(const fs::path& path,
                                           const Settings& settings,
                                           const SequenceFilter& wanted) {
  ASSIGN_OR_RETURN(const std::vector<fs::path> files, ListBagFiles(path));
  if (files.empty()) return std::vector<Sequence>();
  const std::string name =
      (IsFile(path) ? path.stem() : path.filename()).string();
  if (!wanted(name)) return std::vector<Sequence>();
  const fs::path folder = path.parent_path();
  ASSIGN_OR_RETURN(
      own::RecordingDescription description,
      own::ReadDescription(folder / (name + "." + own::kDescriptionFile),
                           settings));
  ASSIGN_OR_RETURN(Survey survey, SurveyBags(folder, files));
  Sequence sequence = NewSequence(name, folder);
  RETURN_IF_ERROR(Annotate(
      Indexer(std::move(survey), std::move(description), settings, sequence)
          .Run(),
      path.string()));
  return std::vector{std::move(sequence)};
}

absl::StatusOr<std::unique_ptr<FrameReader>> Open(
    const Sequence& sequence, const Stream& stream,
    const Settings& /*settings*/) {
  ASSIGN_OR_RETURN(SensorDescription sensor, own::DescriptionOf(stream));
  return std::make_unique<TopicReader>(
      sequence.folder(), std::move(sensor),
      stream.sensor().spinning_radar().num_range_bins());
}

const bool kRegistered = RegisterDataset(DefineDataset(
    {.name = "rosbag",
     .summary =
         "ROS 1 and ROS 2 bags: point clouds, polar images, IMU and poses",
     .layout =
         "NAME.bag, NAME.mcap, NAME.db3, or NAME/metadata.yaml with its files\n"
         "NAME.sensors.textproto  (optional; `inspect` drafts it)\n",
     .file_extensions = BagExtensions()},
    &Find, &Open));

}  // namespace
}  // namespace odobench::rosbag
