// The internal command that prints the bash completion script.

#include <iostream>

#include "absl/strings/str_replace.h"
#include "datasets/api/dataset.h"
#include "harness/cli/command.h"
#include "modules/api/registry.h"

namespace odobench {
namespace {

constexpr char kScript[] =
    R"(# bash completion for odobench. Paths fall through to bash's own.
_odobench() {
  local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD-1]} choices= head=
  # bash splits --flag=value into three words.
  if [[ $word == = ]]; then word=; elif [[ $flag == = ]]; then flag=${COMP_WORDS[COMP_CWORD-2]}; fi
  if [[ $word == *,* ]]; then head=${word%,*}, word=${word##*,}; fi
  if ((COMP_CWORD == 1)); then
    choices='@COMMANDS@--help --version'
  elif [[ $word == -* ]]; then
    case ${COMP_WORDS[1]} in
@FLAGS@    esac
  else
    case $flag in
      --methods | conformance) choices='@METHODS@' ;;
      --datasets) choices='@DATASETS@' ;;
      options) choices='@METHODS@@DATASETS@' ;;
@CHOICES@    esac
  fi
  mapfile -t COMPREPLY < <(compgen -P "$head" -W "$choices" -- "$word")
  if [[ ${COMPREPLY[0]} == *= ]]; then compopt -o nospace 2>/dev/null; fi
  return 0
}
complete -o default -F _odobench odobench
)";

absl::StatusOr<ExitStatus> PrintCompletion(const Arguments& /*arguments*/) {
  std::string commands, flags, choices, methods, datasets;
  for (const auto& [name, command] : RegisteredCommands()) {
    if (command.summary.empty()) continue;
    absl::StrAppend(&commands, name, " ");
    absl::StrAppend(&flags, "      ", name, ") choices='--help");
    for (const Flag& flag : command.flags) {
      absl::StrAppend(&flags, " --", flag.name,
                      flag.value_name.empty() ? "" : "=");
      if (flag.value_name.find('|') == std::string::npos) continue;
      absl::StrAppend(&choices, "      --", flag.name, ") choices='",
                      absl::StrReplaceAll(flag.value_name, {{"|", " "}}),
                      "' ;;\n");
    }
    absl::StrAppend(&flags, "' ;;\n");
  }
  for (const Method* method : RegisteredMethods())
    methods += method->name + " ";
  for (const Dataset* dataset : RegisteredDatasets())
    datasets += dataset->name + " ";
  std::cout << absl::StrReplaceAll(kScript, {{"@COMMANDS@", commands},
                                             {"@FLAGS@", flags},
                                             {"@CHOICES@", choices},
                                             {"@METHODS@", methods},
                                             {"@DATASETS@", datasets}});
  return ExitStatus::kOk;
}

const bool kRegistered =
    RegisterCommand({.name = "completion", .run = PrintCompletion});

}  // namespace
}  // namespace odobench
