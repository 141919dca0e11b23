#include "modules/r3o/translation.h"

#include <utility>

#include "modules/common/geometry.h"
#include "modules/r3o/debug_images.h"
#include "modules/r3o/rotation_check.h"

namespace odobench::r3o {

TranslationEstimator::TranslationEstimator(const Grid& grid, double cutoff)
    : grid_(grid),
      num_frequencies_(NumPassedFrequencies(grid.size_px, cutoff)),
      fft_(grid.size_px),
      correlator_(grid.size_px, grid.size_px, cutoff) {}

Step TranslationEstimator::Add(const std::vector<Echo>& echoes,
                               double step_yaw_rad) {
  const Eigen::Rotation2Dd previous_from_image(-heading_rad_);
  heading_rad_ = WrapAngle(heading_rad_ + step_yaw_rad);
  std::swap(previous_image_, image_);
  std::swap(previous_phases_, phases_);
  Rasterize(echoes, grid_, heading_rad_, image_);
  fft_.ForwardReal(image_, num_frequencies_, phases_);
  correlator_.ToPhases(phases_);
  if (previous_phases_.rows() == 0) return {};

  peak_ = correlator_.Correlate(previous_phases_, phases_);
  // The scene moves against the radar.
  const Eigen::Vector2d step_m =
      previous_from_image * peak_.shift_px * -grid_.pixel_m;
  return {MakePlanarPose(step_m.x(), step_m.y(), step_yaw_rad),
          peak_.peak_to_noise};
}

double TranslationEstimator::MissedTurnRad(
    const std::vector<Echo>& echoes) const {
  Eigen::Affine2d pixel_from_point = Eigen::Affine2d::Identity();
  pixel_from_point.linear() =
      Eigen::Rotation2Dd(heading_rad_).matrix() / grid_.pixel_m;
  pixel_from_point.translation() = grid_.size_px / 2.0 - peak_.shift_px.array();
  return r3o::MissedTurnRad(echoes, previous_image_, pixel_from_point);
}

RgbImage TranslationEstimator::DrawLastStep() const {
  return DrawTranslation(image_, correlator_.correlation(), peak_, heading_rad_,
                         grid_.pixel_m);
}

}  // namespace odobench::r3o
