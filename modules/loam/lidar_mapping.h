// Section VI: registers sweeps on the map, and integrates the pose transforms.

#ifndef MODULES_LOAM_LIDAR_MAPPING_H_
#define MODULES_LOAM_LIDAR_MAPPING_H_

#include <filesystem>
#include <memory>
#include <vector>

#include "Eigen/Geometry"
#include "absl/status/statusor.h"
#include "modules/api/odometry.pb.h"
#include "modules/common/cloud/ply_writer.h"
#include "modules/common/cloud/voxel_grid.h"
#include "modules/loam/feature_map.h"
#include "modules/loam/lidar_odometry.h"
#include "modules/loam/loam_options.pb.h"
#include "modules/loam/motion_estimation.h"

namespace odobench::loam {

class LidarMapping {
 public:
  // With save_map, the map goes to `map_path`.
  LidarMapping(const LoamOptions& options, const Sensor& lidar,
               const std::filesystem::path& map_path);

  // Takes every sweep in turn. Its pose is the last mapped one, extended by the
  // odometry since (fig. 9).
  absl::StatusOr<Estimate> Add(const TrackedSweep& sweep);

  // Saves what is left of the map.
  absl::Status Finish();

 private:
  MotionFit Register(const DenseFeatures& features);
  Estimate MakeEstimate(const TrackedSweep& sweep,
                        const MotionFit& refinement) const;

  const LoamOptions options_;
  const Eigen::Isometry3d lidar_from_body_;
  std::unique_ptr<cloud::PlyWriter> writer_;
  FeatureMap map_;
  cloud::VoxelFilter filter_;
  std::vector<Query> queries_;
  Eigen::Isometry3d world_from_lidar_;
  // The lidar at the last sweep that went into the map.
  Eigen::Isometry3d world_from_mapped_ = Eigen::Isometry3d::Identity();
  int sweeps_until_mapping_ = 0;
};

}  // namespace odobench::loam

#endif  // MODULES_LOAM_LIDAR_MAPPING_H_
