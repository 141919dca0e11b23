#include "harness/imu_check/doppler_match.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "modules/common/geometry.h"
#include "modules/common/inertial/propagation.h"

namespace odobench::imu_check {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

constexpr int64_t kKnotSpacingNs = 10'000'000;
// Long enough for the motion to outweigh the Doppler's noise, and too short for
// a gyroscope's bias to tip gravity over.
constexpr int64_t kSpanNs = 600'000'000;
constexpr size_t kFewestTriples = 30;
// The rest may be of scans that followed a passing vehicle.
constexpr double kKeptShare = 0.9;
// An explanation divides what the description leaves by this. On a road the
// Doppler's noise is as large as the motion, so it cannot be more.
constexpr double kLeastGain = 1.5;
// An offset leaves at most this share of what the IMU felt: a quiet stretch
// fits any scans better than a wrong one.
constexpr double kMostMisfit = 0.7;
// The method allows for less by itself.
constexpr int64_t kLeastOffsetNs = 100'000'000;

// The IMU's readings summed in a frame that does not turn, gravity included.
struct Knot {
  inertial::State state;
  Vector3d rate_rad_per_s = Vector3d::Zero();
  int guessed_intervals = 0;
};

class Matcher {
 public:
  Matcher(const DopplerComparison& comparison, const inertial::ImuBuffer& imu)
      : comparison_(comparison),
        start_ns_(comparison.velocities.front().stamp_ns - kClockReachNs) {
    Knot knot;
    for (int64_t stamp_ns = start_ns_;
         stamp_ns < comparison.velocities.back().stamp_ns + kClockReachNs;
         stamp_ns += kKnotSpacingNs) {
      knots_.push_back(knot);
      for (const inertial::Interval& interval :
           imu.Between(stamp_ns, stamp_ns + kKnotSpacingNs)) {
        knot.state = inertial::Advance(knot.state, interval);
        knot.rate_rad_per_s = interval.rate_rad_per_s;
        if (interval.force_measured.all())
          force_sum_ += interval.force_m_per_s2;
        knot.guessed_intervals +=
            !interval.rate_measured.all() || !interval.force_measured.all();
      }
    }
  }

  // Seen less felt velocity grows by gravity alone, so over three scans its
  // second difference is the error. Infinite if the IMU covers too few.
  double MisfitMPerS2(const Matrix3d& body_from_imu, int64_t offset_ns) const {
    const std::vector<SeenVelocity>& seen = comparison_.velocities;
    const Vector3d lever_m = body_from_imu.transpose() * comparison_.lever_m;
    const auto knot_of = [&](size_t scan) {
      return std::clamp<int64_t>(
          (seen[scan].stamp_ns + offset_ns - start_ns_ + kKnotSpacingNs / 2) /
              kKnotSpacingNs,
          0, std::ssize(knots_) - 1);
    };
    std::vector<Vector3d> excess_m_per_s;
    for (size_t scan = 0; scan < seen.size(); ++scan) {
      const Knot& knot = knots_[knot_of(scan)];
      excess_m_per_s.emplace_back(
          knot.state.world_from_imu.linear() *
              (body_from_imu.transpose() * seen[scan].m_per_s -
               knot.rate_rad_per_s.cross(lever_m)) -
          knot.state.velocity_m_per_s);
    }
    const auto slope = [&](size_t from, size_t to) -> Vector3d {
      return (excess_m_per_s[to] - excess_m_per_s[from]) /
             NsToSeconds((knot_of(to) - knot_of(from)) * kKnotSpacingNs);
    };
    const auto advance = [&](size_t& scan, size_t from) {
      while (scan + 1 < seen.size() &&
             seen[scan].stamp_ns < seen[from].stamp_ns + kSpanNs)
        ++scan;
      return knot_of(scan) - knot_of(from) > kSpanNs / kKnotSpacingNs / 2;
    };
    std::vector<double> squares;
    for (size_t first = 0, middle = 0, last = 0; first < seen.size(); ++first) {
      if (advance(middle, first) && advance(last, middle) &&
          knots_[knot_of(first)].guessed_intervals ==
              knots_[knot_of(last)].guessed_intervals) {
        squares.push_back(
            (slope(middle, last) - slope(first, middle)).squaredNorm());
      }
    }
    if (squares.size() < std::max(kFewestTriples, seen.size() / 2))
      return INFINITY;
    const auto end = squares.begin() + std::lround(kKeptShare * squares.size());
    std::ranges::nth_element(squares, end);
    return std::sqrt(std::accumulate(squares.begin(), end, 0.0) /
                     (end - squares.begin()));
  }

