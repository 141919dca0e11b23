// The sensors that a method takes, and whether a rig has them.

#ifndef MODULES_API_INPUTS_H_
#define MODULES_API_INPUTS_H_

#include <compare>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "modules/api/odometry.pb.h"

namespace odobench {

struct SensorInput {
  Sensor::Kind kind = Sensor::KIND_UNSPECIFIED;
  bool required = true;
  // Every sensor of the kind, and not only the first.
  bool all = false;
  // For an IMU: one without an accelerometer serves too.
  bool gyroscope_suffices = false;

  auto operator<=>(const SensorInput&) const = default;
};

// The first is the primary sensor. With `all`, the others of its kind assist.
// If it is not required, it gives way to any other radar or lidar that is not,
// so that one method can run on either of two kinds.
using SensorInputs = std::vector<SensorInput>;

absl::Status ValidateInputs(const SensorInputs& inputs);

// The places in `rig` of the sensors that the inputs take, rising from the
// primary one, 0. An error says why `method_name` does not fit.
absl::StatusOr<std::vector<int>> FitInputs(const std::string& method_name,
                                           const SensorInputs& inputs,
                                           const Rig& rig);

}  // namespace odobench

#endif  // MODULES_API_INPUTS_H_
