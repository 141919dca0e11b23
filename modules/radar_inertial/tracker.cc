#include "modules/radar_inertial/tracker.h"

#include <algorithm>
#include <cmath>

#include "modules/common/geometry.h"
#include "modules/radar_inertial/matching.h"

namespace odobench::radar_inertial {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

constexpr size_t kFewestInliers = 3;
// Either side of a scan, to find the acceleration under the vibration.
constexpr int64_t kSmoothingNs = 30'000'000;
// For so long the IMU is believed against the scans, as when a lorry passes.
constexpr int64_t kPatienceNs = 1'000'000'000;
constexpr int kRicherFactor = 3;
constexpr int64_t kRollPeriodNs = 50'000'000;
// Beyond this sigma, the velocity is too unsure to linearise about.
constexpr double kUnsureMPerS = 10;
// A sound IMU gives a surprise of about 3. Beyond the limit, the scans alone
// set the velocity. No single scan can take it there.
constexpr double kSurpriseLimit = 15;
constexpr int64_t kDistrustNs = 1'000'000'000;
constexpr double kMostSurprise = 50;
constexpr double kSurpriseMemoryScans = 10;
// The chi-square of 3 degrees at 99 %.
constexpr double kStillGate = 11.3;

constexpr double kNoiseMemoryScans = 20;
constexpr size_t kFewestForNoise = 10;
constexpr double kLeastNoiseFactor = 0.25;
constexpr double kMostNoiseFactor = 16;

// A key scan ages by travel, by turning and by time. The ratio between their
// lives is no whole number, so that they are seldom renewed together.
constexpr double kAgeMPerRad = 10;
constexpr double kAgeMPerS = 1;
constexpr double kKeyLifeRatio = 2.2;
// Other radars' scans share a key pose if they follow it this closely.
constexpr int64_t kSharedKeyNs = 150'000'000;

}  // namespace

void Support::Add(const Support& other) {
  targets += other.targets;
  inliers += other.inliers;
  matched += other.matched;
  fitting_scans += other.fitting_scans;
  still_scans += other.still_scans;
  contrary_scans += other.contrary_scans;
}

Tracker::Tracker(const RadarInertialOptions& options,
                 const inertial::ImuNoise& noise,
                 const std::vector<Mounting>& mountings,
                 const Eigen::Isometry3d& imu_from_body,
                 const inertial::ImuBuffer& imu, int64_t start_ns,
                 StageTimes* stage_times)
    : options_(options),
      imu_from_body_(imu_from_body),
      imu_(imu),
      stage_times_(stage_times),
      now_ns_(start_ns),
      agreed_ns_(start_ns),
      rolled_ns_(start_ns - kRollPeriodNs),
      filter_(options, noise, mountings, Around()),
      key_times_ns_(options.matching().key_scans(), start_ns) {
  for (const Mounting& mounting : mountings) {
    Radar& radar = radars_.emplace_back(Radar{.planar = mounting.planar});
    radar.keys.resize(key_times_ns_.size());
  }
}

std::vector<inertial::Interval> Tracker::Around() const {
  return imu_.Between(now_ns_ - kSmoothingNs, now_ns_ + kSmoothingNs);
}

int64_t Tracker::TimeOf(int64_t stamp_ns) const {
  return stamp_ns - SecondsToNs(filter_.delay_s());
}

bool Tracker::MoveTo(int64_t time_ns) {
  const ScopedStage stage(stage_times_, "imu");
  filter_.Predict(imu_.Between(now_ns_, time_ns));
  now_ns_ = std::max(now_ns_, time_ns);
  if (filter_.IsSound()) return true;
  filter_.Restart(Around());
  for (Radar& radar : radars_) std::ranges::fill(radar.keys, KeyScan());
  return false;
}

