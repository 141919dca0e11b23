// Where each error lies in the filter's covariance.

#ifndef MODULES_RADAR_INERTIAL_ERROR_LAYOUT_H_
#define MODULES_RADAR_INERTIAL_ERROR_LAYOUT_H_

#include "modules/common/inertial/propagation.h"

namespace odobench::radar_inertial {

using inertial::kAccelerometerBias;
using inertial::kGravity;
using inertial::kGyroscopeBias;
using inertial::kPosition;
using inertial::kRotation;
using inertial::kStateSize;
using inertial::kVelocity;

// What follows inertial::State: the rest of what moves, the calibration, three
// angles for each radar, and the key poses.
constexpr int kRate = kStateSize;
constexpr int kGyroscopeExcess = kRate + 3;
constexpr int kMoving = kGyroscopeExcess + 1;
constexpr int kDopplerExcess = kMoving;
constexpr int kDelay = kDopplerExcess + 1;
constexpr int kAxle = kDelay + 1;
constexpr int kFirstRadar = kAxle + 1;

}  // namespace odobench::radar_inertial

#endif  // MODULES_RADAR_INERTIAL_ERROR_LAYOUT_H_
