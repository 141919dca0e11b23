// Datasets by name. Each registers itself from a library built with
// `alwayslink = True`, and absorbs all of its own quirks: what it hands over
// follows odometry.proto to the letter.

#ifndef DATASETS_API_DATASET_H_
#define DATASETS_API_DATASET_H_

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "datasets/api/sequence.pb.h"
#include "google/protobuf/message.h"
#include "modules/api/odometry.pb.h"

namespace odobench {

// Decodes the frames of one stream. Used by one thread at a time.
class FrameReader {
 public:
  virtual ~FrameReader() = default;

  // An error names the file and the cause.
  virtual absl::StatusOr<Frame> Read(const FrameLocation& location) = 0;

  // What the result should say of the frames read so far, such as how many
  // targets a filter removed.
  virtual std::vector<std::string> Notes() const { return {}; }
};

// Says whether the user wants the sequence of this name.
using SequenceFilter = std::function<bool(const std::string& name)>;

struct Dataset {
  std::string name;
  std::string summary;
  // The folder tree that `find` recognises, for people to read.
  std::string layout;
  // An options message (see modules/api/options.h), set as NAME.setting=value.
  const google::protobuf::Message* default_settings = nullptr;
  // Indexes the sequences that `path` itself stands for, if any.
  std::function<absl::StatusOr<std::vector<Sequence>>(
      const std::filesystem::path& path,
      const google::protobuf::Message& settings, const SequenceFilter& wanted)>
      find;
  std::function<absl::StatusOr<std::unique_ptr<FrameReader>>(
      const Sequence& sequence, const Stream& stream,
      const google::protobuf::Message& settings)>
      open;

  // The rest is optional.

  // Like `find`, for what might be anything: it is tried only under a path
  // where no dataset finds a sequence.
  decltype(find) guess;
  // Files with these endings, such as ".bag", are offered to `find` too.
  std::vector<std::string> file_extensions;
  // How many folders lie between the dataset's root and a sequence's files.
  int sequence_depth = 1;
  // Whether other datasets may lie below a folder that `find` recognises.
  bool shares_its_folder = false;
  // For archives that people unpack apart. `is_part` recognises a folder that
  // holds no scans but may serve a sequence; `complete` finishes each sequence,
  // given all such folders under all paths, the nearest first.
  std::function<bool(const std::filesystem::path& folder)> is_part;
  std::function<void(const std::vector<std::filesystem::path>& parts,
                     Sequence& sequence)>
      complete;
  // For code that is not part of the program: when it changes, stored runs on
  // the dataset are done again.
  std::string version;
};

// For start-up. Always returns true. The name must be new.
bool RegisterDataset(Dataset dataset);

// For any later time. A name that is taken is an already-exists error.
absl::Status AddDataset(Dataset dataset);
absl::Status RemoveDataset(const std::string& name);

// Sorted by name.
std::vector<const Dataset*> RegisteredDatasets();

absl::StatusOr<const Dataset*> FindDataset(const std::string& name);

// Null if the sequence has no such sensor.
inline const Stream* FindStream(const Sequence& sequence,
                                const std::string& sensor) {
  for (const Stream& stream : sequence.streams()) {
    if (stream.sensor().name() == sensor) return &stream;
  }
  return nullptr;
}

// What runs on `stream` are scored against.
inline const Truth& TruthOf(const Sequence& sequence, const Stream& stream) {
  return stream.has_truth() ? stream.truth() : sequence.truth();
}

// Opens a stream of `sequence` with the settings that the sequence records.
absl::StatusOr<std::unique_ptr<FrameReader>> OpenStream(
    const Sequence& sequence, const Stream& stream);

}  // namespace odobench

#endif  // DATASETS_API_DATASET_H_