Support Tracker::AddScan(int index, int64_t stamp_ns,
                         const RadarTargets& targets) {
  Radar& radar = radars_[index];
  const Scan scan =
      UsableTargets(targets, radar.planar, options_.max_targets());
  radar.heard_ns = now_ns_;
  radar.num_targets = static_cast<int>(scan.size());
  Support support = {.targets = radar.num_targets};
  // The filter cannot go back to a scan that came too late.
  if (scan.size() < kFewestInliers ||
      TimeOf(stamp_ns) < now_ns_ - kSharedKeyNs) {
    return support;
  }
  const auto before = imu_.Between(now_ns_ - kSmoothingNs, now_ns_);
  Viewpoint now = filter_.Now(NsToSeconds(stamp_ns - now_ns_), before,
                              imu_.Between(now_ns_, now_ns_ + kSmoothingNs));
  const VelocityFit fit = CorrectByDoppler(index, scan, now);
  support.inliers = static_cast<int>(fit.inliers.size());
  support.own_m_per_s = fit.own_m_per_s;
  support.contrary_scans = fit.is_outvoted || now_ns_ < distrust_ends_ns_;
  if (fit.is_outvoted || fit.inliers.size() < kFewestInliers) return support;
  if (MayJudgeImu(index)) agreed_ns_ = now_ns_;
  support.fitting_scans = 1;
  if (filter_.rolls_on_ground() && now_ns_ - rolled_ns_ >= kRollPeriodNs) {
    filter_.Roll(imu_from_body_, now);
    rolled_ns_ = now_ns_;
  }
  const Vector3d& velocity = fit.velocity_m_per_s;
  support.still_scans =
      velocity.norm() < options_.doppler().standstill_m_per_s() &&
      velocity.dot(fit.evidence.information * velocity) < kStillGate;
  // At rest, a radar whose Doppler comes in steps shows no noise at all.
  if (!support.still_scans && fit.inliers.size() >= kFewestForNoise) {
    radar.noise_factor = std::clamp(
        radar.noise_factor * (1 + (fit.variance_ratio - 1) / kNoiseMemoryScans),
        kLeastNoiseFactor, kMostNoiseFactor);
  }
  if (radar.keys.empty()) return support;

  const ScopedStage stage(stage_times_, "matching");
  // Without the gyroscope, the newest key scan has to carry the rotation.
  if (!before.back().rate_measured.all() && radar.next_key != 0)
    support.matched += CorrectByMatch(index, 0, fit.inliers, now);
  support.matched += CorrectByMatch(index, radar.next_key, fit.inliers, now);
  radar.next_key = (radar.next_key + 1) % static_cast<int>(radar.keys.size());
  RenewKeys(index, fit.inliers, now);
  return support;
}

// A few targets to the side fit almost any speed, and must not overrule the
// many ahead.
bool Tracker::MayJudgeImu(int index) const {
  return std::ranges::none_of(radars_, [&](const Radar& other) {
    return other.num_targets > kRicherFactor * radars_[index].num_targets &&
           now_ns_ - other.heard_ns < kPatienceNs;
  });
}

VelocityFit Tracker::CorrectByDoppler(int index, const Scan& scan,
                                      Viewpoint& now) {
  const ScopedStage stage(stage_times_, "doppler");
  Forecast<3> forecast;
  Vector3d expected;
  const auto fit_scan = [&] {
    expected = filter_.RadarVelocity(index, now, forecast);
    return FitVelocity(scan, expected, forecast.covariance,
                       radars_[index].noise_factor);
  };
  const auto evidence_of = [&](const VelocityFit& fit) {
    const RadarInertialOptions::Doppler& doppler = options_.doppler();
    Evidence<3> evidence = fit.evidence;
    evidence.pull += evidence.information * (fit.velocity_m_per_s - expected);
    const Vector3d shared_m_per_s(
        doppler.shared_sigma_m_per_s(),
        doppler.shared_sigma_share() * fit.velocity_m_per_s.norm(),
        radars_[index].planar
            ? doppler.turning_sigma_m() * now.rate_rad_per_s.norm()
            : 0);
    return evidence.Blurred(shared_m_per_s.squaredNorm() *
                            Matrix3d::Identity());
  };
  VelocityFit fit = fit_scan();
  const Vector3d miss_m_per_s = fit.own_m_per_s - expected;
  const bool may_judge = MayJudgeImu(index);
  if (may_judge && (!fit.is_outvoted || now_ns_ - agreed_ns_ > kPatienceNs)) {
    const double surprise = miss_m_per_s.dot(
        evidence_of(fit).Blurred(forecast.covariance).information *
        miss_m_per_s);
    surprise_ +=
        (std::fmin(surprise, kMostSurprise) - surprise_) / kSurpriseMemoryScans;
    if (fit.is_outvoted) surprise_ = kMostSurprise;
  }
  if (surprise_ > kSurpriseLimit) distrust_ends_ns_ = now_ns_ + kDistrustNs;
  if (may_judge && now_ns_ < distrust_ends_ns_) {
    filter_.DoubtVelocity(2 * miss_m_per_s.norm());
    fit = fit_scan();
  }
  if (fit.is_outvoted || fit.inliers.size() < kFewestInliers) return fit;
  if (forecast.covariance.trace() > kUnsureMPerS * kUnsureMPerS) {
    filter_.ChangeRadarVelocity(index, fit.velocity_m_per_s - expected, now);
    expected = filter_.RadarVelocity(index, now, forecast);
  }
  filter_.Correct(forecast, evidence_of(fit));
  return fit;
}

