#include "modules/radar_gyro/heading_filter.h"

#include <cmath>
#include <utility>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::radar_gyro {
namespace {

// Errors of older turns stay unmended: a bias that is learned at a stop must
// not turn the standing vehicle.
constexpr double kMendingTimeS = 8;
// The scans' drift depends on the scene, and changes over about this distance.
constexpr double kDriftMemoryM = 500;
// The clock's offset wanders by its first sigma in about this time.
constexpr double kClockMemoryS = 400;
constexpr double kUnknownRad2 = 1;

double DriftSigmaRadPerM(const HeadingOptions& options) {
  return DegToRad(options.scan_drift_deg_per_100m()) / 100;
}

}  // namespace

HeadingFilter::HeadingFilter(const HeadingOptions& options,
                             const inertial::ImuNoise& noise,
                             double clock_offset_s, double clock_sigma_s)
    : options_(options),
      noise_(noise),
      clock_offset_s_(clock_offset_s),
      clock_sigma_s_(clock_sigma_s) {
  const Vector sigmas(0, DegToRad(options.scan_noise_deg()),
                      noise.gyroscope_bias_rad_per_s,
                      options.gyroscope_scale_sigma(), clock_sigma_s,
                      DriftSigmaRadPerM(options));
  state_.covariance.diagonal() = sigmas.cwiseAbs2();
}

Angle HeadingFilter::Foretold(const HeadingStep& step) const {
  const Vector jacobian = GyroscopeJacobian(step);
  return {Corrected(step.felt.rad, step.duration_s),
          step.felt.variance_rad2 + jacobian.dot(state_.covariance * jacobian)};
}

Angle HeadingFilter::Disagreement(const HeadingStep& step) const {
  const State predicted = Predicted(step, Evidence::kBoth);
  return {step.seen.rad - step.felt.rad - predicted.mean[kLead],
          predicted.covariance(kLead, kLead) + ScanNoiseRad2(step)};
}

Angle HeadingFilter::Add(const HeadingStep& step, Evidence evidence) {
  const bool has_felt = evidence != Evidence::kScans;
  const double felt_rad2 = Foretold(step).variance_rad2;
  const double seen_rad2 = 2 * ScanNoiseRad2(step) + ScanWalkRad2(step);
  const double base_rad = has_felt ? step.felt.rad : step.seen.rad;

  state_ = Predicted(step, evidence);
  auto& [mean, covariance] = state_;
  mean[kLead] -= step.seen.rad - base_rad;
  if (evidence != Evidence::kGyroscopeWhileBlind) {
    const Vector column = covariance.col(kLead);
    const double variance_rad2 = column[kLead] + ScanNoiseRad2(step);
    mean -= column * (mean[kLead] / variance_rad2);
    covariance -= column * column.transpose() / variance_rad2;
  }
  clock_offset_s_ += std::exchange(mean[kClock], 0);
  const double turn_rad = base_rad + std::exchange(mean[kOwed], 0);
  if (evidence == Evidence::kBoth)
    return {turn_rad, felt_rad2 * seen_rad2 / (felt_rad2 + seen_rad2)};
  return {turn_rad, has_felt ? felt_rad2 : seen_rad2};
}

double HeadingFilter::Corrected(double felt_rad, double duration_s) const {
  return scale() * felt_rad - bias_rad_per_s() * duration_s;
}

HeadingFilter::Vector HeadingFilter::GyroscopeJacobian(
    const HeadingStep& step) {
  return {0, 0, -step.duration_s, step.felt.rad, step.rate_change_rad_per_s, 0};
}

HeadingFilter::State HeadingFilter::Predicted(const HeadingStep& step,
                                              Evidence evidence) const {
  const bool has_felt = evidence != Evidence::kScans;
  Matrix transition = Matrix::Identity();
  Matrix noise = Matrix::Zero();
  transition(kOwed, kOwed) = std::exp(-step.duration_s / kMendingTimeS);
  if (has_felt)
    transition.topRows<2>().rowwise() += GyroscopeJacobian(step).transpose();
  noise.topLeftCorner<2, 2>().setConstant(has_felt ? step.felt.variance_rad2
                                                   : kUnknownRad2);
  transition(kLead, kScanDrift) = step.distance_m;
  noise(kLead, kLead) +=
      evidence == Evidence::kGyroscope ? kUnknownRad2 : ScanWalkRad2(step);

  // Each of these wanders within its first sigma, as a Gauss-Markov process.
  const auto wander = [&](Index index, double sigma, double memories) {
    transition(index, index) = std::exp(-memories);
    noise(index, index) = -Square(sigma) * std::expm1(-2 * memories);
  };
  wander(kBias, noise_.gyroscope_bias_rad_per_s,
         step.duration_s / 2 *
             Square(noise_.gyroscope_bias_walk_rad_per_s /
                    noise_.gyroscope_bias_rad_per_s));
  wander(kScanDrift, DriftSigmaRadPerM(options_),
         std::abs(step.distance_m) / kDriftMemoryM);
  wander(kClock, clock_sigma_s_, step.duration_s / kClockMemoryS);
  return {transition * state_.mean,
          transition * state_.covariance * transition.transpose() + noise};
}

double HeadingFilter::ScanNoiseRad2(const HeadingStep& step) const {
  return Square(DegToRad(options_.scan_noise_deg())) + step.seen.variance_rad2;
}

double HeadingFilter::ScanWalkRad2(const HeadingStep& step) const {
  return Square(DegToRad(options_.scan_walk_deg_per_sqrt_m())) *
         std::abs(step.distance_m);
}

}  // namespace odobench::radar_gyro
