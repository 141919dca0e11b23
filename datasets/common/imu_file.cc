#include "datasets/common/imu_file.h"

#include <algorithm>
#include <span>
#include <string>
#include <utility>

#include "datasets/common/stamp_order.h"
#include "datasets/common/streams.h"
#include "datasets/formats/trajectory/poses.h"
#include "datasets/io/file.h"

namespace odobench {
namespace {

namespace fs = std::filesystem;

constexpr size_t kSamplesPerFrame = 10;

struct Recording {
  std::vector<ImuRow> samples;
  int num_skipped = 0;
  std::vector<std::string> notes;
};

absl::StatusOr<Recording> ReadInOrder(const fs::path& file,
                                      const ReadImuRows& read) {
  ASSIGN_OR_RETURN(const ImuRows given, read(file));
  if (given.rows.empty()) return FileError(file, "holds no samples");
  std::vector<int64_t> stamps_ns(given.rows.size());
  std::ranges::transform(given.rows, stamps_ns.begin(), &ImuRow::stamp_ns);
  ASSIGN_OR_RETURN(const StampOrder order,
                   Annotate(OrderStamps(stamps_ns), file.string()));
  Recording recording{
      .num_skipped = order.num_repeats + order.num_strays + given.was_cut_off,
      .notes = order.notes};
  recording.samples.reserve(order.kept.size());
  for (const auto& [row, stamp_ns] : order.kept)
    recording.samples.push_back({stamp_ns, given.rows[row].readings});
  return recording;
}

class ImuReader : public FrameReader {
 public:
  ImuReader(fs::path file, std::string sensor, std::vector<ImuRow> samples)
      : file_(std::move(file)),
        sensor_(std::move(sensor)),
        samples_(std::move(samples)) {}

  absl::StatusOr<Frame> Read(const FrameLocation& location) override {
    const size_t end = location.offset() + location.size();
    if (end > samples_.size()) {
      return FileError(file_, "has changed since the search");
    }
    Frame frame;
    frame.set_sensor(sensor_);
    frame.set_stamp_ns(location.stamp_ns());
    for (size_t i = location.offset(); i < end; ++i) {
      *frame.mutable_imu_samples()->add_samples() = MakeImuSample(
          samples_[i].stamp_ns, std::span(samples_[i].readings).first<3>(),
          std::span(samples_[i].readings).last<3>());
    }
    return frame;
  }

 private:
  fs::path file_;
  std::string sensor_;
  std::vector<ImuRow> samples_;
};

}  // namespace

absl::StatusOr<ImuRows> ImuRowsOf(const TextTable& table, TimeUnit stamp_unit,
                                  const std::array<int, 6>& columns) {
  ImuRows read = {std::vector<ImuRow>(table.num_rows()), table.was_cut_off()};
  for (int row = 0; row < table.num_rows(); ++row) {
    ImuRow& sample = read.rows[row];
    ASSIGN_OR_RETURN(sample.stamp_ns, table.StampNs(row, 0, stamp_unit));
    for (size_t i = 0; i < columns.size(); ++i) {
      ASSIGN_OR_RETURN(sample.readings[i], table.Number(row, columns[i]));
    }
  }
  return read;
}

absl::Status ListImuFrames(const fs::path& folder, const fs::path& file,
                           const ReadImuRows& read, Stream& stream) {
  ASSIGN_OR_RETURN(const Recording recording, ReadInOrder(folder / file, read));
  const std::vector<ImuRow>& samples = recording.samples;
  for (size_t first = 0; first < samples.size(); first += kSamplesPerFrame) {
    FrameLocation& frame = *stream.add_frames();
    frame.set_stamp_ns(samples[first].stamp_ns);
    frame.set_path(file.string());
    frame.set_offset(first);
    frame.set_size(std::min(kSamplesPerFrame, samples.size() - first));
  }
  CountSkipped(recording.num_skipped,
               "repeated, stray or cut-off rows of " + file.string(), stream);
  for (const std::string& note : recording.notes) {
    stream.add_warnings(file.string() + ": " + note);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<FrameReader>> OpenImuFile(
    const Sequence& sequence, const Stream& stream, const ReadImuRows& read) {
  if (stream.frames().empty()) return InvalidInput("the IMU has no samples");
  const fs::path file = fs::path(sequence.folder()) / stream.frames(0).path();
  ASSIGN_OR_RETURN(Recording recording, ReadInOrder(file, read));
  return std::make_unique<ImuReader>(file, stream.sensor().name(),
                                     std::move(recording.samples));
}

}  // namespace odobench
