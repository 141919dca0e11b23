// CFEAR (Adolfsson et al.): oriented surface points from the strongest returns,
// fitted to several keyframes at once.

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "modules/api/registry.h"
#include "modules/cfear/debug_image.h"
#include "modules/cfear/keyframe.h"
#include "modules/cfear/motion_search.h"
#include "modules/cfear/options.pb.h"
#include "modules/cfear/registration.h"
#include "modules/cfear/surface_points.h"
#include "modules/common/geometry.h"
#include "modules/common/planar_track.h"
#include "modules/common/polar/k_strongest.h"

namespace odobench::cfear {
namespace {

constexpr int kMinInliers = 10;

class Cfear : public Odometry {
 public:
  Cfear(const Rig& rig, Options options, RunContext context)
      : sensor_(rig.sensors(0)),
        options_(std::move(options)),
        context_(std::move(context)),
        track_(sensor_.body_from_sensor()) {}

  absl::StatusOr<std::vector<Estimate>> AddFrame(Frame frame) override {
    SurfaceScan scan = Describe(frame.polar_scan());
    const ScopedStage stage(context_.stage_times, "registration");
    const std::optional<Fit> fit = Locate(scan, frame.stamp_ns());
    if (fit && context_.WantsDebugImages(frame.stamp_ns())) {
      context_.debug_sink->Add(frame.stamp_ns(), "surfaces",
                               DrawFit(scan, *fit, keyframes_));
    }
    const int num_points = scan.points.size();
    Estimate estimate = fit ? Advance(std::move(scan), *fit, frame.stamp_ns())
                            : Coast(std::move(scan), frame.stamp_ns());
    (*estimate.mutable_diagnostics())["surface_points"] = num_points;
    return std::vector<Estimate>{std::move(estimate)};
  }

 private:
  // What became of the scan before the current one.
  enum class Fate { kUnusable, kUnmatched, kTracked, kKeyframe };

  SurfaceScan Describe(const PolarScan& scan) const {
    const SurfaceOptions& options = options_.surfaces();
    std::vector<polar::Return> returns;
    {
      const ScopedStage stage(context_.stage_times, "filter");
      returns = polar::KStrongest(scan, sensor_.spinning_radar(),
                                  options.k_strongest(), options.min_power());
    }
    const ScopedStage stage(context_.stage_times, "surfaces");
    return FindSurfacePoints(scan, returns, track_.velocity(),
                             sensor_.spinning_radar().doppler_beta_s(),
                             options);
  }

  std::optional<Fit> Locate(const SurfaceScan& scan, int64_t stamp_ns) {
    if (scan.points.size() < kMinInliers) return std::nullopt;
    const State predicted = {
        track_.start_from_frame() * track_.PredictStep(stamp_ns),
        track_.velocity()};
    const Past past = {track_.start_from_frame(),
                       track_.SecondsSinceLastScan(stamp_ns)};
    std::optional<Fit> fit;
    if (!keyframes_.empty()) fit = Track(scan, predicted, past);
    if (!fit && last_fate_ == Fate::kUnmatched)
      fit = StartAnew(scan, predicted, past);
    return fit;
  }

  std::optional<Fit> Track(const SurfaceScan& scan, const State& predicted,
                           Past past) const {
    const bool is_steady = last_fate_ >= Fate::kTracked &&
                           past.seconds_ago * sensor_.rate_hz() < 1.5;
    if (is_steady) {
      past.velocity = predicted.velocity;
      const Fit fit =
          Register(scan, keyframes_, predicted, past, options_.registration());
      if (IsGood(fit)) return fit;
      past.velocity.reset();
    }
    const Fit fit = Register(scan, keyframes_,
                             Search(scan, keyframes_.back(), predicted, past),
                             past, options_.registration());
    return IsGood(fit) ? std::optional(fit) : std::nullopt;
  }

  // Starts the keyframes from the last scan alone. Its velocity is unknown, but
  // both scans are distorted alike, so a rigid fit gives it.
  std::optional<Fit> StartAnew(const SurfaceScan& scan, const State& predicted,
                               const Past& past) {
    std::vector<Keyframe> first = {
        Keyframe(last_scan_, {past.world_from_radar, scan.velocity})};
    RegistrationOptions rigid = options_.registration();
    rigid.set_solve_velocity(false);
    Fit fit = Register(scan, first, Search(scan, first[0], predicted, past),
                       past, rigid);
    if (IsGood(fit) && options_.registration().solve_velocity()) {
      fit.state.velocity = PlanarLog(past.world_from_radar.inverse() *
                                     fit.state.world_from_radar) /
                           past.seconds_ago;
      first[0] =
          Keyframe(last_scan_, {past.world_from_radar, fit.state.velocity});
      fit = Register(scan, first, fit.state, past, options_.registration());
    }
    if (!IsGood(fit)) return std::nullopt;
    keyframes_ = std::move(first);
    return fit;
  }

