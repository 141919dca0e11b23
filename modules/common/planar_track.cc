#include "modules/common/planar_track.h"

#include "modules/common/geometry.h"

namespace odobench {

PlanarTrack::PlanarTrack(const Pose& body_from_frame)
    : body_from_frame_(ToPlane(FromProto(body_from_frame))) {}

double PlanarTrack::SecondsSinceLastScan(int64_t stamp_ns) const {
  return NsToSeconds(stamp_ns - last_stamp_ns_.value_or(stamp_ns));
}

Eigen::Isometry2d PlanarTrack::PredictStep(int64_t stamp_ns) const {
  return PlanarExp(velocity_ * SecondsSinceLastScan(stamp_ns));
}

Estimate PlanarTrack::Advance(int64_t stamp_ns,
                              const Eigen::Isometry2d& previous_from_current,
                              Estimate::Status status) {
  Estimate estimate;
  if (started()) {
    velocity_ =
        PlanarLog(previous_from_current) / SecondsSinceLastScan(stamp_ns);
    const Eigen::Isometry2d moved = start_from_frame_ * previous_from_current;
    // Rebuilt from its angle, so that rounding cannot skew the rotation.
    start_from_frame_ = MakePlanarPose(moved(0, 2), moved(1, 2), YawOf(moved));
    estimate.set_status(status);
  }
  last_stamp_ns_ = stamp_ns;
  estimate.set_stamp_ns(stamp_ns);
  *estimate.mutable_world_from_body() = ToProto(FromPlane(
      body_from_frame_ * start_from_frame_ * body_from_frame_.inverse()));
  return estimate;
}

Estimate PlanarTrack::Coast(int64_t stamp_ns) {
  return Advance(stamp_ns, PredictStep(stamp_ns), Estimate::PREDICTED);
}

}  // namespace odobench
