#include "modules/common/inertial/rotation_track.h"

#include <algorithm>
#include <cmath>

#include "modules/common/geometry.h"

namespace odobench::inertial {

Turn RotationTrack::Knot::After(double duration_s) const {
  const Eigen::Vector3d angle_rad = rate_rad_per_s * duration_s;
  const Eigen::Matrix3d by_angle =
      turn.start_from_imu * LeftJacobian(angle_rad);
  return {turn.start_from_imu * RotationExp(angle_rad),
          turn.by_bias_s - duration_s * by_angle,
          turn.covariance_rad2 + std::abs(duration_s) * by_angle *
                                     noise_rad2_per_s.asDiagonal() *
                                     by_angle.transpose()};
}

RotationTrack::RotationTrack(std::span<const Interval> intervals,
                             const Eigen::Vector3d& bias_rad_per_s,
                             const ImuNoise& noise) {
  knots_.reserve(intervals.size());
  double time_s = 0;
  for (const Interval& interval : intervals) {
    knots_.push_back({time_s, whole_, interval.rate_rad_per_s - bias_rad_per_s,
                      noise.OfRate(interval)});
    whole_ = knots_.back().After(interval.duration_s);
    time_s += interval.duration_s;
  }
}

Turn RotationTrack::At(double time_s) const {
  if (knots_.empty()) return {};
  const Knot& knot =
      *(std::ranges::upper_bound(knots_.begin() + 1, knots_.end(), time_s, {},
                                 &Knot::time_s) -
        1);
  return knot.After(time_s - knot.time_s);
}

}  // namespace odobench::inertial
