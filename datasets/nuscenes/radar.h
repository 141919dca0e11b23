// The target lists of nuScenes' Continental ARS 408 radars.

#ifndef DATASETS_NUSCENES_RADAR_H_
#define DATASETS_NUSCENES_RADAR_H_

#include <filesystem>
#include <memory>

#include "datasets/api/dataset.h"
#include "datasets/nuscenes/settings.pb.h"

namespace odobench::nuscenes {

bool RadarFileIsCutOff(const std::filesystem::path& file);

std::unique_ptr<FrameReader> NewRadarReader(const Sequence& sequence,
                                            const Stream& stream,
                                            Settings::TargetFilter filter);

}  // namespace odobench::nuscenes

#endif  // DATASETS_NUSCENES_RADAR_H_
