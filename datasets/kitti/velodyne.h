// The HDL-64E of both KITTI datasets.

#ifndef DATASETS_KITTI_VELODYNE_H_
#define DATASETS_KITTI_VELODYNE_H_

#include <filesystem>
#include <memory>

#include "datasets/api/dataset.h"
#include "datasets/kitti/settings.pb.h"

namespace odobench::kitti {

// Adds the stream of the sweeps in `subfolder`, unmounted, and stamped for now
// with their files' numbers.
Stream& AddVelodyne(const std::filesystem::path& subfolder,
                    const VelodyneSettings& settings, bool deskewed,
                    Sequence& sequence);

// The frames need their real stamps and their durations by now.
std::unique_ptr<FrameReader> NewVelodyneReader(
    const Sequence& sequence, const Stream& stream,
    const VelodyneSettings& settings);

}  // namespace odobench::kitti

#endif  // DATASETS_KITTI_VELODYNE_H_
