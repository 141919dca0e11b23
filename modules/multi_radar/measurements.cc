#include "modules/multi_radar/measurements.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "modules/common/radar_targets/scan_to_scan.h"
#include "modules/common/radar_targets/solver.h"

namespace odobench::multi_radar {

namespace {

using Eigen::Vector3d;
using radar_targets::Cost;
using radar_targets::Minimum;
using radar_targets::Scan;
using radar_targets::Target;

constexpr int kMaxIterations = 10;
// Gains in log-likelihood that end a search. Matching is dear, and each scan is
// matched several times, so one iteration is mostly enough there.
constexpr double kVelocityTolerance = 0.01;
constexpr double kStepTolerance = 1;
constexpr double kUnmatchedShare = 0.5;
constexpr double kUnmatchedSigmaM = 50;
constexpr double kMaxSigmaScale = 16;

// Adds the forecast to a measurement's cost, and finds the least of the sum.
class Posterior {
 public:
  Posterior(const Vector3d& mean, const Eigen::Matrix3d& information)
      : mean_(mean), information_(information) {}

  Minimum Search(const std::function<Cost(const Vector3d&)>& cost_at,
                 const Vector3d& start, double tolerance) const {
    return radar_targets::Minimize(
        [&](const Vector3d& value) {
          const Vector3d pull = information_ * (value - mean_);
          Cost cost = cost_at(value);
          cost.Add({pull.dot(value - mean_) / 2, pull, information_});
          return cost;
        },
        start, kMaxIterations, tolerance);
  }

  std::optional<Measurement> ToMeasurement(const Minimum& minimum) const {
    if (!minimum.cost.hessian.allFinite()) return std::nullopt;
    return Measurement{minimum.step, minimum.cost.hessian - information_};
  }

 private:
  Vector3d mean_;
  Eigen::Matrix3d information_;
};

std::optional<Posterior> PosteriorFrom(const Forecast& forecast) {
  const std::optional<Eigen::Matrix3d> information =
      radar_targets::InvertIfPositiveDefinite(forecast.covariance);
  if (!information) return std::nullopt;
  return Posterior(forecast.mean, *information);
}

// Azimuth noise counts as it would at `rough_velocity`, so that a search cannot
// lower the cost by raising the noise.
Cost DopplerCost(const Scan& scan, const Eigen::Vector2d& sensor_position_m,
                 const Vector3d& rough_velocity, const Vector3d& velocity) {
  Cost total;
  for (const Target& target : scan) {
    const Vector3d row =
        radar_targets::DopplerRow(target.ray, sensor_position_m);
    const double from_azimuth =
        target.sigma_azimuth_rad *
        radar_targets::DopplerRow(radar_targets::Perpendicular(target.ray),
                                  sensor_position_m)
            .dot(rough_velocity);
    const double variance =
        from_azimuth * from_azimuth +
        target.sigma_doppler_m_per_s * target.sigma_doppler_m_per_s;
    const double residual = row.dot(velocity) - target.doppler_m_per_s;
    const double excess = 1 + residual * residual / variance;
    const Vector3d weighted_row = row / (variance * excess);
    total.Add({std::log(excess) / 2, weighted_row * residual,
               weighted_row * row.transpose()});
  }
  return total;
}

// How many of its own sigmas a typical target may be off through the forecast.
double DoubtInSigmas(const Scan& scan, const Eigen::Matrix3d& covariance) {
  double sum = 0;
  for (const Target& target : scan) {
    sum += (covariance(0, 0) + covariance(1, 1) +
            covariance(2, 2) * target.position_m.squaredNorm()) /
           target.covariance_m2.trace();
  }
  return std::sqrt(sum / scan.size());
}

}  // namespace

std::optional<Measurement> MeasureVelocity(
    const Scan& scan, const Eigen::Vector2d& sensor_position_m,
    const Forecast& velocity) {
  const std::optional<Posterior> posterior = PosteriorFrom(velocity);
  if (!posterior) return std::nullopt;
  // A second search from the scan's own speed makes up for a wrong forecast.
  const Vector3d own(radar_targets::MedianForwardSpeed(scan), velocity.mean.y(),
                     velocity.mean.z());
  const auto cost_at = [&](const Vector3d& value) {
    return DopplerCost(scan, sensor_position_m, own, value);
  };
  const Minimum first =
      posterior->Search(cost_at, velocity.mean, kVelocityTolerance);
  const Minimum second = posterior->Search(cost_at, own, kVelocityTolerance);
  return posterior->ToMeasurement(second.cost.value < first.cost.value ? second
                                                                       : first);
}

std::optional<Measurement> MeasureStep(const Scan& scan,
                                       radar_targets::Mixture& earlier,
                                       double weight, const Forecast& step) {
  const std::optional<Posterior> posterior = PosteriorFrom(step);
  if (!posterior) return std::nullopt;
  double sigma_scale =
      std::clamp(2 * DoubtInSigmas(scan, step.covariance), 1.0, kMaxSigmaScale);
  const auto cost_at = [&](const Vector3d& value) {
    const Eigen::Isometry2d pose = radar_targets::PoseOfStep(value);
    Cost total;
    for (const Cost& cost : earlier.PositionCosts(scan, pose, sigma_scale)) {
      total.Add(cost, weight);
    }
    return total;
  };
  // Coarse to fine, which only a start or a gap calls for.
  Vector3d start = step.mean;
  for (; sigma_scale > 1; sigma_scale /= 2) {
    start = posterior->Search(cost_at, start, kStepTolerance * weight).step;
  }
  sigma_scale = 1;
  return posterior->ToMeasurement(
      posterior->Search(cost_at, start, kStepTolerance));
}

radar_targets::Mixture MixtureOf(const Scan& scan) {
  std::vector<radar_targets::Component> components;
  components.reserve(scan.size() + 1);
  Eigen::Vector2d centre_m = Eigen::Vector2d::Zero();
  for (const Target& target : scan) {
    components.push_back({(1 - kUnmatchedShare) / scan.size(),
                          target.position_m, target.covariance_m2});
    centre_m += target.position_m / scan.size();
  }
  components.push_back(
      {kUnmatchedShare, centre_m,
       kUnmatchedSigmaM * kUnmatchedSigmaM * Eigen::Matrix2d::Identity()});
  return radar_targets::Mixture(std::move(components));
}

}  // namespace odobench::multi_radar
