// Lidar-inertial odometry: an iterated Kalman filter that the IMU carries on,
// updated by point-to-plane distances to a voxel map.

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "modules/api/registry.h"
#include "modules/common/geometry.h"
#include "modules/common/statistics.h"
#include "modules/lio/imu_trust.h"
#include "modules/lio/process_noise.h"
#include "modules/lio/registration.h"
#include "modules/lio/start_search.h"
#include "modules/lio/step_covariance.h"
#include "modules/lio/sweep_errors.h"

namespace odobench::lio {
namespace {

using inertial::kPosition;
using inertial::kRotation;
using inertial::kVelocity;

// The first sweep must make a map alone, and keeps this many times the points.
constexpr double kFirstDensity = 4;
constexpr size_t kMinPoints = 100;
// No sweep reaches farther back from the stamp before it.
constexpr int64_t kLongestSweepNs = 2'000'000'000;
// The map starts afresh after this many sweeps in a row that do not fit it.
constexpr int kMaxMisfits = 3;
// A step that undoes more of an earlier error is wrong itself. In voxels.
constexpr double kMaxCatchUp = 0.4;

// What a contested fit is tried again with, as if the IMU had missed a jolt.
constexpr double kJoltMPerS = 3;
constexpr double kJoltRadPerS = 0.5;

// A search ends at this share of the last fit's merit.
constexpr double kEnoughMerit = 0.85;

// In the IMU's frame at the stamp.
Points Deskewed(const Points& points, const SweepReadings& readings,
                const Motion& motion) {
  const Eigen::Matrix3f from_world =
      motion.state.world_from_imu.linear().transpose().cast<float>();
  Points deskewed;
  for (const Offset offset_m : SweepPath(readings, motion).Place(points))
    deskewed.push_back({from_world * ToVector(offset_m)});
  return deskewed;
}

Belief Jolted(Belief belief, double interval_s) {
  Eigen::Matrix<double, kSize, 6> jolt = decltype(jolt)::Zero();
  jolt.block<3, 3>(kPosition, 0).diagonal().fill(kJoltMPerS * interval_s);
  jolt.block<3, 3>(kVelocity, 0).diagonal().fill(kJoltMPerS);
  jolt.block<3, 3>(kRotation, 3).diagonal().fill(kJoltRadPerS * interval_s);
  belief.covariance += jolt * jolt.transpose();
  return belief;
}

class Lio : public Odometry {
 public:
  Lio(const Rig& rig, const LioOptions& options, const RunContext& context)
      : options_(options),
        context_(context),
        period_ns_(SecondsToNs(1 / rig.sensors(0).rate_hz())),
        imu_from_body_(FromProto(rig.sensors(1).body_from_sensor()).inverse()),
        sampler_(rig.sensors(0),
                 imu_from_body_ * FromProto(rig.sensors(0).body_from_sensor()),
                 options),
        imu_(rig.sensors(1)),
        no_imu_(rig.sensors(1)),
        noise_(rig.sensors(1)),
        map_(options.map_voxels()) {}

  // A sweep waits for an IMU that lags, but no longer than for the next sweep.
  absl::StatusOr<std::vector<Estimate>> AddFrame(Frame frame) override {
    std::vector<Estimate> estimates;
    if (frame.has_imu_samples()) {
      imu_.Add(frame.imu_samples());
      noise_.Listen(frame.imu_samples());
    } else {
      if (waiting_) estimates.push_back(TrackWaiting());
      waiting_ = Sample(frame);
    }
    if (waiting_ && imu_.Reaches(OnImuClock(waiting_->stamp_ns) +
                                 SecondsToNs(waiting_->half_span_s))) {
      estimates.push_back(TrackWaiting());
    }
    return estimates;
  }

  absl::StatusOr<std::vector<Estimate>> Flush() override {
    std::vector<Estimate> estimates;
    if (waiting_) estimates.push_back(TrackWaiting());
    return estimates;
  }

 private:
  // The only sweep in the map. Its velocity is not known yet, so it lies there
  // skewed.
  struct FirstSweep {
    Points points;
    SweepReadings readings;
    Motion motion;
  };

  // One way to get to a sweep.
  struct Attempt {
    Belief previous;
    Prediction prediction;
    SweepReadings readings;
    Registration fit;
  };

