#ifndef DATASETS_ROSBAG_DECOMPRESS_H_
#define DATASETS_ROSBAG_DECOMPRESS_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace odobench::rosbag {

// Refuses more than kMaxMessageBytes.
absl::Status CheckMessageSize(uint64_t size);

// `method` is "lz4", "bz2", "zstd", or "none" or empty. The result must have
// exactly `size` bytes, and is in `packed` itself or in `buffer`.
absl::StatusOr<std::string_view> Decompress(std::string_view method,
                                            std::string_view packed,
                                            uint64_t size, std::string& buffer);

// ROS 2 may compress each message by itself. Others come back as they are.
absl::StatusOr<std::string_view> DecompressRos2Message(std::string_view message,
                                                       std::string& buffer);

}  // namespace odobench::rosbag

#endif  // DATASETS_ROSBAG_DECOMPRESS_H_
