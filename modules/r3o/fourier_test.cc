#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "hwy/targets.h"
#include "modules/r3o/fft.h"
#include "modules/r3o/kernels.h"
#include "modules/r3o/phase_correlation.h"
#include "tools/testing/testing.h"

namespace odobench::r3o {
namespace {

constexpr double kTurnRad = 2 * std::numbers::pi;

StripArray RandomArray(int rows, int columns, int seed = 1) {
  std::mt19937 random(seed);
  StripArray array(rows, columns);
  for (int i = 0; i < rows * columns; ++i)
    array(i % rows, i / rows) = random() % 2001 / 1e3 - 1;
  return array;
}

std::complex<float> PlainDft(const StripArray& image, double x_cycles,
                             double y_cycles, int first_x, int end_x) {
  std::complex<double> sum;
  for (int x = first_x; x < end_x; ++x) {
    for (int y = 0; y < image.columns(); ++y) {
      const double turns =
          x * x_cycles / image.rows() + y * y_cycles / image.columns();
      sum += std::polar(1.0, -kTurnRad * turns) * double{image(x, y)};
    }
  }
  return std::complex<float>(sum);
}

TEST(FftTest, RealSignalsAgreeWithThePlainSum) {
  for (const int length : {2, 4, 8, 64, 512}) {
    for (const int num_signals : {1, 17, 55}) {
      const StripArray signals = RandomArray(num_signals, length);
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
  const StripArray image = RandomArray(32, 64);
  Spectra first;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    Spectra spectra;
    Fft(64).ForwardReal(image, 21, spectra);
    Fft(32).Forward(spectra);
    if (first.rows() == 0) first = spectra;
    EXPECT_TRUE((spectra.re.all() == first.re.all() &&
                 spectra.im.all() == first.im.all())
                    .all());
  }
  hwy::SetSupportedTargetsForTest(0);
  for (int y = 0; y < 21; ++y) {
    for (int x = 0; x < 32; ++x) {
      ASSERT_LT(std::abs(first(y, x) - PlainDft(image, x, y, 0, 32)), 1e-4);
    }
  }
}

TEST(FftTest, InversesUndoTheTransforms) {
  const Spectra original = {RandomArray(19, 32), RandomArray(19, 32, 2)};
  Spectra half;
  StripArray image;
  Fft(32).Inverse(original, half);
  Fft(128).InverseReal(half, image);
  Spectra again;
  Fft(128).ForwardReal(image, 19, again);
  Fft(32).Forward(again);
  // A real image constrains frequency zero.
  for (int y = 1; y < 19; ++y) {
    for (int x = 0; x < 32; ++x) {
      ASSERT_LT(std::abs(again(y, x) / (32.0F * 128) - original(y, x)), 1e-5);
    }
  }
}

TEST(KernelsTest, RaysInterpolateASaddleExactlyOnEveryInstructionSet) {
  StripArray saddle(64, 100);
  for (int y = 0; y < 64; ++y) {
    for (int x = 0; x < 100; ++x) saddle(y, x) = (y + 3) * (x - 20);
  }
  const std::complex<float> directions[] = {{1, 0}, {0.6, 0.8}, {-0.96, 0.28}};
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    StripArray samples(kBundleSize, 3);
    SampleRays(saddle.all().data(), saddle.strip_size(), 50, directions, 3, 32,
               &samples(0, 0));
    for (int ray = 0; ray < 3; ++ray) {
      for (int i = 0; i < kBundleSize; ++i) {
        const std::complex<float> place = directions[ray] * (32.0F + i);
        ASSERT_NEAR(samples(i, ray), (place.imag() + 3) * (place.real() + 30),
                    0.01);
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

// Gaussian blobs, moved by `shift_px`.
StripArray Blobs(int size_x, int size_y, const Eigen::Vector2d& shift_px) {
  std::mt19937 random(1);
  StripArray image(size_x, size_y);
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

Peak CorrelateImages(const StripArray& first, const StripArray& second) {
  Correlator2d correlator(first.rows(), first.columns(), 0.6);
  const auto phases = [&](const StripArray& image) {
    Spectra spectra;
    Fft(image.columns())
        .ForwardReal(image, NumPassedFrequencies(image.columns(), 0.6),
                     spectra);
    correlator.ToPhases(spectra);
    return spectra;
  };
  return correlator.Correlate(phases(first), phases(second));
}

TEST(PhaseCorrelationTest, FindsShiftsOfImagesWithinAHundredthOfAPixel) {
  const StripArray image = Blobs(64, 128, {0, 0});
  for (const Eigen::Vector2d& shift_px :
       {Eigen::Vector2d(0, 0), {0.5, -0.5}, {-7.23, 3.61}, {25.9, -51.4}}) {
    const Peak peak = CorrelateImages(image, Blobs(64, 128, shift_px));
    EXPECT_LT((peak.shift_px - shift_px).norm(), 0.01);
    EXPECT_GT(peak.peak_to_noise, 30);
  }
}

TEST(PhaseCorrelationTest, UnrelatedAndBlankImagesHaveNoPeak) {
  const StripArray noise = RandomArray(64, 128);
  EXPECT_LT(CorrelateImages(noise, RandomArray(64, 128, 2)).peak_to_noise, 5);
  const Peak blank = CorrelateImages(noise, StripArray(64, 128));
  EXPECT_EQ(blank.peak_to_noise, 0);
  EXPECT_TRUE(blank.shift_px.allFinite());
}

}  // namespace
}  // namespace odobench::r3o
