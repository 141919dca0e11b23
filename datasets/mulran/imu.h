// MulRan's xsens_imu.csv. A frame is a run of samples, in time order.

#ifndef DATASETS_MULRAN_IMU_H_
#define DATASETS_MULRAN_IMU_H_

#include <filesystem>
#include <memory>

#include "datasets/api/dataset.h"

namespace odobench::mulran {

// Adds the frames of `folder / file`. The file's older form, which holds
// orientations only, is a not-found error.
absl::Status ListImuFrames(const std::filesystem::path& folder,
                           const std::filesystem::path& file, Stream& stream);

absl::StatusOr<std::unique_ptr<FrameReader>> OpenImu(const Sequence& sequence,
                                                     const Stream& stream);

}  // namespace odobench::mulran

#endif  // DATASETS_MULRAN_IMU_H_
