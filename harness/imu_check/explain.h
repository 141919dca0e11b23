// The simplest change to an IMU's clock, mounting and unit that makes its
// gyroscope agree with the scans' own rotation.

#ifndef HARNESS_IMU_CHECK_EXPLAIN_H_
#define HARNESS_IMU_CHECK_EXPLAIN_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "Eigen/Core"
#include "modules/common/geometry.h"
#include "modules/common/inertial/turn_match.h"

namespace odobench::imu_check {

struct Comparison {
  // In the body's frame.
  std::vector<inertial::SeenTurn> turns;
  // True when they show yaw alone.
  bool planar = false;
  // As described.
  Eigen::Matrix3d body_from_imu = Eigen::Matrix3d::Identity();
  // The scans' turns may lead or lag by this much themselves.
  double own_lag_s = 0.015;
  // True when their method doubted most of them.
  bool is_doubtful = false;
};

inertial::Misfit MisfitAsDescribed(const Comparison& comparison,
                                   const inertial::TurnLog& log);

// What is not at fault keeps its default.
struct Explanation {
  // How far the IMU's clock is ahead.
  int64_t offset_ns = 0;
  // The true rates over the given ones.
  double scale = 1;
  // Turns the described mounting into the true one, in the body's frame.
  std::optional<Eigen::Matrix3d> correction;
  // The rates fit only with the opposite sign, which no mounting gives.
  bool is_mirrored = false;
  // The motion had one axis only, so the angle about that is a guess.
  bool has_open_angle = false;
  inertial::Misfit misfit;
};

inline constexpr int64_t kClockReachNs = 40'000'000'000;
// A simpler explanation wins unless it is so many times worse.
inline constexpr double kAsGood = 1.3;
// Less is within a sound rig's tolerances.
inline constexpr double kLeastAngleRad = DegToRad(3);

// The 24 rotations that take axes onto axes.
std::vector<Eigen::Matrix3d> RightAngleTurns();

// Empty unless a change explains most of the turns, and far better than the
// description does. The clock is sought within reach of `center_ns`.
std::optional<Explanation> Explain(const Comparison& comparison,
                                   const inertial::TurnLog& log,
                                   int64_t center_ns = 0);

}  // namespace odobench::imu_check

#endif  // HARNESS_IMU_CHECK_EXPLAIN_H_
