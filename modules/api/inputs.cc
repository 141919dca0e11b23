#include "modules/api/inputs.h"

#include <algorithm>
#include <set>

#include "modules/api/sensor_traits.h"
#include "modules/api/status.h"

namespace odobench {
namespace {

bool Serves(const Sensor& sensor, const SensorInput& input) {
  return sensor.kind() == input.kind &&
         (input.gyroscope_suffices || !sensor.imu().gyroscope_only());
}

bool MayBePrimary(const Sensor& sensor, const SensorInputs& inputs) {
  return sensor.kind() == inputs[0].kind ||
         (!inputs[0].required && TraitsOf(sensor.kind()).scans &&
          std::ranges::any_of(inputs, [&](const SensorInput& input) {
            return !input.required && Serves(sensor, input);
          }));
}

}  // namespace

absl::Status ValidateInputs(const SensorInputs& inputs) {
  if (inputs.empty() || !TraitsOf(inputs[0].kind).scans)
    return InvalidInput("its first input must be a radar or a lidar");
  for (const SensorInput& input : inputs) {
    if (TraitsOf(input.kind).data == Frame::DATA_NOT_SET)
      return InvalidInput("one of its inputs is of no known kind");
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<int>> FitInputs(const std::string& method_name,
                                           const SensorInputs& inputs,
                                           const Rig& rig) {
  RETURN_IF_ERROR(Annotate(ValidateInputs(inputs), method_name));
  if (rig.sensors().empty()) return InvalidInput("the rig has no sensor");
  const Sensor& primary = rig.sensors(0);
  if (!MayBePrimary(primary, inputs)) {
    return InvalidInput(method_name, " needs a sensor of kind ",
                        TraitsOf(inputs[0].kind).name, ", but '",
                        primary.name(), "' is of kind ",
                        TraitsOf(primary.kind()).name);
  }
  std::set<int> taken;
  for (const SensorInput& input : inputs) {
    bool is_served = false;
    for (int i = 0; i < rig.sensors_size() && (input.all || !is_served); ++i)
      is_served |= Serves(rig.sensors(i), input) && taken.insert(i).second;
    if (is_served || !input.required) continue;
    return InvalidInput(method_name, " also needs a sensor of kind ",
                        TraitsOf(input.kind).name,
                        input.kind == Sensor::IMU && !input.gyroscope_suffices
                            ? ", with an accelerometer"
                            : "");
  }
  return std::vector(taken.begin(), taken.end());
}

}  // namespace odobench
