// What one scan says about the velocity, and about the step from an earlier
// one.

#ifndef MODULES_MULTI_RADAR_MEASUREMENTS_H_
#define MODULES_MULTI_RADAR_MEASUREMENTS_H_

#include <optional>

#include "Eigen/Core"
#include "modules/common/radar_targets/mixture.h"
#include "modules/common/radar_targets/targets.h"
#include "modules/multi_radar/filter.h"

namespace odobench::multi_radar {

// Both give nothing where the forecast is not fit to be corrected.

// The Doppler of all targets under a Cauchy loss.
std::optional<Measurement> MeasureVelocity(
    const radar_targets::Scan& scan, const Eigen::Vector2d& sensor_position_m,
    const Forecast& velocity);

// The positions of all targets under an earlier scan's mixture, times `weight`.
std::optional<Measurement> MeasureStep(const radar_targets::Scan& scan,
                                       radar_targets::Mixture& earlier,
                                       double weight, const Forecast& step);

// A component for each target, and a wide one for targets with no counterpart.
radar_targets::Mixture MixtureOf(const radar_targets::Scan& scan);

}  // namespace odobench::multi_radar

#endif  // MODULES_MULTI_RADAR_MEASUREMENTS_H_
