#ifndef MODULES_COMMON_CLOUD_PLY_WRITER_H_
#define MODULES_COMMON_CLOUD_PLY_WRITER_H_

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <span>
#include <string>
#include <utility>

#include "Eigen/Core"
#include "absl/status/status.h"
#include "modules/api/odometry.pb.h"

namespace odobench::cloud {

// Streams points to a binary PLY file, as float x, y, z and uchar label. The
// file is whole after every call, so an interrupted run leaves a valid one.
class PlyWriter {
 public:
  explicit PlyWriter(std::filesystem::path path) : path_(std::move(path)) {}

  // The first call creates the file and its folder.
  absl::Status Append(std::span<const Eigen::Vector3d> points_m, uint8_t label);

  // A whole file at once, with a float intensity, if there is any, in place of
  // the label.
  static std::string Bytes(const MapPoints& map);

 private:
  void WriteHeader();

  std::filesystem::path path_;
  std::ofstream file_;
  int64_t num_points_ = 0;
};

}  // namespace odobench::cloud

#endif  // MODULES_COMMON_CLOUD_PLY_WRITER_H_
