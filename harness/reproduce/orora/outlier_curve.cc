#include "harness/reproduce/orora/outlier_curve.h"

#include <cmath>

#include "modules/common/geometry.h"
#include "modules/common/radar_features/synthetic_matches.h"
#include "modules/orora/solver.h"
#include "modules/ransac/solver.h"

namespace odobench::reproduce {
namespace {

OutlierCurvePoint MeasurePoint(double outlier_share,
                               const OutlierCurveSettings& settings) {
  OutlierCurvePoint point = {outlier_share};
  for (int trial = 0; trial < settings.trials; ++trial) {
    const radar_features::SyntheticMatches input =
        radar_features::MakeSyntheticMatches(
            {.matches = settings.matches, .outlier_share = outlier_share},
            trial);
    const auto succeeds = [&](const radar_features::Registration& result) {
      const Eigen::Isometry2d error =
          input.previous_from_current.inverse() * result.previous_from_current;
      return error.translation().norm() <= settings.max_error_m &&
             std::abs(RadToDeg(YawOf(error))) <= settings.max_error_deg;
    };
    ransac::RigidModel model;
    if (succeeds(orora::Solve(input.matches, {}))) ++point.orora_successes;
    if (succeeds(ransac::Solve(input.matches, {}, trial, model)))
      ++point.ransac_successes;
  }
  return point;
}

}  // namespace

std::vector<OutlierCurvePoint> MeasureOutlierCurve(
    const OutlierCurveSettings& settings) {
  std::vector<OutlierCurvePoint> curve;
  curve.reserve(settings.outlier_shares.size());
  for (const double share : settings.outlier_shares) {
    curve.push_back(MeasurePoint(share, settings));
  }
  return curve;
}

}  // namespace odobench::reproduce
