// What every method must get right, on short simulated drives. The bounds are
// wide: they catch a wrong sign, frame, scale or stamp, and do not rank.

#ifndef HARNESS_CONFORMANCE_CONFORMANCE_H_
#define HARNESS_CONFORMANCE_CONFORMANCE_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "modules/api/registry.h"

namespace odobench {

struct ConformanceOutcome {
  std::string method;
  std::string check;
  absl::Status status;
};

// Runs every check on each of `methods`. Those of one sensor kind share frames.
std::vector<ConformanceOutcome> CheckConformance(
    const std::vector<const Method*>& methods);

}  // namespace odobench

#endif  // HARNESS_CONFORMANCE_CONFORMANCE_H_
