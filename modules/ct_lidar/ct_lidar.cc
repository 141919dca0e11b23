// Continuous-time lidar odometry: an iterated Kalman filter over pose and
// velocity, updated by point-to-plane distances to a voxel map.

#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "modules/api/registry.h"
#include "modules/common/drawing/canvas.h"
#include "modules/common/geometry.h"
#include "modules/common/one_ahead.h"
#include "modules/ct_lidar/registration.h"
#include "modules/ct_lidar/slide.h"
#include "modules/ct_lidar/sweep.h"

namespace odobench::ct_lidar {
namespace {

using cloud::TimedPoint;

// Fewer inliers among the keypoints than this are chance.
constexpr double kMinInlierShare = 0.1;

std::vector<TimedPoint> WithoutTimes(std::vector<TimedPoint> points) {
  for (TimedPoint& point : points) point.time_s = 0;
  return points;
}

RgbImage DrawSweep(const Sweep& sweep, const std::vector<int>& inliers) {
  drawing::Canvas canvas = drawing::Canvas::TopView(/*range_m=*/60);
  const auto draw = [&](const TimedPoint& point, drawing::Color color,
                        double radius_px) {
    canvas.Point(point.position_m.head<2>().cast<double>(), color, radius_px);
  };
  for (const TimedPoint& point : sweep.points) draw(point, drawing::kGrey, 0.5);
  for (const TimedPoint& point : sweep.keypoints)
    draw(point, drawing::kRed, 1.5);
  for (const int index : inliers)
    draw(sweep.keypoints[index], drawing::kGreen, 1.5);
  canvas.Legend(absl::StrCat(inliers.size(), " inliers"), drawing::kGreen);
  canvas.Legend(
      absl::StrCat(sweep.keypoints.size() - inliers.size(), " other keypoints"),
      drawing::kRed);
  return canvas.Finish("Keypoints against the map");
}

class CtLidar : public Odometry {
 public:
  CtLidar(const Rig& rig, const CtLidarOptions& options,
          const RunContext& context)
      : options_(options),
        context_(context),
        sampler_(rig.sensors(0), options),
        map_(options.map()),
        belief_(InitialBelief(options.motion())),
        slide_(options.map()),
        sampling_(context.threads) {}

  absl::StatusOr<std::vector<Estimate>> AddFrame(Frame frame) override {
    return Track(sampling_.Push([this, frame = std::move(frame)] {
      const ScopedStage stage(context_.stage_times, "sampling");
      return sampler_.Sample(frame);
    }));
  }

  absl::StatusOr<std::vector<Estimate>> Flush() override {
    return Track(sampling_.Drain());
  }

 private:
  // The only sweep in the map. Its velocity is not known yet, so it lies there
  // skewed.
  struct Founder {
    std::vector<TimedPoint> points;
    Motion motion;
  };

  std::vector<Estimate> Track(const std::optional<Sweep>& sweep) {
    if (!sweep) return {};
    Estimate estimate;
    estimate.set_stamp_ns(sweep->stamp_ns);
    Registration fit;
    if (last_stamp_ns_) {
      const Motion previous = belief_.mean;
      belief_ = Predict(belief_, NsToSeconds(sweep->stamp_ns - *last_stamp_ns_),
                        options_.motion());
      fit = Locate(*sweep);
      estimate.set_status(StatusOf(*sweep, fit));
      if (estimate.status() != Estimate::PREDICTED) belief_ = fit.posterior;
      *estimate.mutable_step_covariance() = CovarianceOfStep(previous, belief_);
    }
    const bool measured =
        last_stamp_ns_ && estimate.status() != Estimate::PREDICTED;
    UpdateMap(*sweep, measured);
    if (measured) GaugeSlide(*sweep, fit);
    last_stamp_ns_ = sweep->stamp_ns;
    *estimate.mutable_world_from_body() = ToProto(belief_.mean.world_from_body);
    Report(*sweep, fit, estimate);
    return {estimate};
  }

