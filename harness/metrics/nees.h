#ifndef HARNESS_METRICS_NEES_H_
#define HARNESS_METRICS_NEES_H_

#include <span>

#include "harness/metrics/pairing.h"
#include "modules/api/odometry.pb.h"
#include "reports/scores.pb.h"

namespace odobench::metrics {

// Each step's e' inv(C) e over its dimension, and their mean. In the plane only
// x, y and yaw count. Returns how many covariances were unusable.
int AddNees(std::span<const PosePair> pairs,
            std::span<const Estimate> estimates, bool planar, Scores& scores,
            ScoreDetails& details);

}  // namespace odobench::metrics

#endif  // HARNESS_METRICS_NEES_H_
