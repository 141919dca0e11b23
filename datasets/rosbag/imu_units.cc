#include "datasets/rosbag/imu_units.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "Eigen/Geometry"
#include "absl/strings/str_format.h"
#include "datasets/formats/trajectory/poses.h"
#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::rosbag {
namespace {

constexpr int64_t kWindowNs = 250'000'000;
constexpr double kStandardGravity = 9.80665;
// No vehicle or hand turns this fast for long, and few turn faster than the
// second at all.
constexpr double kImpossibleRadPerS = 8;
constexpr double kDoubtfulRadPerS = 2.5;

double ValueAt(double share, std::vector<double> values) {
  return values.empty() ? 0 : Quantile(std::move(values), share);
}

double AngleBetween(const Eigen::Vector3d& a, const Eigen::Vector3d& b) {
  return std::atan2(a.cross(b).norm(), a.dot(b));
}

}  // namespace

void ImuUnitFinder::Add(int64_t stamp_ns, const ImuReading& reading) {
  if (windows_.empty() || stamp_ns < windows_.back().first_ns ||
      stamp_ns - windows_.back().first_ns >= kWindowNs) {
    windows_.push_back({stamp_ns, reading.orientation});
  }
  Window& window = windows_.back();
  ++window.count;
  window.angular_velocity += reading.angular_velocity;
  window.specific_force += reading.specific_force;
}

std::string ImuUnitFinder::CompleteAngularUnit(own::Imu& imu) const {
  std::vector<double> rates;
  std::vector<double> forces;
  // How far gravity is from where the rates would turn it, as radians and as
  // degrees; and the IMU's own orientation's turn over that of the rates.
  std::vector<double> misses_rad[2];
  std::vector<double> ratios;
  for (size_t i = 0; i + 1 < windows_.size(); ++i) {
    const Window& now = windows_[i];
    const Window& next = windows_[i + 1];
    const double span_s = NsToSeconds(next.first_ns - now.first_ns);
    if (span_s <= 0 || span_s > 4 * NsToSeconds(kWindowNs)) continue;
    const Eigen::Vector3d turn = span_s * now.angular_velocity / now.count;
    rates.push_back(turn.norm() / span_s);
    forces.push_back(now.specific_force.norm() / now.count);
    for (const bool in_degrees : {false, true}) {
      misses_rad[in_degrees].push_back(
          AngleBetween(RotationExp((in_degrees ? DegToRad(1) : 1) * turn) *
                           next.specific_force,
                       now.specific_force));
    }
    const Eigen::Quaterniond from(now.first_orientation);
    const Eigen::Quaterniond to(next.first_orientation);
    if (std::abs(from.norm() - 1) + std::abs(to.norm() - 1) < 0.01 &&
        from.coeffs() != to.coeffs() && turn.norm() > 0.05) {
      ratios.push_back(from.angularDistance(to) / turn.norm());
    }
  }
  const double rate = ValueAt(0.95, rates);
  const double miss_rad = ValueAt(0.75, misses_rad[0]);
  const bool has_orientation = ratios.size() >= 4;
  // A drone that really tumbles feels only its thrust, which varies.
  const bool feels_gravity = ValueAt(0.9, forces) < 1.25 * ValueAt(0.1, forces);
  const char* sign = nullptr;
  if (has_orientation && ValueAt(0.9, ratios) < 0.1) {
    sign = "its orientation turns far more slowly than its rates say";
  } else if (has_orientation && ValueAt(0.5, ratios) > 0.3) {
    return "";
  } else if (rate > kImpossibleRadPerS) {
    sign = "its rates are too high for rad/s";
  } else if (feels_gravity && miss_rad > 0.25 &&
             miss_rad > 5 * ValueAt(0.75, misses_rad[1])) {
    sign = "its rates in rad/s would tumble it, yet gravity stays put";
  }
  if (sign != nullptr) {
    imu.set_angular_unit(own::Imu::DEG_PER_S);
    return absl::StrFormat(
        "%s, so they are taken as degrees a second; imu.angular_unit in the "
        "description overrides this",
        sign);
  }
  if (rate < kDoubtfulRadPerS) return "";
  return absl::StrFormat(
      "its rates reach %.1f rad/s; if they are degrees, give imu { "
      "angular_unit: DEG_PER_S } in the description",
      rate);
}

std::string ImuUnitFinder::CompleteForceUnit(own::Imu& imu) const {
  std::vector<double> forces;
  forces.reserve(windows_.size());
  for (const Window& window : windows_)
    forces.push_back(window.specific_force.norm() / window.count);
  const double force = ValueAt(0.5, forces);
  if (force > kStandardGravity / 2 && force < 2 * kStandardGravity) return "";
  if (ValueAt(0.1, forces) > 0.7 && force < 1.5) {
    imu.set_force_unit(own::Imu::G);
    return absl::StrFormat(
        "its accelerations are about %.2f, so they are taken as in g; "
        "imu.force_unit in the description overrides this",
        force);
  }
  return absl::StrFormat(
      "its accelerations are about %.2f, which is gravity neither in m/s^2 nor "
      "in g; they are taken as m/s^2, unless imu.force_unit in the description "
      "says otherwise",
      force);
}

std::vector<std::string> ImuUnitFinder::Complete(own::Imu& imu) const {
  std::vector<std::string> warnings;
  if (windows_.empty()) return warnings;
  if (!imu.has_angular_unit()) warnings.push_back(CompleteAngularUnit(imu));
  if (!imu.has_force_unit()) warnings.push_back(CompleteForceUnit(imu));
  std::erase(warnings, "");
  return warnings;
}

ImuSample ToImuSample(int64_t stamp_ns, const ImuReading& reading,
                      const own::Imu& units) {
  const Eigen::Vector3d rad_per_s =
      (units.angular_unit() == own::Imu::DEG_PER_S ? DegToRad(1) : 1) *
      reading.angular_velocity;
  const Eigen::Vector3d m_per_s2 =
      (units.force_unit() == own::Imu::G ? kStandardGravity : 1) *
      reading.specific_force;
  return MakeImuSample(stamp_ns,
                       std::span<const double, 3>(rad_per_s.data(), 3),
                       std::span<const double, 3>(m_per_s2.data(), 3));
}

}  // namespace odobench::rosbag