  // Of the body, on average, if the IMU is mounted so.
  double TiltRad(const Matrix3d& body_from_imu) const {
    const Vector3d up = body_from_imu * force_sum_;
    return std::atan2(up.head<2>().norm(), up.z());
  }

  // Descends along the body's axes, in ever smaller steps.
  Matrix3d Refined(Matrix3d body_from_imu) const {
    double least = MisfitMPerS2(body_from_imu, 0);
    for (int halvings = 0; halvings < 6;) {
      const double before = least;
      for (int i = 0; i < 6; ++i) {
        const Matrix3d turned =
            RotationExp(std::ldexp(DegToRad(i < 3 ? 16 : -16), -halvings) *
                        Vector3d::Unit(i % 3)) *
            body_from_imu;
        if (const double misfit = MisfitMPerS2(turned, 0); misfit < least) {
          least = misfit;
          body_from_imu = turned;
        }
      }
      halvings += !(least < 0.999 * before);
    }
    return body_from_imu;
  }

 private:
  const DopplerComparison& comparison_;
  int64_t start_ns_;
  std::vector<Knot> knots_;
  Vector3d force_sum_ = Vector3d::Zero();
};

struct Candidate {
  Matrix3d body_from_imu;
  int64_t offset_ns = 0;
  double complexity = 0;
  double misfit_m_per_s2 = 0;
};

double AngleBetweenRad(const Matrix3d& a, const Matrix3d& b) {
  return RotationLog(a * b.transpose()).norm();
}

std::vector<Candidate> Candidates(const Matcher& matcher,
                                  const Matrix3d& described) {
  std::vector<Candidate> candidates;
  const auto add = [&](const Matrix3d& mounting, int64_t offset_ns,
                       double complexity) {
    // Of mountings that fit alike, the most upright and the least changed.
    complexity += matcher.TiltRad(mounting) / 5 +
                  AngleBetweenRad(mounting, described) / 20;
    candidates.push_back({mounting, offset_ns, complexity,
                          matcher.MisfitMPerS2(mounting, offset_ns)});
  };
  for (const Matrix3d& turn : RightAngleTurns()) {
    add(described * turn, 0, 0);
    add(turn, 0, 0);
  }
  add(matcher.Refined(
          std::ranges::min(candidates, {}, &Candidate::misfit_m_per_s2)
              .body_from_imu),
      0, 2);
  for (const inertial::ClockFit& fit : inertial::SearchClock(
           0, kClockReachNs, kLeastOffsetNs / 2, [&](int64_t offset_ns) {
             return matcher.MisfitMPerS2(described, offset_ns);
           })) {
    add(described, fit.offset_ns,
        1 + std::atan(std::abs(NsToSeconds(fit.offset_ns))) / 10);
  }
  return candidates;
}

}  // namespace

std::optional<DopplerExplanation> ExplainByDoppler(
    const DopplerComparison& comparison, const inertial::ImuBuffer& imu) {
  if (comparison.velocities.size() < kFewestTriples) return std::nullopt;
  const Matrix3d& described = comparison.body_from_imu;
  const Matcher matcher(comparison, imu);
  const double as_described = matcher.MisfitMPerS2(described, 0);
  if (!std::isfinite(as_described)) return std::nullopt;

  std::vector<Candidate> candidates = Candidates(matcher, described);
  const double least =
      std::ranges::min(candidates, {}, &Candidate::misfit_m_per_s2)
          .misfit_m_per_s2;
  std::erase_if(candidates, [&](const Candidate& candidate) {
    return candidate.misfit_m_per_s2 > kAsGood * least;
  });
  const Candidate simplest =
      std::ranges::min(candidates, {}, &Candidate::complexity);
  if (!(kLeastGain * simplest.misfit_m_per_s2 < as_described))
    return std::nullopt;

  DopplerExplanation found = {
      .misfit = {as_described, simplest.misfit_m_per_s2}};
  if (std::abs(simplest.offset_ns) > kLeastOffsetNs) {
    const double felt =
        matcher.MisfitMPerS2(Matrix3d::Zero(), simplest.offset_ns);
    if (simplest.misfit_m_per_s2 > kMostMisfit * felt) return std::nullopt;
    found.change.offset_ns = simplest.offset_ns;
    return found;
  }
  if (AngleBetweenRad(simplest.body_from_imu, described) < kLeastAngleRad)
    return std::nullopt;
  found.change.correction = simplest.body_from_imu * described.transpose();
  found.change.has_open_angle =
      std::ranges::any_of(candidates, [&](const Candidate& other) {
        return AngleBetweenRad(other.body_from_imu, simplest.body_from_imu) >
               kPi / 4;
      });
  return found;
}

}  // namespace odobench::imu_check
