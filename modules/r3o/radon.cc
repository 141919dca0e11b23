#include "modules/r3o/radon.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "modules/r3o/kernels.h"

namespace odobench::r3o {
namespace {

StripArray LineWeights(int displacement, int num_rings, int num_harmonics) {
  constexpr double kStepPx = 0.5;
  StripArray weights(num_harmonics, num_rings - displacement);
  for (int step = 0;; ++step) {
    const double radius = std::hypot(displacement, (step + 0.5) * kStepPx);
    const int inner = static_cast<int>(radius) - displacement;
    if (inner >= weights.columns()) return weights;
    const int outer = std::min<int>(inner + 1, weights.columns() - 1);
    const double outer_share = radius - std::floor(radius);
    const double t_2 = 2 * std::pow(displacement / radius, 2) - 1;
    // Scaled by the step's length, for both halves of the line.
    double chebyshev = 2 * kStepPx;
    double previous = chebyshev * t_2;
    for (int k = 0; k < num_harmonics; ++k) {
      weights(k, inner) += chebyshev * (1 - outer_share);
      weights(k, outer) += chebyshev * outer_share;
      previous = std::exchange(chebyshev, 2 * t_2 * chebyshev - previous);
    }
  }
}

}  // namespace

// A ring has as many samples as the image is wide. That is twice the paper's
// angle bins: coarser rings would skip pixels that its lines sum.
RingTransform::RingTransform(int size_px)
    : size_px_(size_px),
      num_rings_(size_px / 2),
      fft_(size_px_),
      magnitude_(num_rings_ + 1, size_px_ + 1),
      samples_(num_rings_, size_px_) {
  for (int angle = 0; angle < size_px_; ++angle) {
    const double angle_rad = std::numbers::pi * angle / size_px_;
    directions_.emplace_back(std::cos(angle_rad), std::sin(angle_rad));
  }
}

void RingTransform::Transform(const StripArray& image, int num_harmonics,
                              Spectra& rings) {
  ComputeMagnitude(image);
  SampleRings();
  fft_.ForwardReal(samples_, num_harmonics, rings);
}

void RingTransform::ComputeMagnitude(const StripArray& image) {
  fft_.ForwardReal(image, num_rings_, spectrum_);
  fft_.Forward(spectrum_);
  for (int row = 0; row < num_rings_; row += kBundleSize) {
    for (int column = 0; column < size_px_; ++column) {
      Lanes values = spectrum_.re.Strip(row, column).square() +
                     spectrum_.im.Strip(row, column).square();
      // Eigen's sqrt() is an approximation whose bits depend on the processor.
      for (float& value : values) value = std::sqrt(value);
      magnitude_.Strip(row, (column + num_rings_) % size_px_) = values;
    }
  }
}

// A strip of radii at a time, which keeps the pixels read in the cache.
void RingTransform::SampleRings() {
  for (int row = 0; row < num_rings_; row += kBundleSize) {
    SampleRays(magnitude_.all().data(), magnitude_.strip_size(), num_rings_,
               directions_.data(), size_px_, row, &samples_(row, 0));
  }
}

RadonSlices::RadonSlices(int num_slices, int num_rings, int num_harmonics) {
  for (int displacement = 0; displacement < num_slices; ++displacement) {
    weights_.push_back(LineWeights(displacement, num_rings, num_harmonics));
  }
}

void RadonSlices::Transform(const Spectra& rings, Spectra& slices) const {
  slices.Resize(rings.rows(), weights_.size());
  for (int row = 0; row < rings.rows(); row += kBundleSize) {
    for (int rho = 0; rho < weights_.size(); ++rho) {
      Lanes re = Lanes::Zero();
      Lanes im = Lanes::Zero();
      for (int radius = rho; radius < rings.columns(); ++radius) {
        const Lanes weights = weights_[rho].Strip(row, radius - rho);
        re += weights * rings.re.Strip(row, radius);
        im += weights * rings.im.Strip(row, radius);
      }
      slices.re.Strip(row, rho) = re;
      slices.im.Strip(row, rho) = im;
    }
  }
}

}  // namespace odobench::r3o
