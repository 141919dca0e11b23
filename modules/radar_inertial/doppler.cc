#include "modules/radar_inertial/doppler.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "modules/common/statistics.h"

namespace odobench::radar_inertial {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

// In squared sigmas: the scale of the Geman-McClure loss, and an inlier's
// bound.
constexpr double kLossScale = 9;
constexpr double kInlierBound = 9;
constexpr double kMedianOfChiSquare = 0.455;
constexpr int kMaxIterations = 8;
constexpr double kToleranceMPerS = 0.003;
// Finds three good targets 98 times in 100 when only 40 % are good.
constexpr int kTriples = 60;
constexpr double kVagueMPerS = 0.5;
constexpr double kConvincingShare = 0.7;
constexpr double kSuspectNoiseFactor = 4;
constexpr int kFewestToOutvote = 6;
// A scan's targets share errors, and count as no more than this many when they
// speak against the forecast.
constexpr double kIndependentTargets = 10;

class Problem {
 public:
  Problem(const Scan& scan, double noise_factor)
      : scan_(scan), noise_factor_(noise_factor) {}

  struct Residual {
    double SquaredSigmas() const { return value * value / variance; }

    double value;
    double variance;
    // What one sigma of each angle adds to the value.
    Eigen::Vector2d from_angles;
  };

  Residual ResidualOf(const Target& target, const Vector3d& velocity) const {
    const Eigen::Vector2d from_angles =
        target.ray_sigmas.transpose() * velocity;
    return {target.doppler_m_per_s + target.ray.dot(velocity),
            noise_factor_ *
                (target.sigma_doppler_m_per_s * target.sigma_doppler_m_per_s +
                 from_angles.squaredNorm()),
            from_angles};
  }

  // For a change to `velocity`.
  Evidence<3> EvidenceAt(const Vector3d& velocity) const {
    Evidence<3> evidence;
    for (const Target& target : scan_) {
      const Residual residual = ResidualOf(target, velocity);
      const double excess = 1 + residual.SquaredSigmas() / kLossScale;
      const double weight = 1 / (residual.variance * excess * excess);
      // The likeliest true ray. With the measured one, noise in the angles
      // would shrink the velocity (errors in variables).
      const Vector3d ray =
          target.ray - noise_factor_ * residual.value / residual.variance *
                           (target.ray_sigmas * residual.from_angles);
      evidence.information += weight * ray * ray.transpose();
      evidence.pull -= weight * residual.value * ray;
    }
    return evidence;
  }

  // Reweighted least squares, under a Gaussian prior.
  Vector3d Refine(Vector3d velocity, const Vector3d& mean,
                  const Matrix3d& covariance) const {
    for (int i = 0; i < kMaxIterations; ++i) {
      Evidence<3> evidence = EvidenceAt(velocity);
      evidence.pull += evidence.information * (velocity - mean);
      const Vector3d before = velocity;
      velocity = mean + evidence.Change(covariance);
      if ((velocity - before).norm() < kToleranceMPerS) break;
    }
    return velocity;
  }

  Vector3d RefineFreely(const Vector3d& start) const {
    return Refine(start, start, Matrix3d::Identity());
  }

  int CountInliers(const Vector3d& velocity) const {
    return std::ranges::count_if(scan_, [&](const Target& target) {
      return ResidualOf(target, velocity).SquaredSigmas() < kInlierBound;
    });
  }

  // The negative log-likelihood. Without the variance's own term, a wild speed
  // would fit all targets through the noise of their angles.
  double Cost(const Vector3d& velocity) const {
    constexpr double kOutlierDensitySPerM = 0.05;
    double cost = 0;
    for (const Target& target : scan_) {
      const Residual residual = ResidualOf(target, velocity);
      cost +=
          std::min((residual.SquaredSigmas() + std::log(residual.variance)) / 2,
                   -std::log(kOutlierDensitySPerM));
    }
    return cost;
  }

  // What a triple leaves open, as the vertical of a planar radar, is zero.
  Vector3d Consensus(const Vector3d& mean) const {
    std::minstd_rand random;  // NOLINT: every scan draws the same places.
    Vector3d best = mean;
    double least_cost = Cost(mean);
    for (int i = 0; i < kTriples; ++i) {
      Evidence<3> triple;
      for (int j = 0; j < 3; ++j) {
        const Target& target = scan_[random() % scan_.size()];
        triple.information += target.ray * target.ray.transpose();
        triple.pull -= target.doppler_m_per_s * target.ray;
      }
      const Vector3d velocity = triple.Change(1e4 * Matrix3d::Identity());
      if (const double cost = Cost(velocity); cost < least_cost) {
        least_cost = cost;
        best = velocity;
      }
    }
    return RefineFreely(best);
  }

 private:
  const Scan& scan_;
  double noise_factor_;
};

}  // namespace

VelocityFit FitVelocity(const Scan& scan, const Vector3d& forecast_m_per_s,
                        const Matrix3d& forecast_covariance,
                        double noise_factor) {
  const Problem problem(scan, noise_factor);
  const auto refine = [&](const Vector3d& start) {
    return problem.Refine(start, forecast_m_per_s, forecast_covariance);
  };
  VelocityFit fit = {refine(forecast_m_per_s)};
  Vector3d& velocity = fit.velocity_m_per_s;
  if (scan.empty()) return fit;
  Vector3d& own = fit.own_m_per_s;
  own = problem.RefineFreely(velocity);
  if (forecast_covariance.trace() > kVagueMPerS * kVagueMPerS ||
      noise_factor > kSuspectNoiseFactor ||
      problem.CountInliers(velocity) < kConvincingShare * scan.size()) {
    const auto cost = [&](const Vector3d& value) {
      const Vector3d change = value - forecast_m_per_s;
      return problem.Cost(value) / (1 + scan.size() / kIndependentTargets) +
             change.dot(forecast_covariance.inverse() * change) / 2;
    };
    own = problem.Consensus(forecast_m_per_s);
    if (const Vector3d other = refine(own); cost(other) < cost(velocity))
      velocity = other;
    const int votes = problem.CountInliers(own);
    fit.is_outvoted =
        votes >= kFewestToOutvote && votes > 2 * problem.CountInliers(velocity);
  }
  fit.evidence = problem.EvidenceAt(velocity);
  std::vector<double> squares;
  squares.reserve(scan.size());
  fit.inliers.reserve(scan.size());
  for (const Target& target : scan) {
    if (problem.ResidualOf(target, velocity).SquaredSigmas() < kInlierBound)
      fit.inliers.push_back(target);
    const double square = problem.ResidualOf(target, own).SquaredSigmas();
    if (square < kInlierBound) squares.push_back(square);
  }
  if (!squares.empty())
    fit.variance_ratio = Median(std::move(squares)) / kMedianOfChiSquare;
  return fit;
}

}  // namespace odobench::radar_inertial
