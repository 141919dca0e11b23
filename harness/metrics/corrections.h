// The plain mistakes that make a good estimate score absurdly, each with what
// would undo it.

#ifndef HARNESS_METRICS_CORRECTIONS_H_
#define HARNESS_METRICS_CORRECTIONS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "harness/metrics/stretches.h"

namespace odobench::metrics {

struct Correction {
  // As Diagnosis.fault.
  std::string fault;
  // One sentence.
  std::string finding;
  PoseAt corrected;
};

// The plainest come first. Those with a size (scale, mounting, time shift) are
// fitted to `motions`, and left out if they come out as small as a method's
// own bias. `estimate` has `size` poses.
std::vector<Correction> ProposeCorrections(const PoseAt& estimate, int size,
                                           const Stretches& stretches,
                                           const StretchMotions& motions,
                                           int64_t truth_start_ns);

}  // namespace odobench::metrics

#endif  // HARNESS_METRICS_CORRECTIONS_H_
