#include "harness/cli/command.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "modules/api/status.h"

namespace odobench {
namespace {

std::map<std::string, Command>& Commands() {
  static auto* const commands = new std::map<std::string, Command>();
  return *commands;
}

}  // namespace

std::string Arguments::Text(const std::string& flag,
                            const std::string& fallback) const {
  return Has(flag) ? flags.at(flag).back() : fallback;
}

absl::StatusOr<int64_t> Arguments::Integer(const std::string& flag,
                                           int64_t fallback, int64_t at_least,
                                           int64_t at_most) const {
  if (!Has(flag)) return fallback;
  int64_t value = 0;
  if (absl::SimpleAtoi(Text(flag), &value) && value >= at_least &&
      value <= at_most) {
    return value;
  }
  return InvalidInput("--", flag, " is '", Text(flag),
                      "' but must be a whole number from ", at_least, " to ",
                      at_most);
}

absl::StatusOr<double> Arguments::Number(const std::string& flag,
                                         double fallback, double at_least,
                                         double at_most) const {
  if (!Has(flag)) return fallback;
  double value = 0;
  if (absl::SimpleAtod(Text(flag), &value) && value >= at_least &&
      value <= at_most) {
    return value;
  }
  return InvalidInput("--", flag, " is '", Text(flag),
                      "' but must be a number from ", at_least, " to ",
                      at_most);
}

std::vector<std::string> Arguments::All(const std::string& flag) const {
  return Has(flag) ? flags.at(flag) : std::vector<std::string>();
}

std::vector<std::string> Arguments::List(const std::string& flag) const {
  std::vector<std::string> items;
  for (const std::string& value : All(flag)) {
    for (const absl::string_view item :
         absl::StrSplit(value, ',', absl::SkipWhitespace())) {
      items.emplace_back(absl::StripAsciiWhitespace(item));
    }
  }
  return items;
}

bool RegisterCommand(Command command) {
  const std::string name = command.name;
  ODOBENCH_CHECK(Commands().emplace(name, std::move(command)).second);
  return true;
}

const std::map<std::string, Command>& RegisteredCommands() {
  return Commands();
}

std::vector<Flag> JoinFlags(const std::vector<std::vector<Flag>>& groups) {
  std::vector<Flag> flags;
  for (const std::vector<Flag>& group : groups) {
    flags.insert(flags.end(), group.begin(), group.end());
  }
  return flags;
}

}  // namespace odobench
