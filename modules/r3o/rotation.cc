#include "modules/r3o/rotation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "modules/common/geometry.h"
#include "modules/r3o/robust_statistics.h"

namespace odobench::r3o {
namespace {

// A hundredth of an angle bin. Eqs. 17 and 18 break down at zero.
constexpr double kMinSigmaRad = kPi / kNumAngleBins / 100;

int NumSlices(const Grid& grid, const RotationOptions& options) {
  if (options.estimator() == RotationOptions::POLAR) return 0;
  if (options.estimator() == RotationOptions::RAD2D) return grid.size_px / 2;
  return options.num_candidates();
}

// The whole Radon image: displacements -rho and rho have the same slice.
Spectra WithNegativeDisplacements(const Spectra& slices) {
  const int count = slices.columns();
  Spectra all;
  all.Resize(slices.rows(), 2 * count);
  for (int i = 0; i < 2 * count; ++i) {
    const int rho = std::min({i, 2 * count - i, count - 1});
    for (int row = 0; row < slices.rows(); row += kBundleSize) {
      all.re.Strip(row, i) = slices.re.Strip(row, rho);
      all.im.Strip(row, i) = slices.im.Strip(row, rho);
    }
  }
  return all;
}

// The scene turns against the radar.
double YawFromShift(double shift_bins, double expected_rad) {
  const double yaw_rad = -shift_bins * kPi / kNumAngleBins;
  return expected_rad + std::remainder(yaw_rad - expected_rad, kPi);
}

}  // namespace

RotationEstimator::RotationEstimator(const Grid& grid,
                                     const RotationOptions& options)
    : grid_(grid),
      options_(options),
      num_harmonics_(NumPassedFrequencies(kNumAngleBins, options.cutoff())),
      ring_transform_(grid.size_px),
      radon_(NumSlices(grid, options), grid.size_px / 2, num_harmonics_),
      slice_correlator_(kNumAngleBins) {
  if (options.estimator() == RotationOptions::POLAR) {
    image_correlator_.emplace(grid.size_px / 2, kNumAngleBins,
                              options.cutoff());
  } else if (options.estimator() == RotationOptions::RAD2D) {
    image_correlator_.emplace(grid.size_px, kNumAngleBins, options.cutoff());
  }
}

Spectra RotationEstimator::Signature(const std::vector<Echo>& echoes) {
  if (echoes.empty()) return {};
  Rasterize(echoes, grid_, 0, image_);
  ring_transform_.Transform(image_, num_harmonics_, rings_);
  radon_.Transform(rings_, slices_);
  if (!image_correlator_) {
    Spectra signature = slices_;
    KeepPhase(signature);
    return signature;
  }
  Spectra signature = options_.estimator() == RotationOptions::POLAR
                          ? rings_
                          : WithNegativeDisplacements(slices_);
  image_correlator_->ToPhases(signature);
  return signature;
}

Rotation RotationEstimator::Estimate(const Spectra& first,
                                     const Spectra& second,
                                     double expected_rad) {
  if (first.rows() == 0 || second.rows() == 0) return {expected_rad};
  if (image_correlator_) {
    const Peak peak = image_correlator_->Correlate(first, second);
    return {YawFromShift(peak.shift_px.y(), expected_rad)};
  }
  std::vector<double> candidates = slice_correlator_.Shifts(first, second);
  for (double& value : candidates) value = YawFromShift(value, expected_rad);
  if (options_.reject_outliers()) {
    candidates =
        RejectOutliers(std::move(candidates), options_.outlier_threshold());
  }
  return {.yaw_rad = BiweightLocation(candidates),
          .sigma_rad = std::max(BiweightScale(candidates), kMinSigmaRad),
          .num_inliers = static_cast<int>(candidates.size())};
}

}  // namespace odobench::r3o
