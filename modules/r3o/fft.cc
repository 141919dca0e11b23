#include "modules/r3o/fft.h"

#include <algorithm>
#include <numbers>

namespace odobench::r3o {
namespace {

// Two real signals ride in one complex one: signal i as the real part, and
// signal i + kBundleSize as the imaginary part.
constexpr int kRealSignalsAtOnce = 2 * kBundleSize;

// Adjacent columns of a strip.
using Tile = Eigen::Array<float, kBundleSize, kBundleSize>;

void TransposeTile(const float* from, float* to) {
  const Eigen::Map<const Tile> source(from);
  Eigen::Map<Tile> target(to);
  for (int i = 0; i < kBundleSize; i += 4) {
    for (int j = 0; j < kBundleSize; j += 4) {
      // Eigen transposes this one size within vector registers.
      Eigen::Array44f block = source.block<4, 4>(j, i);
      block.transposeInPlace();
      target.block<4, 4>(i, j) = block;
    }
  }
}

Eigen::Map<Lanes> View(float* lanes) { return Eigen::Map<Lanes>(lanes); }
Eigen::Map<const Lanes> View(const float* lanes) {
  return Eigen::Map<const Lanes>(lanes);
}

}  // namespace

Fft::Fft(int length)
    : length_(length), bit_reversed_(length), samples_(length) {
  for (int i = 0; i < length; ++i) {
    bit_reversed_[i] = bit_reversed_[i / 2] / 2 + i % 2 * (length / 2);
    twiddles_.emplace_back(std::polar(1.0, -2 * std::numbers::pi * i / length));
  }
}

void Fft::ForwardReal(const StripArray& signals, int num_frequencies,
                      Spectra& spectra) {
  spectra.Resize(num_frequencies, signals.rows());
  for (int row = 0; row < signals.rows(); row += kRealSignalsAtOnce) {
    TransformStrips(signals, row, signals, row + kBundleSize);
    SeparateSignals(row, spectra);
  }
}

void Fft::Forward(Spectra& rows) {
  for (int row = 0; row < rows.rows(); row += kBundleSize) {
    TransformStrips(rows.re, row, rows.im, row);
    StoreStrips(rows.re, row, rows.im, row);
  }
}

// Both inverses swap real and imaginary parts before and after a forward DFT.
void Fft::InverseReal(const Spectra& spectra, StripArray& signals) {
  signals.Resize(spectra.columns(), length_);
  for (int row = 0; row < signals.rows(); row += kRealSignalsAtOnce) {
    CombineSignals(spectra, row);
    RunButterflies(twiddles_.data(), length_, samples_.data());
    StoreStrips(signals, row + kBundleSize, signals, row);
  }
}

void Fft::Inverse(const Spectra& rows, Spectra& result) {
  result.Resize(rows.rows(), length_);
  for (int row = 0; row < rows.rows(); row += kBundleSize) {
    TransformStrips(rows.im, row, rows.re, row);
    StoreStrips(result.im, row, result.re, row);
  }
}

void Fft::TransformStrips(const StripArray& re, int re_row,
                          const StripArray& im, int im_row) {
  for (int column = 0; column < length_; ++column) {
    Bundle& sample = samples_[bit_reversed_[column]];
    View(sample.re) = re.Strip(re_row, column);
    View(sample.im) = im.Strip(im_row, column);
  }
  RunButterflies(twiddles_.data(), length_, samples_.data());
}

void Fft::StoreStrips(StripArray& re, int re_row, StripArray& im,
                      int im_row) const {
  for (int column = 0; column < length_; ++column) {
    re.Strip(re_row, column) = View(samples_[column].re);
    im.Strip(im_row, column) = View(samples_[column].im);
  }
}

// With Z = A + i B: A(f) = (Z(f) + Z*(-f)) / 2, B(f) = (Z(f) - Z*(-f)) / 2i.
void Fft::SeparateSignals(int first_signal, Spectra& spectra) const {
  const int second_signal = first_signal + kBundleSize;
  for (int first = 0; first < spectra.rows(); first += kBundleSize) {
    Tile a_re, a_im, b_re, b_im;
    for (int i = 0; i < kBundleSize; ++i) {
      const int f = first + i;
      const float half = f < spectra.rows() ? 0.5F : 0;
      const Bundle& z = samples_[f & (length_ - 1)];
      const Bundle& mirror = samples_[-f & (length_ - 1)];
      a_re.col(i) = half * (View(z.re) + View(mirror.re));
      a_im.col(i) = half * (View(z.im) - View(mirror.im));
      b_re.col(i) = half * (View(z.im) + View(mirror.im));
      b_im.col(i) = half * (View(mirror.re) - View(z.re));
    }
    TransposeTile(a_re.data(), &spectra.re(first, first_signal));
    TransposeTile(a_im.data(), &spectra.im(first, first_signal));
    TransposeTile(b_re.data(), &spectra.re(first, second_signal));
    TransposeTile(b_im.data(), &spectra.im(first, second_signal));
  }
}

// Z(f) = A(f) + i B(f) and Z(-f) = A*(f) + i B*(f), stored with parts swapped.
void Fft::CombineSignals(const Spectra& spectra, int first_signal) {
  const int second_signal = first_signal + kBundleSize;
  for (int f = spectra.rows(); f <= length_ - spectra.rows(); ++f) {
    samples_[bit_reversed_[f]] = {};
  }
  for (int first = 0; first < spectra.rows(); first += kBundleSize) {
    Tile a_re, a_im, b_re, b_im;
    TransposeTile(spectra.re.Strip(first, first_signal).data(), a_re.data());
    TransposeTile(spectra.im.Strip(first, first_signal).data(), a_im.data());
    TransposeTile(spectra.re.Strip(first, second_signal).data(), b_re.data());
    TransposeTile(spectra.im.Strip(first, second_signal).data(), b_im.data());
    if (first == 0) a_im.col(0) = b_im.col(0) = Lanes::Zero();
    for (int i = 0; i < std::min(kBundleSize, spectra.rows() - first); ++i) {
      Bundle& z = samples_[bit_reversed_[first + i]];
      Bundle& mirror = samples_[bit_reversed_[-(first + i) & (length_ - 1)]];
      View(z.im) = a_re.col(i) - b_im.col(i);
      View(z.re) = a_im.col(i) + b_re.col(i);
      View(mirror.im) = a_re.col(i) + b_im.col(i);
      View(mirror.re) = b_re.col(i) - a_im.col(i);
    }
  }
}

}  // namespace odobench::r3o
