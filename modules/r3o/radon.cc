#include "modules/r3o/radon.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

namespace odobench::r3o {
namespace {

// Twice the paper's angle bins: coarser rings would skip pixels that its lines
// sum. As many as the image is wide, so one Fft serves both.
constexpr int kSamplesPerRing = kImageSizePx;

// Also keeps the columns from competing for the same cache sets.
constexpr int kBorderPx = 16;

Eigen::ArrayXXf LineWeights(int displacement, int num_harmonics) {
  constexpr double kStepPx = 0.5;
  Eigen::ArrayXXf weights =
      Eigen::ArrayXXf::Zero(num_harmonics, kNumRings - displacement);
  for (int step = 0;; ++step) {
    const double radius = std::hypot(displacement, (step + 0.5) * kStepPx);
    const int inner = static_cast<int>(radius) - displacement;
    if (inner >= weights.cols()) return weights;
    const int outer = std::min<int>(inner + 1, weights.cols() - 1);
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

RingTransform::RingTransform()
    : fft_(kImageSizePx),
      magnitude_(
          Eigen::ArrayXXf::Zero(kNumRings + kBorderPx, kImageSizePx + 1)),
      samples_(kNumRings, kSamplesPerRing) {}

void RingTransform::Transform(const Eigen::ArrayXXf& image, int num_harmonics,
                              Spectra& rings) {
  ComputeMagnitude(image);
  SampleRings();
  fft_.ForwardReal(samples_, num_harmonics, rings);
}

void RingTransform::ComputeMagnitude(const Eigen::ArrayXXf& image) {
  fft_.ForwardReal(image, kNumRings, spectrum_);
  fft_.Forward(spectrum_);
  for (int column = 0; column < kImageSizePx; ++column) {
    const float* re = &spectrum_.re(0, column);
    const float* im = &spectrum_.im(0, column);
    float* magnitude = &magnitude_(0, (column + kNumRings) % kImageSizePx);
    // Eigen's sqrt() is an approximation whose bits depend on the processor.
    for (int i = 0; i < kNumRings; ++i) {
      magnitude[i] = std::sqrt(re[i] * re[i] + im[i] * im[i]);
    }
  }
}

void RingTransform::SampleRings() {
  const int stride = magnitude_.rows();
  std::array<int, kNumRings> offsets;
  std::array<float, kNumRings> shares_x;
  std::array<float, kNumRings> shares_y;
  for (int angle = 0; angle < kSamplesPerRing; ++angle) {
    const float cosine = std::cos(std::numbers::pi * angle / kSamplesPerRing);
    const float sine = std::sin(std::numbers::pi * angle / kSamplesPerRing);
    // A loop of its own, which the compiler can vectorise.
    for (int radius = 0; radius < kNumRings; ++radius) {
      const float x = kNumRings + radius * cosine;
      const float y = radius * sine;
      offsets[radius] = static_cast<int>(x) * stride + static_cast<int>(y);
      shares_x[radius] = x - static_cast<int>(x);
      shares_y[radius] = y - static_cast<int>(y);
    }
    float* samples = &samples_(0, angle);
    for (int radius = 0; radius < kNumRings; ++radius) {
      const float* corner = magnitude_.data() + offsets[radius];
      const float low =
          corner[0] + shares_x[radius] * (corner[stride] - corner[0]);
      const float high =
          corner[1] + shares_x[radius] * (corner[stride + 1] - corner[1]);
      samples[radius] = low + shares_y[radius] * (high - low);
    }
  }
}

RadonSlices::RadonSlices(int num_slices, int num_harmonics) {
  for (int displacement = 0; displacement < num_slices; ++displacement) {
    weights_.push_back(LineWeights(displacement, num_harmonics));
  }
}

void RadonSlices::Transform(const Spectra& rings, Spectra& slices) const {
  const int num_harmonics = rings.re.rows();
  slices.re.setZero(num_harmonics, weights_.size());
  slices.im.setZero(num_harmonics, weights_.size());
  for (int rho = 0; rho < weights_.size(); ++rho) {
    float* __restrict sum_re = &slices.re(0, rho);
    float* __restrict sum_im = &slices.im(0, rho);
    for (int radius = rho; radius < kNumRings; ++radius) {
      const float* weight = &weights_[rho](0, radius - rho);
      const float* re = &rings.re(0, radius);
      const float* im = &rings.im(0, radius);
      for (int k = 0; k < num_harmonics; ++k) {
        sum_re[k] += weight[k] * re[k];
        sum_im[k] += weight[k] * im[k];
      }
    }
  }
}

}  // namespace odobench::r3o
