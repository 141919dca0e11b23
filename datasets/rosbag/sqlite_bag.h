#ifndef DATASETS_ROSBAG_SQLITE_BAG_H_
#define DATASETS_ROSBAG_SQLITE_BAG_H_

#include "datasets/rosbag/bag.h"

namespace odobench::rosbag {

// The .db3 storage of ROS 2. A message's block is its row's id.
absl::StatusOr<std::unique_ptr<Bag>> OpenSqliteBag(
    const std::filesystem::path& file);

}  // namespace odobench::rosbag

#endif  // DATASETS_ROSBAG_SQLITE_BAG_H_
