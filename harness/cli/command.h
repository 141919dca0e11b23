// The commands of the program. Each registers itself from a library built with
// `alwayslink = True`; help and shell completion follow from the registry.

#ifndef HARNESS_CLI_COMMAND_H_
#define HARNESS_CLI_COMMAND_H_

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace odobench {

enum class ExitStatus {
  kOk = 0,
  // Some run failed, or a check found a regression.
  kFailed = 1,
  kUnusableInput = 2,
};

struct Flag {
  // Without the dashes.
  std::string name;
  // Stands for the value in the help, as "DIR" does. Empty for a switch.
  std::string value_name;
  std::string help;
};

// A parsed command line. Relative paths mean the caller's folder, which is the
// working directory by the time a command runs.
struct Arguments {
  bool Has(const std::string& flag) const { return flags.contains(flag); }

  // Of a flag given twice, these three take the last value.
  std::string Text(const std::string& flag,
                   const std::string& fallback = "") const;
  absl::StatusOr<int64_t> Integer(const std::string& flag, int64_t fallback,
                                  int64_t at_least, int64_t at_most) const;
  absl::StatusOr<double> Number(const std::string& flag, double fallback,
                                double at_least, double at_most) const;

  // The value of every occurrence: whole, or split at commas.
  std::vector<std::string> All(const std::string& flag) const;
  std::vector<std::string> List(const std::string& flag) const;

  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>> flags;
};

struct Command {
  std::string name;
  // Stands for the operands in the help, as "PATH..." does. Empty for none.
  std::string operands;
  // One line. A command without it is internal, and left out of the help.
  std::string summary;
  std::vector<Flag> flags;
  // An error is printed, and ends the program with kUnusableInput.
  std::function<absl::StatusOr<ExitStatus>(const Arguments&)> run;
};

// Always returns true. The name must be new.
bool RegisterCommand(Command command);

const std::map<std::string, Command>& RegisteredCommands();

// Joins groups of flags that several commands share.
std::vector<Flag> JoinFlags(const std::vector<std::vector<Flag>>& groups);

}  // namespace odobench

#endif  // HARNESS_CLI_COMMAND_H_
