#ifndef HARNESS_METRICS_ALIGNMENT_H_
#define HARNESS_METRICS_ALIGNMENT_H_

#include <span>

#include "Eigen/Geometry"
#include "harness/metrics/pairing.h"

namespace odobench::metrics {

// The rotation R that minimises the sum of |a - R b|^2, given the sum of a b'.
Eigen::Matrix3d BestRotation(const Eigen::Matrix3d& correlation);

// The rigid transform that best lays the estimated positions on the true ones
// (Umeyama, without scale). In the plane it only turns about z: turning the
// path over would hide a mirror image.
Eigen::Isometry3d FitRigidly(std::span<const PosePair> pairs, bool planar);

// The RMSE of the positions after that fit.
double AbsoluteTrajectoryError(std::span<const PosePair> pairs, bool planar);

}  // namespace odobench::metrics

#endif  // HARNESS_METRICS_ALIGNMENT_H_
