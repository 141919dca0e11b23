#ifndef HARNESS_REPRODUCE_ORORA_OUTLIER_CURVE_H_
#define HARNESS_REPRODUCE_ORORA_OUTLIER_CURVE_H_

#include <vector>

namespace odobench::reproduce {

struct OutlierCurveSettings {
  std::vector<double> outlier_shares = {0,   0.2,  0.4,  0.6,  0.7, 0.8,
                                        0.9, 0.94, 0.96, 0.98, 0.99};
  int trials = 100;
  int matches = 500;
  // A trial succeeds within both.
  double max_error_m = 0.3;
  double max_error_deg = 0.5;
};

struct OutlierCurvePoint {
  double outlier_share = 0;
  // Out of `trials`.
  int orora_successes = 0;
  int ransac_successes = 0;
};

// How often ORORA's solver and RANSAC, each with its default options, recover
// the motion from the same synthetic matches. ORORA's Fig. 1 shows a real pair
// with 96 % outliers. modules/common/radar_features/synthetic_matches.h gives
// the scene and its noise.
std::vector<OutlierCurvePoint> MeasureOutlierCurve(
    const OutlierCurveSettings& settings = {});

}  // namespace odobench::reproduce

#endif  // HARNESS_REPRODUCE_ORORA_OUTLIER_CURVE_H_
