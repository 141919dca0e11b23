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

// Eq. 2, of spectra that already have unit magnitude.
void CrossSpectrum(const Spectra& first, const Spectra& second,
                   Spectra& cross) {
  cross.Resize(first.rows(), first.columns());
  for (int i = 0; i < first.re.all().cols(); ++i) {
    const Lanes a_re = first.re.all().col(i);
    const Lanes a_im = first.im.all().col(i);
    const Lanes b_re = second.re.all().col(i);
    const Lanes b_im = second.im.all().col(i);
    cross.re.all().col(i) = b_re * a_re + b_im * a_im;
    cross.im.all().col(i) = b_im * a_re - b_re * a_im;
  }
}

// Each frequency in y but zero stands for its negative too.
double Multiplicity(int f) { return f == 0 ? 1 : 2; }

// The 2-D correlation along y, at a fixed x given in turns.
Series SectionAlongY(const Spectra& cross, const std::vector<int>& band,
                     double x_turns) {
  const int size_x = band.size();
  std::vector<std::complex<float>> turns(size_x);
  for (int i = 0; i < size_x; ++i) {
    turns[i] =
        std::polar(1.0, 2 * std::numbers::pi * Signed(i, size_x) * x_turns);
  }
  Series series;
  for (int row = 0; row < cross.rows(); row += kBundleSize) {
    Lanes re = Lanes::Zero();
    Lanes im = Lanes::Zero();
    for (int i = 0; i < size_x; ++i) {
      if (row >= band[i]) continue;
      re += cross.re.Strip(row, i) * turns[i].real() -
            cross.im.Strip(row, i) * turns[i].imag();
      im += cross.re.Strip(row, i) * turns[i].imag() +
            cross.im.Strip(row, i) * turns[i].real();
    }
    for (int lane = 0; lane < kBundleSize; ++lane) {
      series.push_back(Multiplicity(row + lane) *
                       std::complex<double>(re[lane], im[lane]));
    }
  }
  return series;
}

// The same along x, at a fixed y.
Series SectionAlongX(const Spectra& cross, const std::vector<int>& band,
                     double y_turns) {
  const int size_x = band.size();
  Series series(size_x / 2 + 1);
  for (int row = 0; row < cross.rows(); row += kBundleSize) {
    Lanes cosine;
    Lanes sine;
    for (int lane = 0; lane < kBundleSize; ++lane) {
      const int f = row + lane;
      const std::complex<double> turn =
          std::polar(Multiplicity(f), 2 * std::numbers::pi * f * y_turns);
      cosine[lane] = turn.real();
      sine[lane] = turn.imag();
    }
    for (int i = 0; i < size_x; ++i) {
      if (row >= band[i]) continue;
      const Lanes re = cross.re.Strip(row, i);
      const Lanes im = cross.im.Strip(row, i);
      const std::complex<double> sum((re * cosine - im * sine).sum(),
                                     (re * sine + im * cosine).sum());
      const int f = Signed(i, size_x);
      series[std::abs(f)] += f >= 0 ? sum : std::conj(sum);
    }
  }
  return series;
}

// The highest value of each row in the strip that holds `row`.
Lanes RowMaxima(const StripArray& array, int row) {
  Lanes maxima = array.Strip(row, 0);
  for (int i = 1; i < array.columns(); ++i)
    maxima = maxima.max(array.Strip(row, i));
  return maxima;
}

// The signed index of the first column of `row` that reaches `value`.
int FindInRow(const StripArray& array, int row, float value) {
  int column = 0;
  while (column + 1 < array.columns() && array(row, column) < value) ++column;
  return Signed(column, array.columns());
}

Eigen::Vector2i HighestSample(const StripArray& correlation) {
  int x = 0;
  float highest = 0;
  for (int row = 0; row < correlation.rows(); row += kBundleSize) {
    int lane = 0;
    const float value = RowMaxima(correlation, row).maxCoeff(&lane);
    if (value <= highest) continue;
    highest = value;
    x = row + lane;
  }
  return {Signed(x, correlation.rows()), FindInRow(correlation, x, highest)};
}

// Measured near the peak: where content is concentrated, so is the noise of its
// correlation. Sizes are powers of two.
double NoiseAround(const StripArray& correlation, const Eigen::Vector2i& peak) {
  constexpr int kReachPx = 30;
  constexpr int kPeakReachPx = 5;
  double sum_of_squares = 1e-12;
  int count = 0;
  for (int y = -kReachPx; y <= kReachPx; ++y) {
    for (int x = -kReachPx; x <= kReachPx; ++x) {
      if (std::max(std::abs(x), std::abs(y)) <= kPeakReachPx) continue;
      const double value =
          correlation((peak.x() + x) & (correlation.rows() - 1),
                      (peak.y() + y) & (correlation.columns() - 1));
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
  float* re = spectra.re.all().data();
  float* im = spectra.im.all().data();
  const int count = spectra.re.all().size();
  for (int i = 0; i < count; ++i) {
    const float scale = 1 / (std::sqrt(re[i] * re[i] + im[i] * im[i]) + 1e-15F);
    re[i] *= scale;
    im[i] *= scale;
  }
}

std::vector<double> Correlator1d::Shifts(const Spectra& first,
                                         const Spectra& second) {
  CrossSpectrum(first, second, cross_);
  fft_.InverseReal(cross_, correlations_);
  std::vector<double> shifts(cross_.columns());
  Series series(cross_.rows());
  Lanes maxima;
  for (int pair = 0; pair < shifts.size(); ++pair) {
    if (pair % kBundleSize == 0) maxima = RowMaxima(correlations_, pair);
    const int highest =
        FindInRow(correlations_, pair, maxima[pair % kBundleSize]);
    for (int f = 0; f < series.size(); ++f) series[f] = cross_(f, pair);
    shifts[pair] = Climb(series, length_, highest).position;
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
  KeepPhase(spectra);
  for (int row = 0; row < spectra.rows(); row += kBundleSize) {
    const Lanes frequencies = Lanes::LinSpaced(row, row + kBundleSize - 1);
    for (int i = 0; i < size_x_; ++i) {
      if (row + kBundleSize <= band_[i]) continue;
      const Lanes passes = (band_[i] - frequencies).max(0).min(1);
      spectra.re.Strip(row, i) *= passes;
      spectra.im.Strip(row, i) *= passes;
    }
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
    const Maximum y = Climb(SectionAlongY(cross_, band_, x.position / size_x_),
                            size_y_, peak.shift_px.y());
    const double moved_px = std::abs(y.position - peak.shift_px.y());
    peak = {{x.position, y.position}, y.height / noise};
    if (moved_px < kTolerancePx) break;
  }
  return peak;
}

}  // namespace odobench::r3o
