#ifndef MODULES_LIO_START_SEARCH_H_
#define MODULES_LIO_START_SEARCH_H_

#include "modules/lio/registration.h"

namespace odobench::lio {

// Where to start registering: the prior's mean, or if that is unsure the best
// of several positions and rotations along and about each of the body's axes.
// The likeliest are tried first, until one has `enough_merit`.
Motion FindStart(const Problem& problem, const Belief& prior,
                 const Eigen::Matrix3d& imu_from_body, double enough_merit);

}  // namespace odobench::lio

#endif  // MODULES_LIO_START_SEARCH_H_
