#include "harness/metrics/alignment.h"

#include <cmath>

#include "Eigen/SVD"
#include "modules/common/geometry.h"

namespace odobench::metrics {

Eigen::Matrix3d BestRotation(const Eigen::Matrix3d& correlation) {
  const Eigen::JacobiSVD<Eigen::Matrix3d, Eigen::NoQRPreconditioner> svd(
      correlation, Eigen::ComputeFullU | Eigen::ComputeFullV);
  Eigen::Matrix3d u = svd.matrixU();
  if (u.determinant() * svd.matrixV().determinant() < 0) u.col(2) *= -1;
  return u * svd.matrixV().transpose();
}

Eigen::Isometry3d FitRigidly(std::span<const PosePair> pairs, bool planar) {
  Eigen::Vector3d true_mean_m = Eigen::Vector3d::Zero();
  Eigen::Vector3d mean_m = Eigen::Vector3d::Zero();
  double count = 0;
  for (const PosePair& pair : pairs) {
    ++count;
    true_mean_m += (pair.truth.translation() - true_mean_m) / count;
    mean_m += (pair.estimate.translation() - mean_m) / count;
  }
  Eigen::Matrix3d correlation = Eigen::Matrix3d::Zero();
  for (const PosePair& pair : pairs) {
    correlation += (pair.truth.translation() - true_mean_m) *
                   (pair.estimate.translation() - mean_m).transpose();
  }
  const double yaw_rad = std::atan2(correlation(1, 0) - correlation(0, 1),
                                    correlation(0, 0) + correlation(1, 1));
  Eigen::Isometry3d fit = Eigen::Isometry3d::Identity();
  fit.linear() =
      planar ? RotationExp({0, 0, yaw_rad}) : BestRotation(correlation);
  fit.translation() = true_mean_m - fit.linear() * mean_m;
  return fit;
}

double AbsoluteTrajectoryError(std::span<const PosePair> pairs, bool planar) {
  const Eigen::Isometry3d fit = FitRigidly(pairs, planar);
  double sum_m2 = 0;
  for (const PosePair& pair : pairs) {
    sum_m2 += (fit * pair.estimate.translation() - pair.truth.translation())
                  .squaredNorm();
  }
  return std::sqrt(sum_m2 / static_cast<double>(pairs.size()));
}

}  // namespace odobench::metrics