  int64_t OnImuClock(int64_t stamp_ns) const {
    return stamp_ns + SecondsToNs(belief_.mean.lag_s);
  }

  const inertial::ImuBuffer& TrustedImu() const {
    return trust_.is_set_aside() ? no_imu_ : imu_;
  }

  SweepReadings ReadingsOf(const Sweep& sweep,
                           const inertial::ImuBuffer& imu) const {
    return {imu, OnImuClock(sweep.stamp_ns), sweep.half_span_s};
  }

  Estimate TrackWaiting() {
    const Sweep sweep = *std::exchange(waiting_, std::nullopt);
    if (sweep.points.size() >= kMinPoints)
      map_.FitVoxelSize(sweep.scene_m / options_.scene_voxels());
    Estimate estimate;
    estimate.set_stamp_ns(sweep.stamp_ns);
    std::optional<Registration> fit;
    if (last_stamp_ns_) {
      fit = Step(sweep, estimate);
    } else {
      Start(estimate);
    }
    *estimate.mutable_world_from_body() =
        ToProto(belief_.mean.state.world_from_imu * imu_from_body_);
    UpdateMap(sweep, ReadingsOf(sweep, TrustedImu()), fit);
    Report(fit, estimate);
    last_stamp_ns_ = sweep.stamp_ns;
    last_status_ = estimate.status();
    imu_.DropBefore(sweep.stamp_ns - kLongestSweepNs);
    return estimate;
  }

  Sweep Sample(const Frame& frame) {
    const ScopedStage stage(context_.stage_times, "sampling");
    return sampler_.Sample(frame, map_.num_voxels() == 0 ? kFirstDensity : 1);
  }

  void Start(Estimate& estimate) {
    const auto around = imu_.Between(estimate.stamp_ns() - period_ns_ / 2,
                                     estimate.stamp_ns() + period_ns_ / 2);
    belief_ = InitialBelief(imu_from_body_.inverse(), around, noise_.now().imu,
                            options_);
    inertial::ReportOutage({}, estimate);
  }

  // Moves the belief on to the sweep, and gives `estimate` its status and
  // covariance.
  Registration Step(const Sweep& sweep, Estimate& estimate) {
    const ScopedStage stage(context_.stage_times, "registration");
    const double interval_s = NsToSeconds(sweep.stamp_ns - *last_stamp_ns_);
    const std::vector<inertial::Interval> intervals =
        imu_.Between(OnImuClock(*last_stamp_ns_), OnImuClock(sweep.stamp_ns));
    inertial::ReportOutage(inertial::OutageOf(intervals), estimate);
    const bool was_set_aside = trust_.is_set_aside();
    Attempt attempt = Try(sweep, belief_, TrustedImu());
    const Turns turns(intervals, belief_.mean, attempt.fit.posterior.mean);
    if (was_set_aside) {
      if (attempt.fit.IsMeasured()) trust_.Listen(turns);
    } else if (turns.is_felt && (turns.Clash() || attempt.fit.IsContested()) &&
               (first_sweep_ || contested_ < kMaxMisfits)) {
      DoubtImu(sweep, intervals, attempt);
    }
    const auto& [previous, prediction, readings, fit] = attempt;
    const Belief& prior = prediction.belief;
    contested_ = fit.IsContested() ? contested_ + 1 : 0;
    belief_ = fit.posterior;
    seen_rad_per_s_ =
        Turns({}, previous.mean, belief_.mean).seen_rad / interval_s;
    // The step that drops the IMU also undoes its errors.
    estimate.set_status(trust_.is_set_aside() && !was_set_aside
                            ? Estimate::DEGENERATE
                            : StatusOf(fit, prior));
    *estimate.mutable_step_covariance() = CovarianceOf(
        {previous, prediction, fit,
         sweep_errors_.VarianceShare(fit, readings.HasGuessedRates()),
         sweep_errors_.miscalibration(), sweep.scene_m},
        imu_from_body_);
    if (fit.IsMeasured()) {
      noise_.Learn(previous, prior, belief_, interval_s);
      sweep_errors_.Learn(fit, readings.HasGuessedRates());
      open_ = fit.open;
      if (!fit.IsContested()) usual_merit_ = fit.Merit();
    }
    if (!knows_gravity_) knows_gravity_ = ObserveGravity(belief_);
    return fit;
  }

