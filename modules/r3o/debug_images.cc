#include "modules/r3o/debug_images.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "modules/common/drawing/canvas.h"
#include "modules/common/geometry.h"

namespace odobench::r3o {
namespace {

using drawing::Canvas;

constexpr int kSidePx = 700;
constexpr double kBinsPerDeg = kNumAngleBins / 180.0;

// The nearest sample of an array that repeats both ways.
double Sample(const StripArray& array, double row, double column) {
  const auto wrap = [](double index, int size) {
    return (std::lround(index) % size + size) % size;
  };
  return array(wrap(row, array.rows()), wrap(column, array.columns()));
}

Canvas SliceCanvas(double low_deg, double high_deg, int num_slices) {
  return Canvas::Plot({Eigen::Vector2d(low_deg, -0.49),
                       Eigen::Vector2d(high_deg, num_slices - 0.51)},
                      kSidePx, kSidePx);
}

RgbImage DrawSlices(const Spectra& harmonics) {
  StripArray slices;
  Fft(kNumAngleBins).InverseReal(harmonics, slices);
  // Each slice fills the range from black to white.
  for (int row = 0; row < slices.rows(); row += kBundleSize) {
    Eigen::Map<StripArray::Storage> strip(&slices(row, 0), kBundleSize,
                                          kNumAngleBins);
    strip.colwise() -= Lanes(strip.rowwise().minCoeff());
    strip.colwise() /= Lanes(strip.rowwise().maxCoeff().max(1));
  }
  Canvas canvas = SliceCanvas(0, 180, slices.rows());
  canvas.Background([&](const Eigen::Vector2d& point) {
    return Sample(slices, point.y(), point.x() * kBinsPerDeg);
  });
  return canvas.Finish("Radon slices: angle in degrees, displacement upwards");
}

}  // namespace

RgbImage DrawRotation(const Spectra& slices, const StripArray& correlations,
                      const Rotation& rotation) {
  const double yaw_deg = RadToDeg(rotation.yaw_rad);
  const int num_slices = correlations.rows();
  const double highest = std::max(correlations.all().maxCoeff(), 1.0F);
  Canvas canvas = SliceCanvas(yaw_deg - 15, yaw_deg + 15, num_slices);
  canvas.Background([&](const Eigen::Vector2d& point) {
    return Sample(correlations, point.y(), -point.x() * kBinsPerDeg) / highest;
  });
  canvas.Line({yaw_deg, -1}, {yaw_deg, num_slices}, drawing::kOrange);
  canvas.Legend(
      absl::StrFormat("yaw %.3f deg, spread %.3f deg, %d inliers", yaw_deg,
                      RadToDeg(rotation.sigma_rad), rotation.num_inliers),
      drawing::kOrange);
  return drawing::SideBySide(
      {DrawSlices(slices),
       canvas.Finish("Correlation of each slice: yaw in degrees")});
}

RgbImage DrawTranslation(const StripArray& image, const StripArray& correlation,
                         const Peak& peak, double heading_rad,
                         double pixel_size_m) {
  const double middle_px = image.rows() / 2.0;
  constexpr double kWhitePower = 100;
  const Eigen::Matrix2d pixel_from_point =
      Eigen::Rotation2Dd(heading_rad).matrix() / pixel_size_m;

  Canvas scan = Canvas::TopView(0.7 * middle_px * pixel_size_m, kSidePx);
  scan.Background([&](const Eigen::Vector2d& point_m) {
    const Eigen::Vector2d pixel =
        (pixel_from_point * point_m).array() + middle_px;
    return Sample(image, pixel.x(), pixel.y()) / kWhitePower;
  });

  const double highest = std::max(correlation.all().maxCoeff(), 1.0F);
  Canvas steps =
      Canvas::TopView((peak.shift_px.norm() + 25) * pixel_size_m, kSidePx);
  steps.Background([&](const Eigen::Vector2d& step_m) {
    const Eigen::Vector2d shift = -pixel_from_point * step_m;
    return Sample(correlation, shift.x(), shift.y()) / highest;
  });
  const Eigen::Vector2d step_m = pixel_from_point.inverse() * -peak.shift_px;
  steps.Line({0, 0}, step_m, drawing::kOrange);
  steps.Legend(absl::StrFormat("step %.2f m, peak %.0f times the noise",
                               step_m.norm(), peak.peak_to_noise),
               drawing::kOrange);
  return drawing::SideBySide({scan.Finish("The k strongest returns"),
                              steps.Finish("Phase correlation, by step")});
}

}  // namespace odobench::r3o
