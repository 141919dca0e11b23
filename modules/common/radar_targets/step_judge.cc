#include "modules/common/radar_targets/step_judge.h"

#include <algorithm>
#include <cmath>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::radar_targets {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

// Between the errors of a good step, 0.1 m and 0.5 degrees, and those of a
// grossly wrong one, 0.3 m and 2 degrees.
constexpr double kToleranceM = 0.18;
constexpr double kToleranceDeg = 0.9;
constexpr double kGoodTurnSigmaDeg = 0.5;
// A velocity that is less certain than this vouches for no step.
constexpr double kMaxSpeedSigmaMPerS = 5;
constexpr double kMinInlierShare = 0.25;
constexpr double kInlierMemoryS = 0.05;

// The speed walks at random. Slip and yaw rate fade to zero; the slip is slow,
// as it also stands for an error in the mounting.
constexpr double kSpeedWalkMPerS = 2;
constexpr double kUnknownSpeedMPerS = 30;
constexpr double kSlipSigmaMPerS = 0.1;
constexpr double kSlipDurationS = 30;
constexpr double kYawRateSigmaRadPerS = 0.2;
constexpr double kTurnDurationS = 2;

// Of the Cauchy loss, and the bound on an inlier, in a target's own sigmas.
constexpr double kLossScale = 0.5;
constexpr double kInlierSigmas = 3;
// A scan's targets share errors, and count as no more than this many.
constexpr double kIndependentTargets = 10;
constexpr int kRounds = 2;
// Where most targets disagree with the filter, their own speed is tried too, at
// this price in log-likelihood.
constexpr double kRestartCost = 20;

struct Fit {
  Vector3d velocity;
  Matrix3d covariance;
  double cost = 0;
  int inliers = 0;
};

// Reweighted least squares, from a prior. Azimuth noise counts as it would at
// the prior's speed.
Fit FitDoppler(const Scan& scan, const Eigen::Vector2d& sensor_position_m,
               const Vector3d& mean, const Matrix3d& covariance) {
  const Matrix3d information = covariance.inverse();
  const double weight = 1 / (1 + scan.size() / kIndependentTargets);
  Fit fit = {mean};
  for (int round = 0; round < kRounds; ++round) {
    Matrix3d hessian = information;
    Vector3d gradient = information * (fit.velocity - mean);
    fit.cost = gradient.dot(fit.velocity - mean) / 2;
    fit.inliers = 0;
    for (const Target& target : scan) {
      const Vector3d row = DopplerRow(target.ray, sensor_position_m);
      const double residual = row.dot(fit.velocity) - target.doppler_m_per_s;
      const double variance =
          Square(target.sigma_doppler_m_per_s) +
          Square(target.sigma_azimuth_rad * target.ray.y() * mean.x());
      const double scale = Square(kLossScale) * variance;
      const Vector3d weighted_row = weight / (scale + Square(residual)) * row;
      hessian += weighted_row * row.transpose();
      gradient += weighted_row * residual;
      if (round + 1 < kRounds) continue;
      fit.cost += weight * std::log(1 + Square(residual) / scale) / 2;
      fit.inliers += Square(residual) < Square(kInlierSigmas) * variance;
    }
    fit.covariance = hessian.inverse();
    fit.velocity -= fit.covariance * gradient;
  }
  return fit;
}

Vector3d VariancesAtStart() {
  return Vector3d(kUnknownSpeedMPerS, kSlipSigmaMPerS, kYawRateSigmaRadPerS)
      .cwiseAbs2();
}

}  // namespace

StepJudge::StepJudge() : covariance_(VariancesAtStart().asDiagonal()) {}

void StepJudge::AddScan(int64_t stamp_ns, const Scan& scan,
                        const Eigen::Vector2d& sensor_position_m) {
  const double interval_s =
      NsToSeconds(stamp_ns - stamp_ns_.value_or(stamp_ns));
  stamp_ns_ = stamp_ns;
  earlier_speed_m_per_s_ = velocity_.x();
  const Vector3d kept(1, std::exp(-interval_s / kSlipDurationS),
                      std::exp(-interval_s / kTurnDurationS));
  Vector3d added =
      VariancesAtStart().cwiseProduct(Vector3d::Ones() - kept.cwiseAbs2());
  added.x() = Square(kSpeedWalkMPerS) * interval_s;
  velocity_ = kept.cwiseProduct(velocity_);
  covariance_ = kept.asDiagonal() * covariance_ * kept.asDiagonal();
  covariance_.diagonal() += added;
  targets_ *= std::exp(-interval_s / kInlierMemoryS);
  inliers_ *= std::exp(-interval_s / kInlierMemoryS);
  has_doppler_ |= std::ranges::any_of(
      scan, [](const Target& target) { return target.doppler_m_per_s != 0; });
  if (has_doppler_ && !scan.empty()) Correct(scan, sensor_position_m);
}

void StepJudge::Correct(const Scan& scan,
                        const Eigen::Vector2d& sensor_position_m) {
  const bool lost = covariance_(0, 0) > Square(kMaxSpeedSigmaMPerS);
  Fit fit = FitDoppler(scan, sensor_position_m, velocity_, covariance_);
  bool restarted = false;
  if (lost || 2 * fit.inliers < scan.size()) {
    const Fit anew =
        FitDoppler(scan, sensor_position_m, {MedianForwardSpeed(scan), 0, 0},
                   VariancesAtStart().asDiagonal());
    restarted = lost || anew.cost + kRestartCost < fit.cost;
    if (restarted) fit = anew;
  }
  targets_ += scan.size();
  // Absurd targets can overflow the fit.
  if (!fit.velocity.allFinite() || !fit.covariance.allFinite() ||
      fit.covariance.diagonal().minCoeff() <= 0) {
    return;
  }
  inliers_ += fit.inliers;
  velocity_ = fit.velocity;
  covariance_ = (fit.covariance + fit.covariance.transpose()) / 2;
  if (restarted) earlier_speed_m_per_s_ = velocity_.x();
}

Vector3d StepJudge::Misfit(const Eigen::Isometry2d& step,
                           double interval_s) const {
  Vector3d mean = velocity_;
  mean.x() = (mean.x() + earlier_speed_m_per_s_) / 2;
  return PlanarLog(step) - mean * interval_s;
}

Estimate::Status StepJudge::Judge(const Eigen::Isometry2d& step,
                                  double interval_s) const {
  if (!has_doppler_) return Estimate::TRACKED;
  const Vector3d excess = Misfit(step, interval_s).cwiseAbs2() -
                          covariance_.diagonal() * Square(interval_s);
  const bool trusted = inliers_ >= kMinInlierShare * targets_ &&
                       covariance_(0, 0) < Square(kMaxSpeedSigmaMPerS) &&
                       excess.head<2>().sum() < Square(kToleranceM) &&
                       excess.z() < Square(DegToRad(kToleranceDeg));
  return trusted ? Estimate::TRACKED : Estimate::DEGENERATE;
}

void StepJudge::LearnTurn(const Eigen::Isometry2d& step, double interval_s) {
  const Vector3d cross = covariance_.col(2) * interval_s;
  const double variance =
      cross.z() * interval_s + Square(DegToRad(kGoodTurnSigmaDeg));
  velocity_ += cross * Misfit(step, interval_s).z() / variance;
  covariance_ -= cross * cross.transpose() / variance;
}

}  // namespace odobench::radar_targets