  Attempt Try(const Sweep& sweep, const Belief& previous,
              const inertial::ImuBuffer& imu) {
    Attempt attempt = {previous,
                       Predict(previous, imu, OnImuClock(*last_stamp_ns_),
                               OnImuClock(sweep.stamp_ns), noise_.now()),
                       ReadingsOf(sweep, imu)};
    const Belief& prior = attempt.prediction.belief;
    Registration& fit = attempt.fit = Locate(sweep, attempt.readings, prior);
    // A run that is lost is past a jolt, and would search twice for nothing.
    if (fit.IsContested() && !first_sweep_ && contested_ < kMaxMisfits) {
      Registration other =
          Locate(sweep, attempt.readings,
                 Jolted(prior, NsToSeconds(sweep.stamp_ns - *last_stamp_ns_)));
      if (other.IsMeasured() && !other.IsContested() &&
          other.mean_weight > fit.mean_weight) {
        fit = std::move(other);
      }
    }
    if (!fit.IsMeasured()) {
      fit.posterior = prior;
      fit.from_prior.setIdentity();
    }
    return attempt;
  }

  // Replaces `attempt` if the sweep fits better without the IMU.
  void DoubtImu(const Sweep& sweep,
                std::span<const inertial::Interval> intervals,
                Attempt& attempt) {
    Belief unsure = Jolted(belief_, 0);
    unsure.mean.rate_rad_per_s = seen_rad_per_s_;
    unsure.covariance.diagonal().segment<3>(kRate).array() +=
        Square(kJoltRadPerS);
    const std::optional<FirstSweep> with_imu = first_sweep_;
    if (first_sweep_) {
      first_sweep_->readings = {no_imu_, 0, with_imu->readings.half_span_s};
      first_sweep_->motion = unsure.mean;
      RestartMap(first_sweep_->motion);
    }
    Attempt alone = Try(sweep, unsure, no_imu_);
    trust_.Compare(attempt.fit, alone.fit,
                   {intervals, belief_.mean, alone.fit.posterior.mean});
    if (trust_.is_set_aside()) {
      attempt = std::move(alone);
    } else if (first_sweep_) {
      // Locate has moved the map.
      first_sweep_ = with_imu;
      RestartMap(first_sweep_->motion);
      attempt = Try(sweep, belief_, imu_);
    }
  }

  Registration Locate(const Sweep& sweep, const SweepReadings& readings,
                      const Belief& prior) {
    if (sweep.points.size() < kMinPoints || map_.num_voxels() == 0)
      return {.agreement = 1};
    const Problem problem = {sweep.keypoints,        readings, map_, options_,
                             sweep_errors_.shared(), open_};
    const Eigen::Matrix3d axes = imu_from_body_.linear();
    if (!first_sweep_)
      return Register(
          problem, prior,
          FindStart(problem, prior, axes, kEnoughMerit * usual_merit_));

    // Two sweeps with one error of velocity are skewed alike, so they match.
    const Points alike = Deskewed(sweep.keypoints, readings, prior.mean);
    const Problem rigid = {
        alike, readings, map_, options_, sweep_errors_.shared(), open_};
    const Registration rough = Register(
        rigid, prior, FindStart(rigid, prior, axes, /*enough_merit=*/1));
    if (!rough.IsMeasured()) return rough;
    Vector change = rough.posterior.mean.Minus(prior.mean);
    change.head<6>().setZero();
    RestartMap(first_sweep_->motion.Plus(change));
    return Register(problem, prior, rough.posterior.mean);
  }

  Estimate::Status StatusOf(const Registration& fit,
                            const Belief& prior) const {
    if (!fit.IsMeasured()) return Estimate::PREDICTED;
    const bool catches_up =
        last_status_ != Estimate::TRACKED &&
        fit.posterior.mean.Minus(prior.mean).segment<3>(kPosition).norm() >
            kMaxCatchUp * map_.voxel_size_m();
    return fit.IsContested() || fit.degenerate_directions > 0 || catches_up
               ? Estimate::DEGENERATE
               : Estimate::TRACKED;
  }

