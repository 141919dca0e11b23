#ifndef MODULES_COMMON_LOOPS_DOPPLER_H_
#define MODULES_COMMON_LOOPS_DOPPLER_H_

#include <optional>

#include "Eigen/Core"
#include "modules/api/odometry.pb.h"

namespace odobench::loops {

// A radar's velocity in its own frame, if the Doppler of most targets agrees on
// one. It needs no forecast, so it owes nothing to any trajectory.
std::optional<Eigen::Vector3d> VelocityOf(const RadarTargets& targets);

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_DOPPLER_H_
