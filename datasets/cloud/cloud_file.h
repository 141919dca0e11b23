// Point cloud files. A cut-off one is an out-of-range error.

#ifndef DATASETS_CLOUD_CLOUD_FILE_H_
#define DATASETS_CLOUD_CLOUD_FILE_H_

#include <filesystem>
#include <string>

#include "absl/status/statusor.h"
#include "datasets/cloud/raw_cloud.h"

namespace odobench {

// By its ending: PCD (ascii, binary or binary_compressed), PLY (text or
// binary), or else float32 with the `bin_fields` of each point in turn: "x y z
// intensity".
absl::StatusOr<RawCloud> ReadCloudFile(const std::filesystem::path& file,
                                       const std::string& bin_fields);

// The fields of a .bin file, judged by which number of floats to a point makes
// each point resemble the one before.
absl::StatusOr<std::string> GuessBinFields(const std::filesystem::path& file);

}  // namespace odobench

#endif  // DATASETS_CLOUD_CLOUD_FILE_H_
