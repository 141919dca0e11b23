// Joins the JSON tables of one version into an index of its scenes.

#ifndef DATASETS_NUSCENES_TABLES_H_
#define DATASETS_NUSCENES_TABLES_H_

#include <filesystem>
#include <vector>

#include "datasets/api/dataset.h"

namespace odobench::nuscenes {

// A sequence for each wanted scene of the folder `tables`, reading each table
// at most once. Every radar or lidar channel that the tables name gets a stream
// with its name, kind and mounting, the frames whose files exist under `root`,
// and the count of the others. Streams and frames come in no set order.
absl::StatusOr<std::vector<Sequence>> IndexScenes(
    const std::filesystem::path& root, const std::filesystem::path& tables,
    const SequenceFilter& wanted);

}  // namespace odobench::nuscenes

#endif  // DATASETS_NUSCENES_TABLES_H_
