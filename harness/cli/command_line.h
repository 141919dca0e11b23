#ifndef HARNESS_CLI_COMMAND_LINE_H_
#define HARNESS_CLI_COMMAND_LINE_H_

#include <string>
#include <vector>

#include "harness/cli/command.h"

namespace odobench {

// Parses the words after the program's name and runs the command they name, or
// `default_command` when they name none.
ExitStatus RunCommandLine(std::vector<std::string> words,
                          const std::string& default_command,
                          const std::string& version);

}  // namespace odobench

#endif  // HARNESS_CLI_COMMAND_LINE_H_