  Registration Locate(const Sweep& sweep) {
    const ScopedStage stage(context_.stage_times, "registration");
    const auto refine = [&](const std::vector<TimedPoint>& keypoints,
                            const Motion& start) {
      return Register(keypoints, map_, SurfaceMap::Level::kFine, belief_, start,
                      options_.registration());
    };
    // Two sweeps at one velocity are skewed alike, so they match as they are.
    const std::vector<TimedPoint> keypoints =
        founder_ ? WithoutTimes(sweep.keypoints) : sweep.keypoints;
    Registration fit = refine(keypoints, FindStart(keypoints, map_, belief_,
                                                   options_.registration()));
    if (!founder_ || StatusOf(sweep, fit) == Estimate::PREDICTED) return fit;

    Motion founding = fit.posterior.mean;
    founding.world_from_body = founder_->motion.world_from_body;
    StartMap(founder_->points, founding);
    return refine(sweep.keypoints, fit.posterior.mean);
  }

  Estimate::Status StatusOf(const Sweep& sweep, const Registration& fit) const {
    if (fit.inliers.size() < options_.registration().min_inliers() ||
        fit.inliers.size() < kMinInlierShare * sweep.keypoints.size()) {
      return Estimate::PREDICTED;
    }
    return fit.degenerate_directions > 0 ? Estimate::DEGENERATE
                                         : Estimate::TRACKED;
  }

  // A map that has served outlives one sweep that does not fit it, but not two.
  void UpdateMap(const Sweep& sweep, bool measured) {
    const ScopedStage stage(context_.stage_times, "map");
    if (sweep.keypoints.size() < options_.registration().min_inliers()) return;
    if (measured) {
      map_.Add(sweep.points, belief_.mean);
      founder_.reset();
    } else if (!std::exchange(map_fitted_, false)) {
      founder_ = {sweep.points, belief_.mean};
      StartMap(WithoutTimes(sweep.points), belief_.mean);
    } else {
      return;
    }
    map_fitted_ = measured;
    AnchorPose(belief_);
  }

  void GaugeSlide(const Sweep& sweep, const Registration& fit) {
    if (!options_.gauge_slide()) return;
    const ScopedStage stage(context_.stage_times, "slide");
    slide_.Update(sweep, map_, fit.open_direction, belief_);
  }

  void StartMap(const std::vector<TimedPoint>& points, const Motion& motion) {
    map_ = SurfaceMap(options_.map());
    map_.Add(points, motion);
  }

  void Report(const Sweep& sweep, const Registration& fit,
              Estimate& estimate) const {
    auto& diagnostics = *estimate.mutable_diagnostics();
    diagnostics["keypoints"] = sweep.keypoints.size();
    diagnostics["map_points"] = map_.size();
    if (fit.iterations > 0) {
      diagnostics["inliers"] = fit.inliers.size();
      diagnostics["iterations"] = fit.iterations;
      diagnostics["degenerate_directions"] = fit.degenerate_directions;
    }
    if (context_.WantsDebugImages(sweep.stamp_ns)) {
      context_.debug_sink->Add(sweep.stamp_ns, "keypoints",
                               DrawSweep(sweep, fit.inliers));
    }
  }

  const CtLidarOptions options_;
  const RunContext context_;
  SweepSampler sampler_;
  SurfaceMap map_;
  std::optional<Founder> founder_;
  // Whether the last sweep with enough points was registered to the map.
  bool map_fitted_ = false;
  Belief belief_;
  SlideGauge slide_;
  std::optional<int64_t> last_stamp_ns_;
  OneAhead<Sweep> sampling_;
};

const bool kRegistered = RegisterMethod(DefineMethod<CtLidar, CtLidarOptions>({
    .name = "ct-lidar",
    .summary = "Continuous-time point-to-plane registration to a voxel map",
    .sensor_kind = Sensor::LIDAR,
}));

}  // namespace
}  // namespace odobench::ct_lidar
