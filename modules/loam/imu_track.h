// Section VII-B: the lidar's motion as the IMU sees it.

#ifndef MODULES_LOAM_IMU_TRACK_H_
#define MODULES_LOAM_IMU_TRACK_H_

#include <cstdint>
#include <deque>
#include <optional>

#include "Eigen/Geometry"
#include "absl/status/status.h"
#include "modules/api/odometry.pb.h"
#include "modules/loam/loam_options.pb.h"
#include "modules/loam/orientation_filter.h"

namespace odobench::loam {

// Integrates readings that are taken as linear between samples, so a slow IMU
// still gives a smooth path.
class ImuTrack {
 public:
  ImuTrack(const ImuOptions& options, const Eigen::Isometry3d& imu_from_lidar);

  absl::Status Add(const ImuSamples& samples);
  void ForgetBefore(int64_t stamp_ns);

  // Whether the span is free of long gaps. The calls below need that.
  bool Covers(int64_t from_ns, int64_t to_ns) const;

  // The lidar's pose in a frame that drifts slowly, and moves at an unknown
  // constant velocity. It is free of the filter's jumps.
  Eigen::Isometry3d DriftingPose(int64_t stamp_ns) const;

  // The lidar's orientation according to the filter.
  Eigen::Matrix3d LevelFromLidar(int64_t stamp_ns) const;

 private:
  // Vectors but the rate are in the drifting frame.
  struct State {
    int64_t stamp_ns = 0;
    Eigen::Quaterniond drifting_from_imu = Eigen::Quaterniond::Identity();
    Eigen::Quaterniond level_from_drifting = Eigen::Quaterniond::Identity();
    Eigen::Vector3d rate_rad_per_s = Eigen::Vector3d::Zero();
    Eigen::Vector3d position_m = Eigen::Vector3d::Zero();
    Eigen::Vector3d velocity_m_per_s = Eigen::Vector3d::Zero();
    Eigen::Vector3d acceleration_m_per_s2 = Eigen::Vector3d::Zero();
  };

  void Integrate(const ImuSample& sample);
  // The last state up to the stamp, or else the first.
  size_t IndexAt(int64_t stamp_ns) const;

  const ImuOptions options_;
  const Eigen::Isometry3d imu_from_lidar_;
  std::optional<OrientationFilter> filter_;
  std::deque<State> states_;
};

}  // namespace odobench::loam

#endif  // MODULES_LOAM_IMU_TRACK_H_
