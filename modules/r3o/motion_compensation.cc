#include "modules/r3o/motion_compensation.h"

#include <utility>

#include "modules/common/geometry.h"

namespace odobench::r3o {
namespace {

// Half the range at half the resolution: a sixteenth of the pixels.
Grid CoarseGrid(const Options& options) {
  return {kImageSizePx / 4, 2 * options.preprocessing().pixel_size_m()};
}

RotationOptions CoarseRotationOptions() {
  RotationOptions options;
  options.set_num_candidates(options.num_candidates() / 4);
  return options;
}

void Correct(const Eigen::Vector3f& velocity, float doppler_beta_s,
             Echo& echo) {
  const Eigen::Vector2f ray = echo.position_m.normalized();
  const Eigen::Vector2f seen_m =
      echo.position_m + doppler_beta_s * velocity.head<2>().dot(ray) * ray;
  const Eigen::Matrix2f turn =
      Eigen::Rotation2Df(velocity.z() * echo.time_offset_s).matrix();
  echo.position_m = turn * seen_m + velocity.head<2>() * echo.time_offset_s;
  echo.arc_m = turn * echo.arc_m;
}

}  // namespace

MotionCompensator::MotionCompensator(const SpinningRadarDescription& radar,
                                     const Options& options)
    : doppler_beta_s_(radar.doppler_beta_s()),
      min_peak_to_noise_(options.translation().min_peak_to_noise()),
      rotation_(CoarseGrid(options), CoarseRotationOptions()),
      translation_(CoarseGrid(options), options.translation().cutoff()) {}

std::optional<FilteredScan> MotionCompensator::Add(FilteredScan scan) {
  std::optional<FilteredScan> corrected = Release(MeasureVelocity(scan));
  held_ = std::move(scan);
  return corrected;
}

std::optional<Eigen::Vector3d> MotionCompensator::MeasureVelocity(
    const FilteredScan& scan) {
  Spectra signature = rotation_.Signature(scan.echoes);
  const Rotation rotation = rotation_.Estimate(held_signature_, signature, 0);
  held_signature_ = std::move(signature);
  const Step step = translation_.Add(scan.echoes, rotation.yaw_rad);
  if (!held_ || step.peak_to_noise <= min_peak_to_noise_) return std::nullopt;
  return PlanarLog(step.previous_from_current) /
         NsToSeconds(scan.stamp_ns - held_->stamp_ns);
}

std::optional<FilteredScan> MotionCompensator::Release(
    const std::optional<Eigen::Vector3d>& velocity_after) {
  if (velocity_before_ && velocity_after) {
    velocity_ = (*velocity_before_ + *velocity_after) / 2;
  } else {
    velocity_ = velocity_after.value_or(velocity_before_.value_or(velocity_));
  }
  velocity_before_ = velocity_after;
  if (!held_) return std::nullopt;
  for (Echo& echo : held_->echoes)
    Correct(velocity_.cast<float>(), doppler_beta_s_, echo);
  return std::exchange(held_, std::nullopt);
}

}  // namespace odobench::r3o