  // A sweep that meets no planes shows a new place, and goes in where the IMU
  // puts it. One that contradicts them stays out.
  void UpdateMap(const Sweep& sweep, const SweepReadings& readings,
                 const std::optional<Registration>& fit) {
    const ScopedStage stage(context_.stage_times, "map");
    if (sweep.points.size() < kMinPoints) return;
    const bool is_misfit =
        fit && fit->IsContested() && fit->degenerate_directions == 0;
    misfits_ = is_misfit ? misfits_ + 1 : 0;
    if (is_misfit && misfits_ < kMaxMisfits && !first_sweep_) return;
    const bool starts_map = map_.num_voxels() == 0 || is_misfit ||
                            (first_sweep_ && !fit->IsMeasured());
    first_sweep_.reset();
    if (starts_map) {
      map_.Clear();
      misfits_ = 0;
      first_sweep_ = {sweep.points, readings, belief_.mean};
      if (fit) belief_ = Jolted(belief_, 0);
      AnchorPose(0, 0, belief_);
    } else {
      AnchorPose(map_.voxel_size_m() / 2, 1 / options_.scene_voxels(), belief_);
    }
    AddToMap(sweep.points, readings, belief_.mean);
  }

  // With the first sweep alone.
  void RestartMap(const Motion& motion) {
    map_.Clear();
    AddToMap(first_sweep_->points, first_sweep_->readings, motion);
  }

  void AddToMap(const Points& points, const SweepReadings& readings,
                const Motion& motion) {
    map_.Add(motion.state.world_from_imu.translation(),
             SweepPath(readings, motion).Place(points));
  }

  void Report(const std::optional<Registration>& fit,
              Estimate& estimate) const {
    auto& diagnostics = *estimate.mutable_diagnostics();
    diagnostics["map_voxels"] = map_.num_voxels();
    diagnostics["voxel_size_m"] = map_.voxel_size_m();
    diagnostics["imu_clock_ahead_s"] = belief_.mean.lag_s;
    diagnostics["imu_set_aside"] = trust_.is_set_aside();
    diagnostics["imu_turned_deg"] = RadToDeg(belief_.mean.mounting_rad.norm());
    const inertial::ImuNoise noise = noise_.now().imu;
    diagnostics["gyroscope_noise_rad_per_sqrt_s"] =
        noise.gyroscope_noise_rad_per_sqrt_s;
    diagnostics["accelerometer_noise_m_per_s_sqrt_s"] =
        noise.accelerometer_noise_m_per_s_sqrt_s;
    const inertial::State& state = belief_.mean.state;
    for (int i = 0; i < 3; ++i) {
      const std::string axis(1, "xyz"[i]);
      diagnostics["gyroscope_bias_" + axis + "_rad_per_s"] =
          state.gyroscope_bias_rad_per_s[i];
      diagnostics["accelerometer_bias_" + axis + "_m_per_s2"] =
          state.accelerometer_bias_m_per_s2[i];
    }
    if (!fit || fit->iterations == 0) return;
    diagnostics["agreement"] = fit->agreement;
    diagnostics["discord"] = fit->discord;
    diagnostics["inliers"] = fit->inliers;
    diagnostics["iterations"] = fit->iterations;
    diagnostics["degenerate_directions"] = fit->degenerate_directions;
  }

  const LioOptions options_;
  const RunContext context_;
  const int64_t period_ns_;
  const Eigen::Isometry3d imu_from_body_;
  SweepSampler sampler_;
  inertial::ImuBuffer imu_;
  const inertial::ImuBuffer no_imu_;
  ImuTrust trust_;
  ProcessNoise noise_;
  std::optional<Sweep> waiting_;
  PlaneMap map_;
  std::optional<FirstSweep> first_sweep_;
  SweepErrors sweep_errors_;
  // Of the last measured fit.
  Eigen::Matrix3d open_ = Eigen::Matrix3d::Zero();
  double usual_merit_ = 1;
  // Fits in a row.
  int contested_ = 0;
  int misfits_ = 0;
  Belief belief_;
  // Over the last step, by the fits.
  Eigen::Vector3d seen_rad_per_s_ = Eigen::Vector3d::Zero();
  bool knows_gravity_ = false;
  std::optional<int64_t> last_stamp_ns_;
  Estimate::Status last_status_ = Estimate::TRACKED;
};

const bool kRegistered = RegisterMethod(DefineMethod<Lio, LioOptions>({
    .name = "lio",
    .summary = "Lidar and IMU in one Kalman filter, against a map of planes",
    .inputs = {{Sensor::LIDAR},
               {.kind = Sensor::IMU, .gyroscope_suffices = true}},
}));

}  // namespace
}  // namespace odobench::lio
