#ifndef MODULES_API_CHECKED_ODOMETRY_H_
#define MODULES_API_CHECKED_ODOMETRY_H_

#include <memory>

#include "modules/api/odometry.h"

namespace odobench {

// Holds both the caller and `odometry` to the contract in odometry.proto.
// Frames of sensors that are neither primary nor of `assisting_kind` are
// accepted, and kept from the method.
std::unique_ptr<Odometry> WithChecks(std::unique_ptr<Odometry> odometry,
                                     const Rig& rig,
                                     Sensor::Kind assisting_kind);

}  // namespace odobench

#endif  // MODULES_API_CHECKED_ODOMETRY_H_
