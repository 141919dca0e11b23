#include "modules/loam/lidar_odometry.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "modules/common/cloud/deskew.h"
#include "modules/common/geometry.h"

namespace odobench::loam {
namespace {

using cloud::TimedPoint;

// After a gap the prediction is less sure, so the first cut-off widens.
constexpr double kMaxCutoffWidening = 4;

// The search for a first motion is a rough one, from many guesses.
constexpr int kSearchQueries = 400;
constexpr int kSearchIterations = 8;
constexpr int kMaxGuessesPerDirection = 8;

std::vector<Query> MakeQueries(const StepModel& step, int64_t stamp_ns,
                               Features& features) {
  const double stamp_s = step.TimeOf(stamp_ns);
  std::vector<Query> queries;
  queries.reserve(features.sharpest.size() + features.flattest.size());
  for (std::vector<TimedPoint>* points :
       {&features.sharpest, &features.flattest}) {
    if (step.has_imu()) {
      cloud::Deskew(
          [&](double time_s) { return step.InertialPart(stamp_s + time_s); },
          *points);
    }
    for (const TimedPoint& point : *points) {
      queries.push_back(
          {.point_m = point.position_m.cast<double>(),
           .fraction = (stamp_s + point.time_s) / step.duration_s(),
           .is_edge = points == &features.sharpest});
    }
  }
  return queries;
}

}  // namespace

LidarOdometry::LidarOdometry(const LoamOptions& options, const Sensor& lidar,
                             const ImuTrack* imu)
    : options_(options),
      period_s_(1 / lidar.rate_hz()),
      lidar_from_body_(
          FromProto(lidar.body_from_sensor()).linear().transpose()),
      imu_(imu) {}

TrackedSweep LidarOdometry::Track(int64_t stamp_ns, Features features) {
  const bool is_usable = features.sharpest.size() + features.flattest.size() >=
                         options_.solver().min_matches();
  const bool is_first = std::exchange(is_first_sweep_, false);
  TrackedSweep sweep = {.stamp_ns = stamp_ns};
  if (!reference_) {
    if (is_usable) sweep = Start(stamp_ns, std::move(features));
    if (is_usable && is_first) sweep.fit.status = Estimate::TRACKED;
    return sweep;
  }

  const int64_t anchor_ns = AnchorOf(stamp_ns, features);
  const StepModel step = StepTo(stamp_ns, anchor_ns);
  sweep.used_imu = step.has_imu();
  sweep.fit = is_usable ? Fit(step, MakeQueries(step, stamp_ns, features),
                              sweep.first_features)
                        : MotionFit{.motion = Predict(step)};

  const Eigen::Isometry3d reference_from_lidar =
      reference_->lidar_from_anchor *
      step.StartFromLidar(sweep.fit.motion, step.TimeOf(stamp_ns));
  sweep.previous_from_lidar =
      reference_from_last_.inverse() * reference_from_lidar;
  reference_from_last_ = reference_from_lidar;
  if (is_usable) {
    velocity_ = step.EndVelocity(sweep.fit.motion);
    is_velocity_known_ =
        sweep.fit.status == Estimate::TRACKED ||
        (is_velocity_known_ && sweep.fit.status == Estimate::DEGENERATE);
    sweep.features = std::move(features.dense);
    SetReference(step, sweep.fit.motion, stamp_ns, anchor_ns, sweep.features);
    reference_from_last_.setIdentity();
  }
  return sweep;
}

TrackedSweep LidarOdometry::Start(int64_t stamp_ns, Features features) {
  reference_ = {.stamp_ns = stamp_ns,
                .anchor_ns = AnchorOf(stamp_ns, features),
                .target = std::make_unique<SweepTarget>(features.dense,
                                                        options_.odometry()),
                .skewed_features = features.dense};
  return {.stamp_ns = stamp_ns, .features = std::move(features.dense)};
}

MotionFit LidarOdometry::Fit(const StepModel& step,
                             const std::vector<Query>& queries,
                             std::optional<DenseFeatures>& first_features) {
  first_features = std::exchange(reference_->skewed_features, std::nullopt);
  Motion guess = Predict(step);
  if (first_features) {
    const auto deskew = [&](const Motion& motion, DenseFeatures features) {
      SetReference(step, motion, reference_->stamp_ns, reference_->anchor_ns,
                   features);
      return features;
    };
    // The linear motion bends both sweeps alike, so they first match rigidly.
    deskew(Motion::Zero(), *first_features);
    std::vector<Query> rigid = queries;
    for (Query& query : rigid) query.fraction = 1;
    guess = SearchMotion(step, rigid);
    first_features = deskew(guess, *first_features);
  } else if (!is_velocity_known_) {
    guess = SearchMotion(step, queries);
  }
  return EstimateMotion(ProblemFor(step, queries), guess, options_.solver());
}

int64_t LidarOdometry::AnchorOf(int64_t stamp_ns,
                                const Features& features) const {
  const bool is_timed = std::ranges::any_of(
      features.flattest,
      [](const TimedPoint& point) { return point.time_s != 0; });
  return stamp_ns +
         (is_timed ? SecondsToNs(options_.odometry().anchor() * period_s_ / 2)
                   : 0);
}

StepModel LidarOdometry::StepTo(int64_t stamp_ns, int64_t anchor_ns) const {
  const int64_t half_period_ns = SecondsToNs(period_s_ / 2);
  const bool has_imu =
      imu_ != nullptr && imu_->Covers(reference_->stamp_ns - half_period_ns,
                                      stamp_ns + half_period_ns);
  return {reference_->anchor_ns, anchor_ns, has_imu ? imu_ : nullptr};
}

Motion LidarOdometry::Predict(const StepModel& step) const {
  Motion motion = step.Predict(velocity_);
  if (step.has_imu() && options_.solver().translation_only()) {
    motion.tail<3>() = step.RotationByFilter();
  }
  return motion;
}

MotionProblem LidarOdometry::ProblemFor(const StepModel& step,
                                        std::span<const Query> queries) const {
  const OdometryOptions& options = options_.odometry();
  const double widening = std::clamp(std::round(step.duration_s() / period_s_),
                                     1.0, kMaxCutoffWidening);
  return {.queries = queries,
          .target = reference_->target.get(),
          .target_from_start = reference_->lidar_from_anchor,
          .prediction = Predict(step),
          .first_cutoff_m = widening * options.first_cutoff_m(),
          .last_cutoff_m = options.last_cutoff_m(),
          .min_information = options.min_information()};
}

Motion LidarOdometry::SearchMotion(const StepModel& step,
                                   std::span<const Query> queries) const {
  const MotionProblem whole = ProblemFor(step, queries);
  std::vector<Query> sample;
  const size_t stride = queries.size() / kSearchQueries + 1;
  for (size_t i = 0; i < queries.size(); i += stride)
    sample.push_back(queries[i]);
  MotionProblem rough = ProblemFor(step, sample);
  rough.min_information /= stride;
  rough.first_cutoff_m = rough.last_cutoff_m =
      options_.odometry().first_cutoff_m();
  SolverOptions brief = options_.solver();
  brief.set_max_iterations(kSearchIterations);

  const double reach_m =
      options_.odometry().max_start_speed_m_per_s() * step.duration_s();
  const int guesses =
      std::min<double>(reach_m / rough.first_cutoff_m, kMaxGuessesPerDirection);
  MotionFit best = EstimateMotion(rough, whole.prediction, brief);
  for (int i = -guesses; i <= guesses; ++i) {
    if (i == 0) continue;
    // Without a calibration, the body's y may be the direction of travel.
    for (const int axis : {0, 1}) {
      Motion guess = whole.prediction;
      guess.head<3>() +=
          i * reach_m / (guesses + 0.5) * lidar_from_body_.col(axis);
      const MotionFit fit = EstimateMotion(rough, guess, brief);
      if (fit.support > best.support) best = fit;
    }
  }
  return EstimateMotion(whole, best.motion, options_.solver()).motion;
}

void LidarOdometry::SetReference(const StepModel& step, const Motion& motion,
                                 int64_t stamp_ns, int64_t anchor_ns,
                                 DenseFeatures& features) {
  const double stamp_s = step.TimeOf(stamp_ns);
  const Eigen::Isometry3d lidar_from_start =
      step.StartFromLidar(motion, stamp_s).inverse();
  const auto lidar_from = [&](double time_s) {
    return lidar_from_start * step.StartFromLidar(motion, stamp_s + time_s);
  };
  cloud::Deskew(lidar_from, features.edges.points);
  cloud::Deskew(lidar_from, features.planes.points);
  reference_ = {
      .stamp_ns = stamp_ns,
      .anchor_ns = anchor_ns,
      .lidar_from_anchor = lidar_from(NsToSeconds(anchor_ns - stamp_ns)),
      .target = std::make_unique<SweepTarget>(features, options_.odometry())};
}

}  // namespace odobench::loam