double Tracker::CorrectByMatch(int index, int key, const Scan& scan,
                               const Viewpoint& now) {
  const Radar& radar = radars_[index];
  const KeyScan& earlier = radar.keys[key];
  if (earlier.targets.empty()) return 0;
  const RadarInertialOptions::Matching& matching = options_.matching();
  Forecast<6> forecast;
  const Eigen::Isometry3d current_from_earlier =
      filter_.RadarMotion(index, earlier.view, now, &forecast);
  Match match = MatchScans(
      earlier.targets, scan, current_from_earlier, forecast.covariance,
      std::pow(matching.sigma_scale(), 2) * radar.noise_factor);
  if (match.matched < kFewestInliers) return 0;
  match.evidence.information *= matching.weight();
  match.evidence.pull *= matching.weight();
  Evidence<6>::Vector shared;
  shared << Vector3d::Constant(matching.shared_sigma_m()),
      Vector3d::Constant(DegToRad(matching.shared_sigma_deg()));
  filter_.Correct(forecast,
                  match.evidence.Blurred(shared.cwiseAbs2().asDiagonal()));
  return match.matched;
}

void Tracker::RenewKeys(int index, const Scan& scan, const Viewpoint& now) {
  double life_m = options_.matching().key_spacing_m();
  for (int key = 0; key < key_times_ns_.size();
       ++key, life_m *= kKeyLifeRatio) {
    const Eigen::Isometry3d moved = filter_.KeyFromImu(key);
    const double age_m = moved.translation().norm() +
                         kAgeMPerRad * RotationLog(moved.linear()).norm() +
                         kAgeMPerS * NsToSeconds(now_ns_ - key_times_ns_[key]);
    const bool is_unused = std::ranges::all_of(
        radars_, [&](const Radar& r) { return r.keys[key].targets.empty(); });
    if (is_unused || age_m > life_m) {
      filter_.StoreKeyPose(key);
      key_times_ns_[key] = now_ns_;
      for (Radar& radar : radars_) radar.keys[key].targets.clear();
    }
    KeyScan& own = radars_[index].keys[key];
    if (own.targets.empty() && now_ns_ - key_times_ns_[key] < kSharedKeyNs)
      own = {filter_.HangOnKey(key, now), scan};
  }
}

std::vector<Vector3d> Tracker::KeyTargets(int radar) const {
  std::vector<Vector3d> points_m;
  for (const KeyScan& key : radars_[radar].keys) {
    if (key.targets.empty()) continue;
    const Eigen::Isometry3d current_from_earlier =
        filter_.RadarMotion(radar, key.view, {.delay_s = filter_.delay_s()});
    for (const Target& target : key.targets)
      points_m.push_back(current_from_earlier * (target.range_m * target.ray));
  }
  return points_m;
}

}  // namespace odobench::radar_inertial
