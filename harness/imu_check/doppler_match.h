// Compares the velocity that a radar's Doppler shows with what an IMU felt. A
// sparse radar hardly shows its rotation, and on a road a gyroscope cannot show
// its own yaw; this sees a wrong mounting or clock in both cases.

#ifndef HARNESS_IMU_CHECK_DOPPLER_MATCH_H_
#define HARNESS_IMU_CHECK_DOPPLER_MATCH_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "Eigen/Core"
#include "harness/imu_check/explain.h"
#include "modules/common/inertial/imu_buffer.h"

namespace odobench::imu_check {

struct SeenVelocity {
  int64_t stamp_ns = 0;
  // Of the radar, along the body's axes.
  Eigen::Vector3d m_per_s = Eigen::Vector3d::Zero();
};

struct DopplerComparison {
  // By rising stamps.
  std::vector<SeenVelocity> velocities;
  // From the IMU to the radar, along the body's axes.
  Eigen::Vector3d lever_m = Eigen::Vector3d::Zero();
  // As described.
  Eigen::Matrix3d body_from_imu = Eigen::Matrix3d::Identity();
};

// By how much the two sensors differ in how the acceleration changes.
struct DopplerMisfit {
  double as_described_m_per_s2 = 0;
  double mended_m_per_s2 = 0;
};

struct DopplerExplanation {
  // With an offset or a correction, but not both.
  Explanation change;
  DopplerMisfit misfit;
};

// Empty unless a change fits far better than the description does. `imu` should
// reach kClockReachNs beyond the velocities.
std::optional<DopplerExplanation> ExplainByDoppler(
    const DopplerComparison& comparison, const inertial::ImuBuffer& imu);

}  // namespace odobench::imu_check

#endif  // HARNESS_IMU_CHECK_DOPPLER_MATCH_H_
