#include "modules/r3o/fft.h"

#include <algorithm>
#include <cstring>
#include <numbers>

namespace odobench::r3o {
namespace {

// Two real signals ride in one complex one: signal i as the real part, and
// signal i + kBundleSize as the imaginary part.
constexpr int kRealSignalsPerStrip = 2 * kBundleSize;

// Strips cut across the arrays' memory, which no hardware prefetcher follows.
constexpr int kPrefetchColumns = 12;

void Prefetch(const Eigen::ArrayXXf& array, int row, int column) {
  if (row + kBundleSize > array.rows() || column >= array.cols()) return;
  __builtin_prefetch(&array(row + kBundleSize - 1, column));
}

// Rows past the array's end read as zero.
void LoadLanes(const Eigen::ArrayXXf& array, int row, int column,
               float* lanes) {
  Prefetch(array, row, column + kPrefetchColumns);
  if (row + kBundleSize <= array.rows()) {
    std::memcpy(lanes, &array(row, column), kBundleSize * sizeof(float));
    return;
  }
  for (int i = 0; i < kBundleSize; ++i) {
    lanes[i] = row + i < array.rows() ? array(row + i, column) : 0;
  }
}

void StoreLanes(const float* lanes, int row, int column,
                Eigen::ArrayXXf& array) {
  Prefetch(array, row, column + kPrefetchColumns);
  if (row + kBundleSize <= array.rows()) {
    std::memcpy(&array(row, column), lanes, kBundleSize * sizeof(float));
    return;
  }
  for (int i = 0; row + i < array.rows(); ++i)
    array(row + i, column) = lanes[i];
}

// Calls visit(first, end, lane) for short runs of frequencies, which keeps both
// sides of a transposition in the cache.
template <typename Visit>
void ForEachTile(int num_frequencies, int num_lanes, const Visit& visit) {
  constexpr int kRun = 64;
  for (int first = 0; first < num_frequencies; first += kRun) {
    const int end = std::min(first + kRun, num_frequencies);
    for (int lane = 0; lane < num_lanes; ++lane) visit(first, end, lane);
  }
}

}  // namespace

Fft::Fft(int length)
    : length_(length), bit_reversed_(length), samples_(length) {
  for (int i = 0; i < length; ++i) {
    bit_reversed_[i] = bit_reversed_[i / 2] / 2 + i % 2 * (length / 2);
    twiddles_.emplace_back(std::polar(1.0, -2 * std::numbers::pi * i / length));
  }
}

void Fft::ForwardReal(const Eigen::ArrayXXf& signals, int num_frequencies,
                      Spectra& spectra) {
  spectra.Resize(num_frequencies, signals.rows());
  for (int row = 0; row < signals.rows(); row += kRealSignalsPerStrip) {
    TransformStrip(signals, row, signals, row + kBundleSize);
    SeparateSignals(row, spectra);
  }
}

// Both inverses swap real and imaginary parts before and after a forward DFT.
void Fft::InverseReal(const Spectra& spectra, Eigen::ArrayXXf& signals) {
  signals.resize(spectra.re.cols(), length_);
  for (int row = 0; row < signals.rows(); row += kRealSignalsPerStrip) {
    CombineSignals(spectra, row);
    RunButterflies(twiddles_.data(), length_, samples_.data());
    for (int time = 0; time < length_; ++time) {
      StoreLanes(samples_[time].im, row, time, signals);
      StoreLanes(samples_[time].re, row + kBundleSize, time, signals);
    }
  }
}

void Fft::Inverse(const Spectra& rows, Spectra& result) {
  result.Resize(rows.re.rows(), length_);
  TransformRows(rows.im, rows.re, result.im, result.re);
}

void Fft::TransformRows(const Eigen::ArrayXXf& re, const Eigen::ArrayXXf& im,
                        Eigen::ArrayXXf& result_re,
                        Eigen::ArrayXXf& result_im) {
  for (int row = 0; row < re.rows(); row += kBundleSize) {
    TransformStrip(re, row, im, row);
    for (int column = 0; column < length_; ++column) {
      StoreLanes(samples_[column].re, row, column, result_re);
      StoreLanes(samples_[column].im, row, column, result_im);
    }
  }
}

void Fft::TransformStrip(const Eigen::ArrayXXf& re, int re_row,
                         const Eigen::ArrayXXf& im, int im_row) {
  for (int column = 0; column < length_; ++column) {
    Bundle& sample = samples_[bit_reversed_[column]];
    LoadLanes(re, re_row, column, sample.re);
    LoadLanes(im, im_row, column, sample.im);
  }
  RunButterflies(twiddles_.data(), length_, samples_.data());
}

// With Z = A + i B: A(f) = (Z(f) + Z*(-f)) / 2, B(f) = (Z(f) - Z*(-f)) / 2i.
void Fft::SeparateSignals(int first_signal, Spectra& spectra) const {
  const int count =
      std::min<int>(kRealSignalsPerStrip, spectra.re.cols() - first_signal);
  ForEachTile(spectra.re.rows(), count, [&](int first, int end, int signal) {
    float* re = &spectra.re(0, first_signal + signal);
    float* im = &spectra.im(0, first_signal + signal);
    const int lane = signal % kBundleSize;
    for (int f = first; f < end; ++f) {
      const Bundle& z = samples_[f];
      const Bundle& mirror = samples_[-f & (length_ - 1)];
      if (signal < kBundleSize) {
        re[f] = 0.5F * (z.re[lane] + mirror.re[lane]);
        im[f] = 0.5F * (z.im[lane] - mirror.im[lane]);
      } else {
        re[f] = 0.5F * (z.im[lane] + mirror.im[lane]);
        im[f] = 0.5F * (mirror.re[lane] - z.re[lane]);
      }
    }
  });
}

// Z(f) = A(f) + i B(f) and Z(-f) = A*(f) + i B*(f), stored with parts swapped.
void Fft::CombineSignals(const Spectra& spectra, int first_signal) {
  std::fill(samples_.begin(), samples_.end(), Bundle{});
  const int num_signals = spectra.re.cols();
  const int count = std::min(kBundleSize, num_signals - first_signal);
  ForEachTile(spectra.re.rows(), count, [&](int first, int end, int lane) {
    const int signal = first_signal + lane;
    const bool is_paired = signal + kBundleSize < num_signals;
    for (int f = first; f < end; ++f) {
      std::complex<float> a = spectra(f, signal);
      std::complex<float> b = is_paired ? spectra(f, signal + kBundleSize) : 0;
      if (f == 0) {
        a.imag(0);
        b.imag(0);
      }
      Bundle& z = samples_[bit_reversed_[f]];
      Bundle& mirror = samples_[bit_reversed_[-f & (length_ - 1)]];
      z.im[lane] = a.real() - b.imag();
      z.re[lane] = a.imag() + b.real();
      mirror.im[lane] = a.real() + b.imag();
      mirror.re[lane] = b.real() - a.imag();
    }
  });
}

}  // namespace odobench::r3o
