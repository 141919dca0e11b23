// Between an experiment and the flags of `run` that say the same.

#ifndef HARNESS_EXPERIMENT_RUN_COMMAND_LINE_H_
#define HARNESS_EXPERIMENT_RUN_COMMAND_LINE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "harness/cli/command.h"
#include "harness/experiment/experiment.pb.h"
#include "harness/experiment/run_spec.pb.h"

namespace odobench {

std::vector<Flag> ExperimentFlags();

// Reads --experiment, if given. Operands and flags then replace the file's
// choices, except that --set and --external add to them.
absl::StatusOr<Experiment> ParseExperimentFlags(const Arguments& arguments);

// The values of --set, each as "NAME.option=value".
std::vector<std::string> SettingsOf(const Arguments& arguments);

// A shell command that repeats one run of `experiment` alone.
std::string RunCommandLineFor(const RunSpec& spec, const Sequence& sequence,
                              const Experiment& experiment);

}  // namespace odobench

#endif  // HARNESS_EXPERIMENT_RUN_COMMAND_LINE_H_
