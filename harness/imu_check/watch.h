// Notes what a method is given, for the check of its IMU.

#ifndef HARNESS_IMU_CHECK_WATCH_H_
#define HARNESS_IMU_CHECK_WATCH_H_

#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "modules/api/registry.h"
#include "modules/common/inertial/imu_buffer.h"
#include "modules/common/inertial/turn_log.h"

namespace odobench::imu_check {

struct Failure {
  double total_s = 0;
  int steps = 0;
  // After the first scan.
  double first_at_s = 0;
};

struct UntimedSweeps {
  int count = 0;
  // Over whole turns in the order of firing: the sum of the unit vectors to
  // their first points, and how many more turn clockwise than not.
  std::complex<double> start_sum;
  int clockwise_lead = 0;
};

struct Record {
  // Empty if the method takes no IMU.
  std::string imu;
  std::vector<int64_t> scan_stamps_ns;
  // From the first scan to the last.
  std::optional<inertial::TurnLog> turns;
  Failure gaps;
  Failure saturation;
  UntimedSweeps untimed;
  // Of the forces' sizes. None are counted of a gyroscope alone.
  int64_t num_forces = 0;
  double force_sum_m_per_s2 = 0;
  double force_sum_m2_per_s4 = 0;
};

// The same method, which fills `record` as it runs.
Method Watched(Method method, Record& record);

}  // namespace odobench::imu_check

#endif  // HARNESS_IMU_CHECK_WATCH_H_
