#ifndef HARNESS_METRICS_RELATIVE_ERROR_H_
#define HARNESS_METRICS_RELATIVE_ERROR_H_

#include <span>

#include "harness/metrics/pairing.h"
#include "reports/scores.pb.h"

namespace odobench::metrics {

// RPE over one frame: the scores, each step's error, and the worst moments.
// `details` already has the frame and time of each pair.
void AddStepErrors(std::span<const PosePair> pairs, Scores& scores,
                   ScoreDetails& details);

// RPE over each of the variant's spans.
void AddRelativeErrors(std::span<const PosePair> pairs,
                       const MetricVariant& variant, Scores& scores);

}  // namespace odobench::metrics

#endif  // HARNESS_METRICS_RELATIVE_ERROR_H_
