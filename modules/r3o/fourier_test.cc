#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "hwy/targets.h"
#include "modules/r3o/fft.h"
#include "modules/r3o/phase_correlation.h"
#include "tools/testing/testing.h"

namespace odobench::r3o {
namespace {

constexpr double kTurnRad = 2 * std::numbers::pi;

Eigen::ArrayXXf RandomArray(int rows, int columns) {
  std::mt19937 random(rows + columns);
  Eigen::ArrayXXf array(rows, columns);
  for (float& value : array.reshaped()) value = random() % 2001 / 1e3 - 1;
  return array;
}

std::complex<float> PlainDft(const Eigen::ArrayXXf& image, double x_cycles,
                             double y_cycles, int first_x, int end_x) {
  std::complex<double> sum;
  for (int x = first_x; x < end_x; ++x) {
    for (int y = 0; y < image.cols(); ++y) {
      const double turns =
          x * x_cycles / image.rows() + y * y_cycles / image.cols();
      sum += std::polar(1.0, -kTurnRad * turns) * double{image(x, y)};
    }
  }
  return std::complex<float>(sum);
}

TEST(FftTest, RealSignalsAgreeWithThePlainSum) {
  for (const int length : {2, 4, 8, 64, 512}) {
    for (const int num_signals : {1, 17, 55}) {
      const Eigen::ArrayXXf signals = RandomArray(num_signals, length);
      Spectra spectra;
      Fft(length).ForwardReal(signals, length / 2, spectra);
      for (int i = 0; i < num_signals; ++i) {
        for (int f = 0; f < length / 2; f += 1 + f / 4) {
          ASSERT_LT(std::abs(spectra(f, i) - PlainDft(signals, 0, f, i, i + 1)),
                    1e-4);
        }
      }
    }
  }
}

TEST(FftTest, ImagesAgreeWithThePlainSumAndAcrossInstructionSets) {
  const Eigen::ArrayXXf image = RandomArray(32, 64);
  Spectra first;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    Spectra spectra;
    Fft(64).ForwardReal(image, 21, spectra);
    Fft(32).Forward(spectra);
    if (first.re.size() == 0) first = spectra;
    EXPECT_TRUE((spectra.re == first.re && spectra.im == first.im).all());
  }
  hwy::SetSupportedTargetsForTest(0);
  for (int y = 0; y < 21; ++y) {
    for (int x = 0; x < 32; ++x) {
      ASSERT_LT(std::abs(first(y, x) - PlainDft(image, x, y, 0, 32)), 1e-4);
    }
  }
}

TEST(FftTest, InversesUndoTheTransforms) {
  const Spectra original = {RandomArray(19, 32),
                            RandomArray(20, 32).bottomRows(19)};
  Spectra half;
  Eigen::ArrayXXf image;
  Fft(32).Inverse(original, half);
  Fft(128).InverseReal(half, image);
  Spectra again;
  Fft(128).ForwardReal(image / (32 * 128), 19, again);
  Fft(32).Forward(again);
  // A real image constrains frequency zero.
  EXPECT_LT((again.re - original.re).bottomRows(18).abs().maxCoeff(), 1e-5);
  EXPECT_LT((again.im - original.im).bottomRows(18).abs().maxCoeff(), 1e-5);
}

// Gaussian blobs, moved by `shift_px`.
Eigen::ArrayXXf Blobs(int size_x, int size_y, const Eigen::Vector2d& shift_px) {
  std::mt19937 random(1);
  Eigen::ArrayXXf image = Eigen::ArrayXXf::Zero(size_x, size_y);
  for (int blob = 0; blob < 20; ++blob) {
    const double center_x = random() % 1000 * 1e-3 * size_x + shift_px.x();
    const double center_y = random() % 1000 * 1e-3 * size_y + shift_px.y();
    for (int x = 0; x < size_x; ++x) {
      for (int y = 0; y < size_y; ++y) {
        image(x, y) +=
            std::exp(-(std::pow(std::remainder(x - center_x, size_x), 2) +
                       std::pow(std::remainder(y - center_y, size_y), 2)) /
                     3);
      }
    }
  }
  return image;
}

TEST(PhaseCorrelationTest, FindsShiftsOfSignalsWithinAHundredthOfASample) {
  const auto phases = [](double shift) {
    Spectra spectra;
    Fft(512).ForwardReal(Blobs(1, 512, {0, shift}),
                         NumPassedFrequencies(512, 0.3), spectra);
    KeepPhase(spectra);
    return spectra;
  };
  for (const double shift : {0.0, 0.5, -0.37, 12.81, -200.49}) {
    EXPECT_NEAR(Correlator1d(512).Shifts(phases(0), phases(shift))[0], shift,
                0.01);
  }
}

Peak CorrelateImages(const Eigen::ArrayXXf& first,
                     const Eigen::ArrayXXf& second) {
  Correlator2d correlator(first.rows(), first.cols(), 0.6);
  const auto phases = [&](const Eigen::ArrayXXf& image) {
    Spectra spectra;
    Fft(image.cols())
        .ForwardReal(image, NumPassedFrequencies(image.cols(), 0.6), spectra);
    correlator.ToPhases(spectra);
    return spectra;
  };
  return correlator.Correlate(phases(first), phases(second));
}

TEST(PhaseCorrelationTest, FindsShiftsOfImagesWithinAHundredthOfAPixel) {
  const Eigen::ArrayXXf image = Blobs(64, 128, {0, 0});
  for (const Eigen::Vector2d& shift_px :
       {Eigen::Vector2d(0, 0), {0.5, -0.5}, {-7.23, 3.61}, {25.9, -51.4}}) {
    const Peak peak = CorrelateImages(image, Blobs(64, 128, shift_px));
    EXPECT_LT((peak.shift_px - shift_px).norm(), 0.01);
    EXPECT_GT(peak.peak_to_noise, 30);
  }
}

TEST(PhaseCorrelationTest, UnrelatedAndBlankImagesHaveNoPeak) {
  const Eigen::ArrayXXf noise = RandomArray(128, 128);
  EXPECT_LT(
      CorrelateImages(noise.topRows(64), noise.bottomRows(64)).peak_to_noise,
      5);
  const Peak blank = CorrelateImages(noise, 0 * noise);
  EXPECT_EQ(blank.peak_to_noise, 0);
  EXPECT_TRUE(blank.shift_px.allFinite());
}

}  // namespace
}  // namespace odobench::r3o
