// Text protos that people write: experiments and sensor descriptions.

#ifndef DATASETS_TEXT_PROTO_TEXT_PROTO_H_
#define DATASETS_TEXT_PROTO_TEXT_PROTO_H_

#include <filesystem>
#include <string>

#include "absl/status/status.h"
#include "google/protobuf/text_format.h"

namespace odobench {

// An error reads "`source`:LINE: cause", with the nearest valid name for a
// misspelt field. `lines`, if given, receives the place of every field.
absl::Status ParseTextProto(
    const std::string& text, const std::string& source,
    google::protobuf::Message& message,
    google::protobuf::TextFormat::ParseInfoTree* lines = nullptr);

// The same for a file in any encoding that datasets/io decodes.
absl::Status ReadTextProto(
    const std::filesystem::path& path, google::protobuf::Message& message,
    google::protobuf::TextFormat::ParseInfoTree* lines = nullptr);

}  // namespace odobench

#endif  // DATASETS_TEXT_PROTO_TEXT_PROTO_H_
