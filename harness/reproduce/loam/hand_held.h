// LOAM's table II on a simulated stand-in for its vegetated road.

#ifndef HARNESS_REPRODUCE_LOAM_HAND_HELD_H_
#define HARNESS_REPRODUCE_LOAM_HAND_HELD_H_

#include <cstdint>

#include "absl/status/statusor.h"

namespace odobench::reproduce {

struct HandHeldSettings {
  uint64_t seed = 1;
  // As in the table's row.
  double length_m = 43;
};

// Each drift is the error of the last position, as a share of the distance.
struct HandHeldDrifts {
  // Along the ground, as a tape would measure it, from first sweep to last.
  double distance_m = 0;
  // The columns "IMU", "Ours" and "Ours+IMU".
  double imu_orientation_percent = 0;
  double lidar_only_percent = 0;
  double lidar_and_imu_percent = 0;
};

// Carries the simulator's nodding scanner and IMU along a vegetated path, and
// gives the same frames to `loam-imu` with the preset imu-orientation, to
// `loam` and to `loam-imu`.
absl::StatusOr<HandHeldDrifts> MeasureHandHeldDrifts(
    const HandHeldSettings& settings = {});

}  // namespace odobench::reproduce

#endif  // HARNESS_REPRODUCE_LOAM_HAND_HELD_H_
