// Oxford's HDL-32E sweeps, raw (.png) or as points (.bin).

#ifndef DATASETS_OXFORD_VELODYNE_H_
#define DATASETS_OXFORD_VELODYNE_H_

#include <memory>

#include "Eigen/Geometry"
#include "datasets/api/dataset.h"

namespace odobench::oxford {

inline constexpr int kVelodyneBeams = 32;

// The SDK's frame has x back and z down, at the unit's base. The frames read
// have x forward and z up, at the point where the beams meet.
Eigen::Isometry3d SdkFromVelodyne();

// The stream's frames are stamped at the sweep's start and have durations.
std::unique_ptr<FrameReader> NewVelodyneReader(const Sequence& sequence,
                                               const Stream& stream);

}  // namespace odobench::oxford

#endif  // DATASETS_OXFORD_VELODYNE_H_
