#ifndef MODULES_COMMON_INERTIAL_TURN_LOG_H_
#define MODULES_COMMON_INERTIAL_TURN_LOG_H_

#include <cstdint>
#include <deque>
#include <optional>

#include "Eigen/Core"
#include "modules/common/inertial/imu_buffer.h"

namespace odobench::inertial {

// The running sum of a gyroscope's rates, for looking up many short steps. Over
// one, the sum is the rotation vector to second order, and unlike a rotation it
// stays in proportion when the rates are in the wrong unit.
class TurnLog {
 public:
  explicit TurnLog(int64_t start_ns) : knots_{{start_ns}} {}

  int64_t end_ns() const { return knots_.back().stamp_ns; }

  // Does nothing unless `stamp_ns` is after the end.
  void ExtendTo(int64_t stamp_ns, const ImuBuffer& imu);

  // Empty unless every axis was measured throughout.
  std::optional<Eigen::Vector3d> Between(int64_t from_ns, int64_t to_ns) const;

 private:
  struct Knot {
    int64_t stamp_ns = 0;
    Eigen::Vector3d sum_rad = Eigen::Vector3d::Zero();
    int guessed_intervals = 0;
  };

  std::deque<Knot> knots_;
};

}  // namespace odobench::inertial

#endif  // MODULES_COMMON_INERTIAL_TURN_LOG_H_
