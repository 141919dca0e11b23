#include "modules/loam/imu_track.h"

#include <algorithm>

#include "modules/api/status.h"
#include "modules/common/geometry.h"

namespace odobench::loam {
namespace {

Eigen::Vector3d ToEigen(const Vector3& vector) {
  return {vector.x(), vector.y(), vector.z()};
}

}  // namespace

ImuTrack::ImuTrack(const ImuOptions& options,
                   const Eigen::Isometry3d& imu_from_lidar)
    : options_(options), imu_from_lidar_(imu_from_lidar) {}

absl::Status ImuTrack::Add(const ImuSamples& samples) {
  for (const ImuSample& sample : samples.samples()) {
    if (!states_.empty() && sample.stamp_ns() <= states_.back().stamp_ns) {
      return InvalidInput("the IMU sample at ", sample.stamp_ns(),
                          " ns is not after the previous one, at ",
                          states_.back().stamp_ns, " ns");
    }
    Integrate(sample);
  }
  return absl::OkStatus();
}

void ImuTrack::Integrate(const ImuSample& sample) {
  const Eigen::Vector3d rate = ToEigen(sample.angular_velocity_rad_per_s());
  const Eigen::Vector3d force = ToEigen(sample.specific_force_m_per_s2());
  State last = states_.empty() ? State() : states_.back();
  double step_s = NsToSeconds(sample.stamp_ns() - last.stamp_ns);
  if (states_.empty() || step_s > options_.max_gap_s()) {
    // The turn made in a gap is unknown.
    filter_.emplace(options_, force);
    last = State();
    step_s = 0;
  }
  State state = {.stamp_ns = sample.stamp_ns(),
                 .rate_rad_per_s = rate - filter_->bias_rad_per_s()};
  const Eigen::Vector3d mean_rate =
      (last.rate_rad_per_s + state.rate_rad_per_s) / 2;
  if (step_s > 0)
    filter_->Update(step_s, mean_rate + filter_->bias_rad_per_s(), force);
  state.drifting_from_imu =
      (last.drifting_from_imu *
       Eigen::Quaterniond(RotationExp(step_s * mean_rate)))
          .normalized();
  state.level_from_drifting =
      filter_->level_from_imu() * state.drifting_from_imu.conjugate();
  if (options_.use_acceleration()) {
    state.acceleration_m_per_s2 = state.drifting_from_imu * force -
                                  state.level_from_drifting.conjugate() *
                                      Eigen::Vector3d(0, 0, kGravityMPerS2);
  }
  state.velocity_m_per_s =
      last.velocity_m_per_s +
      step_s / 2 * (last.acceleration_m_per_s2 + state.acceleration_m_per_s2);
  state.position_m =
      last.position_m + step_s * last.velocity_m_per_s +
      step_s * step_s / 6 *
          (2 * last.acceleration_m_per_s2 + state.acceleration_m_per_s2);
  states_.push_back(state);
}

void ImuTrack::ForgetBefore(int64_t stamp_ns) {
  states_.erase(states_.begin(), states_.begin() + IndexAt(stamp_ns));
}

bool ImuTrack::Covers(int64_t from_ns, int64_t to_ns) const {
  if (states_.empty()) return false;
  const int64_t max_gap_ns = SecondsToNs(options_.max_gap_s());
  size_t i = IndexAt(from_ns);
  if (states_[i].stamp_ns - from_ns > max_gap_ns) return false;
  for (; i + 1 < states_.size() && states_[i].stamp_ns <= to_ns; ++i) {
    if (states_[i + 1].stamp_ns - states_[i].stamp_ns > max_gap_ns)
      return false;
  }
  return to_ns - states_[i].stamp_ns <= max_gap_ns;
}

size_t ImuTrack::IndexAt(int64_t stamp_ns) const {
  const auto after =
      std::ranges::upper_bound(states_, stamp_ns, {}, &State::stamp_ns);
  return after == states_.begin() ? 0 : after - states_.begin() - 1;
}

Eigen::Isometry3d ImuTrack::DriftingPose(int64_t stamp_ns) const {
  const size_t index = IndexAt(stamp_ns);
  const State& state = states_[index];
  const double time_s = NsToSeconds(stamp_ns - state.stamp_ns);
  Eigen::Vector3d rate = state.rate_rad_per_s;
  Eigen::Vector3d acceleration = state.acceleration_m_per_s2;
  if (time_s > 0 && index + 1 < states_.size()) {
    const State& next = states_[index + 1];
    const double share = time_s / NsToSeconds(next.stamp_ns - state.stamp_ns);
    rate += share / 2 * (next.rate_rad_per_s - rate);
    acceleration += share / 3 * (next.acceleration_m_per_s2 - acceleration);
  }
  Eigen::Isometry3d drifting_from_imu = Eigen::Isometry3d::Identity();
  drifting_from_imu.linear() =
      state.drifting_from_imu * RotationExp(time_s * rate);
  drifting_from_imu.translation() =
      state.position_m +
      time_s * (state.velocity_m_per_s + time_s / 2 * acceleration);
  return drifting_from_imu * imu_from_lidar_;
}

Eigen::Matrix3d ImuTrack::LevelFromLidar(int64_t stamp_ns) const {
  return states_[IndexAt(stamp_ns)].level_from_drifting.toRotationMatrix() *
         DriftingPose(stamp_ns).linear();
}

}  // namespace odobench::loam
