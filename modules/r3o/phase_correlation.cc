#include "modules/r3o/phase_correlation.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace odobench::r3o {
namespace {

// c(x) = Re sum over f of series[f] exp(2 pi i f x / length).
using Series = std::vector<std::complex<double>>;

constexpr int kMaxSteps = 8;
constexpr double kTolerancePx = 0.005;

struct Maximum {
  double position = 0;
  double height = 0;
};

// Guizar-Sicairos et al. evaluate the inverse transform on a fine grid around
// the best whole sample. Newton's method finds the same maximum with no grid.
Maximum Climb(const Series& series, int length, double start) {
  const double frequency_step = 2 * std::numbers::pi / length;
  Maximum maximum = {start, 0};
  for (int step = 0; step < kMaxSteps; ++step) {
    const std::complex<double> turn =
        std::polar(1.0, frequency_step * maximum.position);
    std::complex<double> phasor = 1;
    double slope = 0;
    double curvature = 0;
    maximum.height = 0;
    for (int f = 0; f < series.size(); ++f, phasor *= turn) {
      const std::complex<double> term = series[f] * phasor;
      maximum.height += term.real();
      slope -= f * term.imag();
      curvature -= f * f * term.real();
    }
    if (curvature >= 0) break;
    const double move = -slope / (curvature * frequency_step);
    maximum.position += std::clamp(move, -0.5, 0.5);
    if (std::abs(move) < kTolerancePx) break;
  }
  return maximum;
}

int Signed(int index, int length) {
  return index < length / 2 ? index : index - length;
}

void KeepPhase(int count, float* re, float* im) {
  for (int i = 0; i < count; ++i) {
    const float scale = 1 / (std::sqrt(re[i] * re[i] + im[i] * im[i]) + 1e-15F);
    re[i] *= scale;
    im[i] *= scale;
  }
}

// Eq. 2, of spectra that already have unit magnitude.
void CrossSpectrum(const Spectra& first, const Spectra& second,
                   Spectra& cross) {
  cross.Resize(first.re.rows(), first.re.cols());
  for (int i = 0; i < first.re.cols(); ++i) {
    cross.re.col(i) =
        second.re.col(i) * first.re.col(i) + second.im.col(i) * first.im.col(i);
    cross.im.col(i) =
        second.im.col(i) * first.re.col(i) - second.re.col(i) * first.im.col(i);
  }
}

// The 2-D correlation along y, at a fixed x. Each frequency in y but zero
// stands for its negative too.
Series SectionAlongY(const Spectra& cross, const std::vector<int>& band,
                     double x) {
  const int size_x = band.size();
  Eigen::ArrayXf re = Eigen::ArrayXf::Zero(cross.re.rows());
  Eigen::ArrayXf im = re;
  for (int i = 0; i < size_x; ++i) {
    if (band[i] == 0) continue;
    const auto turn =
        std::polar<float>(1, std::remainder(Signed(i, size_x) * x / size_x, 1) *
                                 2 * std::numbers::pi);
    const auto column_re = cross.re.col(i).head(band[i]);
    const auto column_im = cross.im.col(i).head(band[i]);
    re.head(band[i]) += column_re * turn.real() - column_im * turn.imag();
    im.head(band[i]) += column_re * turn.imag() + column_im * turn.real();
  }
  Series series(re.size());
  for (int f = 0; f < re.size(); ++f) {
    series[f] = std::complex<double>(re[f], im[f]) * (f == 0 ? 1.0 : 2.0);
  }
  return series;
}

// The same along x, at a fixed y given in turns.
Series SectionAlongX(const Spectra& cross, const std::vector<int>& band,
                     double y_turns) {
  const int size_x = band.size();
  Eigen::ArrayXf cosine(cross.re.rows());
  Eigen::ArrayXf sine(cross.re.rows());
  for (int f = 0; f < cosine.size(); ++f) {
    const std::complex<double> turn =
        std::polar(f == 0 ? 1.0 : 2.0, 2 * std::numbers::pi * f * y_turns);
    cosine[f] = turn.real();
    sine[f] = turn.imag();
  }
  Series series(size_x / 2 + 1);
  for (int i = 0; i < size_x; ++i) {
    const int count = band[i];
    if (count == 0) continue;
    const auto re = cross.re.col(i).head(count);
    const auto im = cross.im.col(i).head(count);
    const std::complex<double> sum(
        (re * cosine.head(count) - im * sine.head(count)).sum(),
        (re * sine.head(count) + im * cosine.head(count)).sum());
    const int f = Signed(i, size_x);
    series[std::abs(f)] += f >= 0 ? sum : std::conj(sum);
  }
  return series;
}

Eigen::Vector2i HighestSample(const Eigen::ArrayXXf& correlation) {
  int x = 0;
  int y = 0;
  correlation.colwise().maxCoeff().maxCoeff(&y);
  correlation.col(y).maxCoeff(&x);
  return {Signed(x, correlation.rows()), Signed(y, correlation.cols())};
}

// Measured near the peak: where content is concentrated, so is the noise of its
// correlation. Sizes are powers of two.
double NoiseAround(const Eigen::ArrayXXf& correlation,
                   const Eigen::Vector2i& peak) {
  constexpr int kReachPx = 30;
  constexpr int kPeakReachPx = 5;
  double sum_of_squares = 1e-12;
  int count = 0;
  for (int y = -kReachPx; y <= kReachPx; ++y) {
    for (int x = -kReachPx; x <= kReachPx; ++x) {
      if (std::max(std::abs(x), std::abs(y)) <= kPeakReachPx) continue;
      const double value =
          correlation((peak.x() + x) & (correlation.rows() - 1),
                      (peak.y() + y) & (correlation.cols() - 1));
      sum_of_squares += value * value;
      ++count;
    }
  }
  return std::sqrt(sum_of_squares / count);
}

}  // namespace

