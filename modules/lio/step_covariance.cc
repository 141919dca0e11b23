#include "modules/lio/step_covariance.h"

#include <algorithm>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::lio {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using inertial::kPosition;
using inertial::kRotation;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

// Of a real rig: the error of its mounting and scale, as a share of the travel,
// and that of its beams' directions. Both are set on KITTI, and so include the
// errors of its truth.
constexpr double kSigmaPerTravel = 0.01;
constexpr double kBeamSigmaRad = 3.5e-4;

// A correction of more sigmas than this is a clash.
constexpr double kClashSigmas = 2;

Matrix6d OfFilter(const FilterStep& step,
                  const Eigen::Isometry3d& imu_from_body) {
  const Belief& current = step.fit.posterior;
  const Eigen::Isometry3d& before = step.previous.mean.state.world_from_imu;
  const Eigen::Isometry3d& after = current.mean.state.world_from_imu;
  const Vector3d body_m = after * imu_from_body.translation();
  const Matrix3d to_body = (before * imu_from_body).linear().transpose();
  // How an error of either pose moves the later body.
  const auto moves = [&](const Eigen::Isometry3d& pose) {
    Matrix6d jacobian;
    jacobian << to_body, -to_body * Skew(body_m - pose.translation()),
        Matrix3d::Zero(), to_body;
    return jacobian;
  };
  const Matrix6d a = moves(after), b = moves(before);
  const Matrix6d mixed = a * step.fit.from_prior.topRows<6>() *
                         step.prediction.with_previous * b.transpose();
  return a * current.covariance.topLeftCorner<6, 6>() * a.transpose() +
         b * step.previous.covariance.topLeftCorner<6, 6>() * b.transpose() -
         mixed - mixed.transpose();
}

// On each axis of a part. The travel's error also turns the scene as it is
// seen.
double OfCalibration(const FilterStep& step, int part) {
  const double along_m =
      kSigmaPerTravel * step.fit.posterior.mean.Minus(step.previous.mean)
                            .segment<3>(kPosition)
                            .norm();
  return Square(step.miscalibration) *
         (part == kPosition
              ? Square(along_m) + Square(kBeamSigmaRad * step.scene_m)
              : Square(along_m / step.scene_m));
}

// On each axis of a part. Either sensor may be the one that is wrong.
double OfClash(const FilterStep& step, int part) {
  const Belief& prior = step.prediction.belief;
  const Vector correction = step.fit.posterior.mean.Minus(prior.mean);
  return std::max(0.0, correction.segment<3>(part).squaredNorm() -
                           Square(kClashSigmas) * prior.Variance(part)) /
         3;
}

}  // namespace

StepCovariance CovarianceOf(const FilterStep& step,
                            const Eigen::Isometry3d& imu_from_body) {
  Matrix6d matrix = step.variance_share * OfFilter(step, imu_from_body);
  if (step.fit.IsMeasured()) {
    for (const int part : {kPosition, kRotation}) {
      matrix.diagonal().segment<3>(part).array() +=
          OfCalibration(step, part) + OfClash(step, part);
    }
  }
  StepCovariance covariance;
  // Callers keep one for every sweep.
  covariance.mutable_matrix()->Reserve(matrix.size());
  for (int row = 0; row < 6; ++row) {
    covariance.add_axes(static_cast<StepCovariance::Axis>(row));
    for (int column = 0; column < 6; ++column)
      covariance.add_matrix((matrix(row, column) + matrix(column, row)) / 2);
  }
  return covariance;
}

}  // namespace odobench::lio
