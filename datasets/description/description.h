// Descriptions of people's own recordings: read, completed and drafted.

#ifndef DATASETS_DESCRIPTION_DESCRIPTION_H_
#define DATASETS_DESCRIPTION_DESCRIPTION_H_

#include <filesystem>
#include <string>

#include "absl/status/statusor.h"
#include "datasets/api/sequence.pb.h"
#include "datasets/description/description.pb.h"

namespace odobench::own {

// In a folder of scans. Beside a bag, it follows the bag's name and a dot.
inline constexpr char kDescriptionFile[] = "sensors.textproto";

// The file that `settings` name, or else `own_file`, or else an empty
// description.
absl::StatusOr<RecordingDescription> ReadDescription(
    const std::filesystem::path& own_file, const Settings& settings);

// Sets an unknown rate from the stream's stamps, and then the frames'
// durations.
void CompleteRate(SensorDescription& description, Stream& stream);

// Describes the stream's sensor, and stores the description for its reader.
void ApplyDescription(const SensorDescription& description, Stream& stream);
absl::StatusOr<SensorDescription> DescriptionOf(const Stream& stream);

// Moves the stamp of a frame to the middle of its sweep.
void StampAtMiddle(const SensorDescription& description, double span_s,
                   Frame& frame);

// What was found and assumed, as a file to correct, under a line that says
// where to save it. Empty unless the sequence lacks a description that it could
// have.
std::string DraftDescription(const Sequence& sequence);

}  // namespace odobench::own

#endif  // DATASETS_DESCRIPTION_DESCRIPTION_H_
