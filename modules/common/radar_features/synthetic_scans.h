#ifndef MODULES_COMMON_RADAR_FEATURES_SYNTHETIC_SCANS_H_
#define MODULES_COMMON_RADAR_FEATURES_SYNTHETIC_SCANS_H_

#include <string>
#include <vector>

#include "Eigen/Core"
#include "modules/api/registry.h"

namespace odobench::radar_features {

// One radar with Oxford's geometry: 400 azimuths of 3768 bins, four times a
// second, clockwise.
Rig SyntheticRig();

// Consecutive scans of scattered reflectors in noise, with motion distortion
// and Doppler shift, at a constant `velocity` (forward, left, yaw).
std::vector<Frame> SyntheticDrive(const Eigen::Vector3d& velocity, int scans);

// Runs a registered method over such scans.
absl::StatusOr<std::vector<Estimate>> EstimateDrive(
    const std::string& method, const std::vector<Frame>& frames,
    const OptionValues& options = {}, const RunContext& context = {});

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_SYNTHETIC_SCANS_H_