int NumPassedFrequencies(int length, double cutoff) {
  return std::min(static_cast<int>(cutoff * length / 2) + 1, length / 2);
}

void KeepPhase(Spectra& spectra) {
  KeepPhase(spectra.re.size(), spectra.re.data(), spectra.im.data());
}

std::vector<double> Correlator1d::Shifts(const Spectra& first,
                                         const Spectra& second) {
  CrossSpectrum(first, second, cross_);
  fft_.InverseReal(cross_, correlations_);
  std::vector<double> shifts(cross_.re.cols());
  Series series(cross_.re.rows());
  for (int pair = 0; pair < shifts.size(); ++pair) {
    int highest = 0;
    correlations_.row(pair).maxCoeff(&highest);
    for (int f = 0; f < series.size(); ++f) series[f] = cross_(f, pair);
    shifts[pair] = Climb(series, length_, Signed(highest, length_)).position;
  }
  return shifts;
}

Correlator2d::Correlator2d(int size_x, int size_y, double cutoff)
    : size_x_(size_x),
      size_y_(size_y),
      band_(size_x),
      fft_x_(size_x),
      fft_y_(size_y) {
  for (int i = 0; i < size_x; ++i) {
    const double share_x = std::abs(Signed(i, size_x)) / (size_x / 2.0);
    if (share_x >= cutoff) continue;
    const double share_y = std::sqrt(cutoff * cutoff - share_x * share_x);
    band_[i] = NumPassedFrequencies(size_y, std::min(share_y, cutoff));
  }
}

void Correlator2d::ToPhases(Spectra& spectra) {
  fft_x_.Forward(spectra);
  for (int i = 0; i < size_x_; ++i) {
    KeepPhase(band_[i], &spectra.re(0, i), &spectra.im(0, i));
    spectra.re.col(i).tail(spectra.re.rows() - band_[i]) = 0;
    spectra.im.col(i).tail(spectra.im.rows() - band_[i]) = 0;
  }
}

Peak Correlator2d::Correlate(const Spectra& first, const Spectra& second) {
  CrossSpectrum(first, second, cross_);
  fft_x_.Inverse(cross_, half_inverted_);
  fft_y_.InverseReal(half_inverted_, correlation_);

  const Eigen::Vector2i highest = HighestSample(correlation_);
  const double noise = NoiseAround(correlation_, highest);
  Peak peak = {highest.cast<double>()};
  for (int step = 0; step < kMaxSteps; ++step) {
    const Maximum x =
        Climb(SectionAlongX(cross_, band_, peak.shift_px.y() / size_y_),
              size_x_, peak.shift_px.x());
    const Maximum y = Climb(SectionAlongY(cross_, band_, x.position), size_y_,
                            peak.shift_px.y());
    const double moved_px = std::abs(y.position - peak.shift_px.y());
    peak = {{x.position, y.position}, y.height / noise};
    if (moved_px < kTolerancePx) break;
  }
  return peak;
}

}  // namespace odobench::r3o
