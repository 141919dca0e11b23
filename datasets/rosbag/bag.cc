#include "datasets/rosbag/bag.h"

#include <fstream>

#include "datasets/rosbag/record_bag.h"
#include "datasets/rosbag/sqlite_bag.h"
#include "modules/api/status.h"

namespace odobench::rosbag {

absl::StatusOr<std::unique_ptr<Bag>> OpenBag(
    const std::filesystem::path& file) {
  std::ifstream input(file, std::ios::binary);
  if (!input) return InvalidInput("cannot be opened");
  std::string start(16, '\0');
  input.read(start.data(), std::ssize(start));
  if (start.starts_with(kRos1Magic)) return NewRos1Bag(file);
  if (start.starts_with(kMcapMagic)) return NewMcapBag(file);
  if (start.starts_with("SQLite format 3")) return OpenSqliteBag(file);
  if (file.extension() == ".zstd")
    return InvalidInput("compressed as a whole; unpack it with `zstd -d`");
  return InvalidInput(
      "not a ROS 1 bag of version 2.0, an MCAP file or an SQLite database");
}

}  // namespace odobench::rosbag
