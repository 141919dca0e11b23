#include "modules/api/registry.h"

#include <map>

#include "modules/api/checked_odometry.h"
#include "modules/api/spelling.h"
#include "modules/api/status.h"
#include "modules/api/validation.h"

namespace odobench {
namespace {

std::map<std::string, Method>& Methods() {
  static auto* const methods = new std::map<std::string, Method>();
  return *methods;
}

absl::StatusOr<OptionValues> PresetValues(const Method& method,
                                          const std::string& name) {
  std::vector<std::string> names;
  for (const Preset& preset : method.presets) {
    if (preset.name == name) return preset.values;
    names.push_back(preset.name);
  }
  return UnknownName("preset", name, names);
}

absl::Status ApplyOptions(const Method& method, const Sensor* sensor,
                          OptionValues overrides,
                          google::protobuf::Message& options) {
  if (sensor != nullptr && method.options_for_sensor) {
    RETURN_IF_ERROR(SetOptions(method.options_for_sensor(*sensor), options));
  }
  RETURN_IF_ERROR(SetOptions(method.own_options, options));
  if (const auto preset = overrides.extract("preset")) {
    ASSIGN_OR_RETURN(const OptionValues values,
                     PresetValues(method, preset.mapped()));
    RETURN_IF_ERROR(SetOptions(values, options));
  }
  RETURN_IF_ERROR(SetOptions(overrides, options));
  return ValidateOptions(options);
}

absl::Status CheckFit(const Method& method, const Rig& rig) {
  const Sensor& primary = rig.sensors(0);
  if (primary.kind() != method.sensor_kind) {
    return InvalidInput(method.name, " needs a sensor of kind ",
                        SensorKindName(method.sensor_kind), ", but '",
                        primary.name(), "' is of kind ",
                        SensorKindName(primary.kind()));
  }
  for (int i = 1; i < rig.sensors_size(); ++i) {
    if (rig.sensors(i).kind() == method.assisting_kind) return absl::OkStatus();
  }
  if (!method.needs_assistance) return absl::OkStatus();
  return InvalidInput(method.name, " also needs a sensor of kind ",
                      SensorKindName(method.assisting_kind));
}

}  // namespace

bool RegisterMethod(Method method) {
  const std::string name = method.name;
  ODOBENCH_CHECK(Methods().emplace(name, std::move(method)).second);
  return true;
}

std::vector<const Method*> RegisteredMethods() {
  std::vector<const Method*> methods;
  for (const auto& [name, method] : Methods()) methods.push_back(&method);
  return methods;
}

absl::StatusOr<const Method*> FindMethod(const std::string& name) {
  const auto found = Methods().find(name);
  if (found == Methods().end()) {
    return UnknownName("method", name, Keys(Methods()));
  }
  return &found->second;
}

absl::StatusOr<std::unique_ptr<google::protobuf::Message>> ResolveOptions(
    const Method& method, const Sensor* sensor, OptionValues overrides) {
  std::unique_ptr<google::protobuf::Message> options(
      method.default_options->New());
  RETURN_IF_ERROR(
      Annotate(ApplyOptions(method, sensor, std::move(overrides), *options),
               method.name));
  return options;
}

absl::StatusOr<std::unique_ptr<Odometry>> CreateOdometry(
    const Method& method, const Rig& rig, const OptionValues& overrides,
    const RunContext& context) {
  RETURN_IF_ERROR(ValidateRig(rig));
  RETURN_IF_ERROR(CheckFit(method, rig));
  ASSIGN_OR_RETURN(const auto options,
                   ResolveOptions(method, &rig.sensors(0), overrides));
  ASSIGN_OR_RETURN(auto odometry, method.create(rig, *options, context));
  return WithChecks(std::move(odometry), rig, method.assisting_kind);
}

absl::StatusOr<std::unique_ptr<Odometry>> CreateOdometry(
    const std::string& method_name, const Rig& rig,
    const OptionValues& overrides, const RunContext& context) {
  ASSIGN_OR_RETURN(const Method* method, FindMethod(method_name));
  return CreateOdometry(*method, rig, overrides, context);
}

}  // namespace odobench
