#ifndef HARNESS_EXPERIMENT_EXPERIMENT_FILE_H_
#define HARNESS_EXPERIMENT_EXPERIMENT_FILE_H_

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "harness/experiment/experiment.pb.h"

namespace odobench {

// A mistake is reported with its line and, if it is a name, the nearest valid
// one. The file may use the methods of `external`, each as "NAME=COMMAND".
absl::StatusOr<Experiment> ReadExperiment(
    const std::filesystem::path& path,
    const std::vector<std::string>& external = {});

}  // namespace odobench

#endif  // HARNESS_EXPERIMENT_EXPERIMENT_FILE_H_
