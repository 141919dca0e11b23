#include "harness/experiment/experiment_file.h"

#include <functional>
#include <utility>

#include "datasets/api/dataset.h"
#include "datasets/text_proto/text_proto.h"
#include "google/protobuf/text_format.h"
#include "harness/experiment/method_catalog.h"
#include "harness/replay/schedule.h"
#include "modules/api/status.h"

namespace odobench {
namespace {

using ::google::protobuf::Message;
using ::google::protobuf::TextFormat;

// A message in the file, which knows the lines of its fields.
class Place {
 public:
  Place(std::string file, const Message& message,
        const TextFormat::ParseInfoTree* lines)
      : file_(std::move(file)), message_(message), lines_(lines) {}

  Place Nested(const std::string& name, int index) const {
    return {file_,
            message_.GetReflection()->GetRepeatedMessage(message_, Field(name),
                                                         index),
            lines_->GetTreeForNested(Field(name), index)};
  }

  // Puts the file and the field's line before a failure. A singular field has
  // the index -1.
  absl::Status At(const std::string& name, int index,
                  const absl::Status& status) const {
    int line = lines_->GetLocation(Field(name), index).line;
    // A list in brackets has one line for all its values.
    while (line < 0 && index > 0)
      line = lines_->GetLocation(Field(name), --index).line;
    return Annotate(status,
                    line < 0 ? file_ : absl::StrCat(file_, ":", line + 1));
  }

  absl::Status ForEach(
      const std::string& name,
      const std::function<absl::Status(const std::string&)>& check) const {
    const auto* reflection = message_.GetReflection();
    for (int i = 0; i < reflection->FieldSize(message_, Field(name)); ++i) {
      RETURN_IF_ERROR(
          At(name, i,
             check(reflection->GetRepeatedString(message_, Field(name), i))));
    }
    return absl::OkStatus();
  }

 private:
  const google::protobuf::FieldDescriptor* Field(
      const std::string& name) const {
    return message_.GetDescriptor()->FindFieldByName(name);
  }

  std::string file_;
  const Message& message_;
  const TextFormat::ParseInfoTree* lines_;
};

absl::Status CheckOptionSet(const OptionSet& set, const Place& place,
                            const MethodCatalog& catalog) {
  RETURN_IF_ERROR(place.At("method", -1, catalog.Find(set.method()).status()));
  RETURN_IF_ERROR(place.ForEach("set", [&](const std::string& assignment) {
    return catalog.CheckOption(set.method(), assignment);
  }));
  for (int i = 0; i < set.sweeps_size(); ++i) {
    for (const std::string& value : set.sweeps(i).values()) {
      RETURN_IF_ERROR(
          place.Nested("sweeps", i)
              .At("option", -1,
                  catalog.CheckOption(set.method(),
                                      set.sweeps(i).option() + "=" + value)));
    }
  }
  return absl::OkStatus();
}

absl::Status Check(const Experiment& experiment, const Place& place,
                   MethodCatalog& catalog) {
  using Text = const std::string&;
  RETURN_IF_ERROR(place.ForEach(
      "external", [&](Text text) { return catalog.AddExternal(text); }));
  RETURN_IF_ERROR(place.ForEach(
      "set", [&](Text text) { return catalog.AddSetting(text); }));
  RETURN_IF_ERROR(place.ForEach(
      "methods", [&](Text name) { return catalog.Find(name).status(); }));
  RETURN_IF_ERROR(place.ForEach(
      "datasets", [](Text name) { return FindDataset(name).status(); }));
  RETURN_IF_ERROR(place.ForEach(
      "frames", [](Text text) { return ParseFrameRange(text).status(); }));
  for (int i = 0; i < experiment.option_sets_size(); ++i) {
    RETURN_IF_ERROR(CheckOptionSet(experiment.option_sets(i),
                                   place.Nested("option_sets", i), catalog));
  }
  for (int i = 0; i < experiment.degradations_size(); ++i) {
    RETURN_IF_ERROR(place.At("degradations", i,
                             ValidateOptions(experiment.degradations(i))));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Experiment> ReadExperiment(
    const std::filesystem::path& path,
    const std::vector<std::string>& external) {
  Experiment experiment;
  TextFormat::ParseInfoTree lines;
  RETURN_IF_ERROR(ReadTextProto(path, experiment, &lines));
  MethodCatalog catalog;
  for (const std::string& text : external)
    RETURN_IF_ERROR(catalog.AddExternal(text));
  RETURN_IF_ERROR(Check(experiment, Place(path, experiment, &lines), catalog));
  return experiment;
}

}  // namespace odobench