  State Search(const SurfaceScan& scan, const Keyframe& keyframe,
               const State& predicted, const Past& past) const {
    if (!options_.search_motion()) return predicted;
    const Eigen::Vector2d forward =
        ToPlane(FromProto(sensor_.body_from_sensor())).linear().row(0);
    return {SearchMotion(scan, keyframe, predicted.world_from_radar, past,
                         forward, options_.registration()),
            predicted.velocity};
  }

  bool IsGood(const Fit& fit) const {
    return fit.num_inliers >= kMinInliers &&
           fit.num_inliers >=
               options_.min_inlier_share() * fit.is_inlier.size();
  }

  Estimate Advance(SurfaceScan scan, const Fit& fit, int64_t stamp_ns) {
    const State last = {track_.start_from_frame(), track_.velocity()};
    Estimate estimate = track_.Advance(
        stamp_ns, last.world_from_radar.inverse() * fit.state.world_from_radar,
        fit.is_degenerate ? Estimate::DEGENERATE : Estimate::TRACKED);
    (*estimate.mutable_diagnostics())["inliers"] = fit.num_inliers;
    (*estimate.mutable_diagnostics())["iterations"] = fit.num_rounds;

    // A solved velocity inherits the keyframes' distortion. The steps on both
    // sides of a keyframe give one that is free of it.
    if (last_fate_ == Fate::kKeyframe &&
        options_.registration().solve_velocity()) {
      keyframes_.back() = Keyframe(
          last_scan_,
          {last.world_from_radar, (last.velocity + track_.velocity()) / 2});
    }
    last_scan_ = std::move(scan);
    last_fate_ =
        IsFarFromKeyframes(fit.state) ? Fate::kKeyframe : Fate::kTracked;
    if (last_fate_ == Fate::kKeyframe)
      keyframes_.emplace_back(last_scan_, fit.state);
    if (keyframes_.size() > options_.keyframes().count())
      keyframes_.erase(keyframes_.begin());
    return estimate;
  }

  Estimate Coast(SurfaceScan scan, int64_t stamp_ns) {
    last_fate_ =
        scan.points.size() < kMinInliers ? Fate::kUnusable : Fate::kUnmatched;
    last_scan_ = std::move(scan);
    return track_.Coast(stamp_ns);
  }

  bool IsFarFromKeyframes(const State& state) const {
    const Eigen::Isometry2d moved =
        keyframes_.back().world_from_radar().inverse() * state.world_from_radar;
    return moved.translation().norm() >= options_.keyframes().spacing_m() ||
           RadToDeg(std::abs(YawOf(moved))) >=
               options_.keyframes().spacing_deg();
  }

  Sensor sensor_;
  Options options_;
  RunContext context_;
  PlanarTrack track_;
  // Oldest first.
  std::vector<Keyframe> keyframes_;
  SurfaceScan last_scan_;
  Fate last_fate_ = Fate::kUnusable;
};

const bool kRegistered = RegisterMethod(DefineMethod<Cfear, Options>({
    .name = "cfear",
    .summary = "Surface points fitted to keyframes, with the sweep's motion",
    .sensor_kind = Sensor::SPINNING_RADAR,
    .presets = {{"cfear-3",
                 "CFEAR-3 as published",
                 {{"surfaces.k_strongest", "40"},
                  {"surfaces.min_power", "60"},
                  {"surfaces.radius_m", "3"},
                  {"surfaces.correct_doppler", "false"},
                  {"registration.cost", "POINT_TO_POINT"},
                  {"registration.loss", "HUBER"},
                  {"registration.loss_scale", "0.1"},
                  {"registration.coarse_rounds", "0"},
                  {"registration.max_rounds", "8"},
                  {"registration.max_steps", "20"},
                  {"registration.rematch_distance_m", "0"},
                  {"registration.solve_velocity", "false"},
                  {"keyframes.count", "4"},
                  {"keyframes.spacing_m", "1.5"},
                  {"search_motion", "false"},
                  {"min_inlier_share", "0"}}}},
}));

}  // namespace
}  // namespace odobench::cfear
