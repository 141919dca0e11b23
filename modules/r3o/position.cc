#include "modules/r3o/position.h"

#include <cmath>
#include <utility>

#include "modules/common/geometry.h"
#include "modules/r3o/debug_images.h"

namespace odobench::r3o {
namespace {

void AddDiagnostics(const OrientedScan& scan, Estimate& estimate) {
  auto& diagnostics = *estimate.mutable_diagnostics();
  diagnostics["echoes"] = scan.echoes.size();
  const Rotation& rotation = scan.orientation.rotation;
  if (std::isfinite(rotation.sigma_rad)) {
    diagnostics["inliers"] = rotation.num_inliers;
    diagnostics["rotation_sigma_deg"] = RadToDeg(rotation.sigma_rad);
  }
}

}  // namespace

PositionTracker::PositionTracker(const Sensor& radar, const Options& options,
                                 RunContext context)
    : options_(options),
      context_(std::move(context)),
      body_from_radar_(ToPlane(FromProto(radar.body_from_sensor()))),
      fft_(kImageSizePx),
      correlator_(kImageSizePx, kImageSizePx, options.translation().cutoff()) {}

std::vector<Estimate> PositionTracker::Add(OrientedScan scan) {
  const ScopedStage stage(context_.stage_times, "translation");
  const int64_t stamp_ns = scan.stamp_ns;
  const Orientation orientation = scan.orientation;
  waiting_.push_back(std::move(scan));
  if (!orientation.is_kept) return {};

  heading_rad_ = WrapAngle(heading_rad_ + orientation.step_yaw_rad);
  TransformAtHeading(waiting_.back().echoes);
  if (!body_track_.started()) {
    waiting_.clear();
    return {body_track_.Coast(stamp_ns)};
  }

  const Peak peak = correlator_.Correlate(previous_phases_, phases_);
  if (context_.WantsDebugImages(stamp_ns)) {
    context_.debug_sink->Add(
        stamp_ns, "translation",
        DrawTranslation(image_, correlator_.correlation(), peak, heading_rad_,
                        options_.preprocessing().pixel_size_m()));
  }
  Eigen::Vector3d twist =
      body_track_.velocity() * body_track_.SecondsSinceLastScan(stamp_ns);
  Estimate::Status status = Estimate::PREDICTED;
  if (peak.peak_to_noise > options_.translation().min_peak_to_noise()) {
    twist = BodyTwist(peak, orientation.step_yaw_rad);
    status = Estimate::TRACKED;
  } else if (orientation.is_certain) {
    twist.z() = orientation.step_yaw_rad;
    status = Estimate::DEGENERATE;
  }
  std::vector<Estimate> estimates = PlaceWaitingScans(twist, status);
  (*estimates.back().mutable_diagnostics())["peak_to_noise"] =
      peak.peak_to_noise;
  return estimates;
}

void PositionTracker::TransformAtHeading(const std::vector<Echo>& echoes) {
  std::swap(previous_phases_, phases_);
  Rasterize(echoes, heading_rad_, image_);
  fft_.ForwardReal(
      image_,
      NumPassedFrequencies(kImageSizePx, options_.translation().cutoff()),
      phases_);
  correlator_.ToPhases(phases_);
}

Eigen::Vector3d PositionTracker::BodyTwist(const Peak& peak,
                                           double yaw_rad) const {
  // The scene moves against the radar.
  const Eigen::Vector2d step_m = Eigen::Rotation2Dd(yaw_rad - heading_rad_) *
                                 peak.shift_px *
                                 -options_.preprocessing().pixel_size_m();
  Eigen::Vector3d twist = PlanarLog(
      body_from_radar_ * MakePlanarPose(step_m.x(), step_m.y(), yaw_rad) *
      body_from_radar_.inverse());
  // It is the car that does not slip: a radar ahead of its axle does.
  if (options_.translation().forward_only()) twist.y() = 0;
  return twist;
}

std::vector<Estimate> PositionTracker::PlaceWaitingScans(
    const Eigen::Vector3d& twist, Estimate::Status status) {
  const Eigen::Vector3d velocity =
      twist / body_track_.SecondsSinceLastScan(waiting_.back().stamp_ns);
  std::vector<Estimate> estimates;
  for (const OrientedScan& scan : waiting_) {
    const Estimate::Status if_dropped = scan.orientation.is_related
                                            ? Estimate::INTERPOLATED
                                            : Estimate::PREDICTED;
    estimates.push_back(body_track_.Advance(
        scan.stamp_ns,
        PlanarExp(velocity * body_track_.SecondsSinceLastScan(scan.stamp_ns)),
        scan.orientation.is_kept ? status : if_dropped));
    AddDiagnostics(scan, estimates.back());
  }
  waiting_.clear();
  return estimates;
}

}  // namespace odobench::r3o
