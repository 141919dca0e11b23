// Sets, checks and lists any proto2 options message by reflection. Such a
// message holds numbers, booleans, strings, enums and nested messages, none
// repeated; option_rules.proto shows how it declares defaults and limits.

#ifndef MODULES_API_OPTIONS_H_
#define MODULES_API_OPTIONS_H_

#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "google/protobuf/message.h"

namespace odobench {

// Values as text, by dotted name: {"keypoints.z_q", "3"}.
using OptionValues = std::map<std::string, std::string>;

struct OptionDescription {
  std::string name;
  std::string value;
  std::string doc;
  // The valid values in words, such as "above 0"; empty when all are.
  std::string limits;
};

// An unknown name is answered with the nearest valid one.
absl::Status SetOptions(const OptionValues& values,
                        google::protobuf::Message& options);

// Names the first option outside its limits, with its value and the limits.
absl::Status ValidateOptions(const google::protobuf::Message& options);

// Every option in declaration order, whether set or left at its default.
std::vector<OptionDescription> DescribeOptions(
    const google::protobuf::Message& options);

// Every option's value, in a form that SetOptions restores exactly.
OptionValues ListOptions(const google::protobuf::Message& options);

}  // namespace odobench

#endif  // MODULES_API_OPTIONS_H_
