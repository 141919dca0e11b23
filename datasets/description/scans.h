// Frames from the images and clouds of a described sensor. Each Complete
// function fills in what the description leaves out, from one of the first
// scans.

#ifndef DATASETS_DESCRIPTION_SCANS_H_
#define DATASETS_DESCRIPTION_SCANS_H_

#include <string>

#include "absl/status/status.h"
#include "datasets/api/sequence.pb.h"
#include "datasets/cloud/raw_cloud.h"
#include "datasets/description/description.pb.h"
#include "datasets/io/png.h"

namespace odobench::own {

void CompleteRadar(const GreyView& image, int64_t stamp_ns,
                   SensorDescription& description, Stream& stream);

// Takes the range resolution from the settings of `dataset`, if they have one,
// and fails if it is still unknown.
absl::Status CompleteResolution(const Settings& settings,
                                const std::string& dataset,
                                SensorDescription& description);

// `frame` comes with the location's stamp.
absl::Status FillScan(const GreyView& image,
                      const SensorDescription& description, int num_range_bins,
                      const FrameLocation& location, Frame& frame);

void CompleteLidar(const RawCloud& cloud, SensorDescription& description,
                   Stream& stream);

// `frame` comes with the location's stamp.
absl::Status FillSweep(const RawCloud& cloud,
                       const SensorDescription& description, Frame& frame);

}  // namespace odobench::own

#endif  // DATASETS_DESCRIPTION_SCANS_H_
