#ifndef HARNESS_METRICS_VARIANT_H_
#define HARNESS_METRICS_VARIANT_H_

#include "absl/status/status.h"
#include "reports/scores.pb.h"

namespace odobench {

// Fills in the devkit's segment lengths and step, and sorts the lengths.
MetricVariant WithDefaults(MetricVariant variant);

// Unset fields are valid.
absl::Status ValidateMetricVariant(const MetricVariant& variant);

}  // namespace odobench

#endif  // HARNESS_METRICS_VARIANT_H_
