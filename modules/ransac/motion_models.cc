#include "modules/ransac/motion_models.h"

#include "Eigen/LU"
#include "modules/common/geometry.h"
#include "modules/common/radar_features/registration.h"

namespace odobench::ransac {
namespace {

using radar_features::Match;

// Gauss-Newton as Burnett et al. run it.
constexpr int kMaxSteps = 10;
constexpr int kStepLengths = 10;
constexpr double kLeastSquaredStep = 1e-4;
constexpr double kLeastRelativeGain = 0.01;

constexpr double kDifferenceStep = 1e-6;

}  // namespace

void RigidModel::Fit(const std::vector<Match>& matches,
                     std::span<const int> chosen) {
  Eigen::Vector2d previous_mean_m = Eigen::Vector2d::Zero();
  Eigen::Vector2d current_mean_m = Eigen::Vector2d::Zero();
  for (const int index : chosen) {
    previous_mean_m += matches[index].previous.position_m / chosen.size();
    current_mean_m += matches[index].current.position_m / chosen.size();
  }
  radar_features::RotationFit fit;
  for (const int index : chosen) {
    fit.Add(matches[index].current.position_m - current_mean_m,
            matches[index].previous.position_m - previous_mean_m);
  }
  motion_ = MakePlanarPose(0, 0, fit.AngleRad());
  motion_.translation() = previous_mean_m - motion_.linear() * current_mean_m;
}

Eigen::Vector2d RigidModel::Residual(const Match& match) const {
  return match.previous.position_m - motion_ * match.current.position_m;
}

void ConstantVelocityModel::Fit(const std::vector<Match>& matches,
                                std::span<const int> chosen) {
  velocity_.setZero();
  double cost = CostAt(velocity_, matches, chosen);
  for (int iteration = 0; iteration < kMaxSteps; ++iteration) {
    const Eigen::Vector3d step = GaussNewtonStep(matches, chosen);
    // Two matches of one keypoint fix no velocity.
    if (!step.allFinite()) return;
    const Eigen::Vector3d start = velocity_;
    const double start_cost = cost;
    for (int length = 1; length <= kStepLengths; ++length) {
      const Eigen::Vector3d trial = start + step * length / kStepLengths;
      const double trial_cost = CostAt(trial, matches, chosen);
      if (trial_cost < cost) {
        cost = trial_cost;
        velocity_ = trial;
      }
    }
    if ((velocity_ - start).squaredNorm() < kLeastSquaredStep ||
        start_cost - cost < kLeastRelativeGain * start_cost) {
      return;
    }
  }
}

Eigen::Isometry2d ConstantVelocityModel::PreviousFromCurrent() const {
  return PlanarExp(velocity_ * interval_s_);
}

Eigen::Vector2d ConstantVelocityModel::ResidualAt(
    const Eigen::Vector3d& velocity, const Match& match) const {
  const auto corrected = [&](const radar_features::Keypoint& keypoint) {
    return radar_features::CorrectDoppler(keypoint.position_m,
                                          velocity.head<2>(), doppler_beta_s_);
  };
  const double gap_s =
      interval_s_ + match.current.time_offset_s - match.previous.time_offset_s;
  return corrected(match.previous) -
         PlanarExp(velocity * gap_s) * corrected(match.current);
}

double ConstantVelocityModel::CostAt(const Eigen::Vector3d& velocity,
                                     const std::vector<Match>& matches,
                                     std::span<const int> chosen) const {
  double cost = 0;
  for (const int index : chosen) {
    cost += ResidualAt(velocity, matches[index]).squaredNorm();
  }
  return cost;
}

Eigen::Vector3d ConstantVelocityModel::GaussNewtonStep(
    const std::vector<Match>& matches, std::span<const int> chosen) const {
  Eigen::Matrix3d hessian = Eigen::Matrix3d::Zero();
  Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
  for (const int index : chosen) {
    const Eigen::Vector2d residual = Residual(matches[index]);
    Eigen::Matrix<double, 2, 3> jacobian;
    for (int axis = 0; axis < 3; ++axis) {
      const Eigen::Vector3d nudged =
          velocity_ + kDifferenceStep * Eigen::Vector3d::Unit(axis);
      jacobian.col(axis) =
          (ResidualAt(nudged, matches[index]) - residual) / kDifferenceStep;
    }
    hessian += jacobian.transpose() * jacobian;
    gradient += jacobian.transpose() * residual;
  }
  return -(hessian.inverse() * gradient);
}

}  // namespace odobench::ransac
