#include "modules/r3o/radon.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "modules/r3o/kernels.h"

namespace odobench::r3o {
namespace {

// Adds multiples of T_2k(ratio), for all k, to two columns of `weights`. The
// recurrence runs term by term for the first strip, and then strip by strip.
void AddChebyshev(double ratio, int inner, float inner_amount, int outer,
                  float outer_amount, StripArray& weights) {
  std::array<double, kBundleSize + 1> first = {1, 2 * ratio * ratio - 1};
  for (int k = 2; k <= kBundleSize; ++k)
    first[k] = 2 * first[1] * first[k - 1] - first[k - 2];
  Lanes terms;
  Lanes previous;
  for (int k = 0; k < kBundleSize; ++k) {
    terms[k] = first[k];
    previous[k] = first[kBundleSize - k];
  }
  const float factor = 2 * first[kBundleSize];
  for (int row = 0; row < weights.rows(); row += kBundleSize) {
    weights.Strip(row, inner) += inner_amount * terms;
    weights.Strip(row, outer) += outer_amount * terms;
    const Lanes next = factor * terms - previous;
    previous = std::exchange(terms, next);
  }
}

// Walks half of a line in half pixels, which also stands for the other half.
// The ring of radius r has column `column_offset` + r.
void AddLine(int displacement, int num_rings, int column_offset,
             StripArray& weights) {
  for (int step = 0;; ++step) {
    const double along = (step + 0.5) / 2;
    const double radius =
        std::sqrt(displacement * displacement + along * along);
    const int inner = radius;
    if (inner >= num_rings) return;
    const int outer = std::min(inner + 1, num_rings - 1);
    const float share = radius - inner;
    AddChebyshev(displacement / radius, column_offset + inner, 1 - share,
                 column_offset + outer, share, weights);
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

RadonSlices::RadonSlices(int num_slices, int num_rings, int num_harmonics)
    : num_slices_(num_slices),
      weights_(num_harmonics,
               num_slices * num_rings - num_slices * (num_slices - 1) / 2) {
  int column = 0;
  for (int rho = 0; rho < num_slices; ++rho) {
    AddLine(rho, num_rings, column - rho, weights_);
    column += num_rings - rho;
  }
}

void RadonSlices::Transform(const Spectra& rings, Spectra& slices) const {
  slices.Resize(rings.rows(), num_slices_);
  for (int row = 0; row < rings.rows(); row += kBundleSize) {
    int column = 0;
    for (int rho = 0; rho < num_slices_; ++rho) {
      Lanes re = Lanes::Zero();
      Lanes im = Lanes::Zero();
      for (int radius = rho; radius < rings.columns(); ++radius) {
        const Lanes weights = weights_.Strip(row, column++);
        re += weights * rings.re.Strip(row, radius);
        im += weights * rings.im.Strip(row, radius);
      }
      slices.re.Strip(row, rho) = re;
      slices.im.Strip(row, rho) = im;
    }
  }
}

}  // namespace odobench::r3o
