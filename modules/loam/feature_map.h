// Section VI: the map, and correspondences in it.

#ifndef MODULES_LOAM_FEATURE_MAP_H_
#define MODULES_LOAM_FEATURE_MAP_H_

#include "Eigen/Geometry"
#include "absl/status/status.h"
#include "modules/common/cloud/ply_writer.h"
#include "modules/common/cloud/voxel_map.h"
#include "modules/loam/features.h"
#include "modules/loam/loam_options.pb.h"
#include "modules/loam/match.h"

namespace odobench::loam {

class FeatureMap : public MatchTarget {
 public:
  explicit FeatureMap(const MappingOptions& options);

  int size() const { return edges_.size() + planes_.size(); }

  // Leaves out what lies beyond the map's radius.
  void Add(const DenseFeatures& features,
           const Eigen::Isometry3d& world_from_lidar);

  // What is removed goes to `writer`, unless that is null: planar points with
  // the label 0 and edge points with 1. A negative radius empties the map.
  absl::Status RemoveBeyond(const Eigen::Vector3d& center_m, double radius_m,
                            cloud::PlyWriter* writer);

  // Through the centre of the surrounding points S', if their covariance has
  // one large eigenvalue, or two.
  Match FindLine(const Eigen::Vector3d& point_m) const override;
  Match FindPlane(const Eigen::Vector3d& point_m) const override;

 private:
  MappingOptions options_;
  double edge_radius_m_;
  double plane_radius_m_;
  cloud::VoxelMap edges_;
  cloud::VoxelMap planes_;
};

}  // namespace odobench::loam

#endif  // MODULES_LOAM_FEATURE_MAP_H_
