#include "datasets/api/dataset.h"

#include <map>
#include <utility>

#include "modules/api/options.h"
#include "modules/api/spelling.h"
#include "modules/api/status.h"

namespace odobench {
namespace {

std::map<std::string, Dataset>& Datasets() {
  static auto* const datasets = new std::map<std::string, Dataset>();
  return *datasets;
}

}  // namespace

bool RegisterDataset(Dataset dataset) {
  const std::string name = dataset.name;
  ODOBENCH_CHECK(Datasets().emplace(name, std::move(dataset)).second);
  return true;
}

std::vector<const Dataset*> RegisteredDatasets() {
  std::vector<const Dataset*> datasets;
  for (const auto& [name, dataset] : Datasets()) datasets.push_back(&dataset);
  return datasets;
}

absl::StatusOr<const Dataset*> FindDataset(const std::string& name) {
  const auto found = Datasets().find(name);
  if (found == Datasets().end()) {
    return UnknownName("dataset", name, Keys(Datasets()));
  }
  return &found->second;
}

absl::StatusOr<std::unique_ptr<FrameReader>> OpenStream(
    const Sequence& sequence, const Stream& stream) {
  if (!stream.error().empty()) return InvalidInput(stream.error());
  ASSIGN_OR_RETURN(const Dataset* dataset, FindDataset(sequence.dataset()));
  const std::unique_ptr<google::protobuf::Message> settings(
      dataset->default_settings->New());
  RETURN_IF_ERROR(SetOptions(
      {sequence.settings().begin(), sequence.settings().end()}, *settings));
  return dataset->open(sequence, stream, *settings);
}

}  // namespace odobench
