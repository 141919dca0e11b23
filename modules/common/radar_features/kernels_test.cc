#include "modules/common/radar_features/kernels.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <random>
#include <vector>

#include "hwy/targets.h"
#include "tools/testing/testing.h"

namespace odobench::radar_features {
namespace {

// Runs on every instruction set that this machine has.
class KernelsTest : public testing::TestWithParam<int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  std::vector<uint8_t> RandomBytes(int size) {
    std::vector<uint8_t> bytes(size);
    std::ranges::generate(bytes, std::ref(random_));
    return bytes;
  }

  // Few bits vary under a sparse `mask`, which makes ties common.
  std::vector<Descriptor> RandomDescriptors(int count, uint8_t mask) {
    std::vector<Descriptor> descriptors(count);
    for (Descriptor& descriptor : descriptors) {
      for (uint8_t& byte : descriptor) byte = random_() & mask;
    }
    return descriptors;
  }

 private:
  std::mt19937 random_{1};
};

TwoNearest PlainTwoNearest(const Descriptor& query,
                           const std::vector<Descriptor>& candidates) {
  std::vector<std::pair<int, int>> ranking(2, {255, -1});
  for (int i = 0; i < candidates.size(); ++i) {
    int distance = 0;
    for (int byte = 0; byte < query.size(); ++byte) {
      distance += std::popcount<uint8_t>(query[byte] ^ candidates[i][byte]);
    }
    ranking.emplace_back(distance, i);
  }
  std::ranges::sort(ranking);
  return {ranking[0].second, static_cast<uint8_t>(ranking[0].first),
          static_cast<uint8_t>(ranking[1].first)};
}

TEST_P(KernelsTest, RowKernelsAgreeWithPlainLoops) {
  for (const int size : {0, 1, 15, 64, 77, 3710}) {
    const std::vector<uint8_t> values = RandomBytes(size);
    EXPECT_EQ(SumOf(values), std::accumulate(values.begin(), values.end(), 0));
    for (const int level : {0, 90, 200, 255}) {
      Shortfall below;
      for (int i = 0; i < size; ++i) {
        if (values[i] >= level) continue;
        ++below.count;
        below.sum += level - values[i];
        below.sum_of_squares += (level - values[i]) * (level - values[i]);
      }
      EXPECT_THAT(
          ShortfallBelow(values, level),
          testing::FieldsAre(below.count, below.sum, below.sum_of_squares));
    }
  }
}

TEST_P(KernelsTest, PolarSamplesAreBilinear) {
  constexpr int kRowBytes = 9;
  const std::vector<uint8_t> power = RandomBytes(5 * kRowBytes);
  const std::vector<RowPosition> rows = {
      {0, 0}, {0, 100}, {9, 256}, {18, 7}, {27, 255}};
  std::vector<MirroredRows> mirrored(rows.size());
  for (int i = 0; i < 5 * kQuadrants; ++i)
    mirrored[i / kQuadrants][i % kQuadrants] = rows[i % 5];
  std::vector<uint16_t> steps;
  std::vector<int32_t> bins;
  for (int i = 0; i < 677; ++i) {
    steps.push_back(i % 5);
    bins.push_back(i == 20 ? kOutOfRange : 3 * i);
  }
  std::vector<int16_t> samples(kQuadrants * bins.size());
  SamplePolar({power.data(), kRowBytes, mirrored.data()}, steps.data(),
              bins.data(), samples);
  const auto tent = [](int whole, double position) {
    return std::max(0.0, 1 - std::abs(whole - position));
  };
  for (int i = 0; i < samples.size(); ++i) {
    const int point = i % bins.size();
    const auto [offset, weight] = mirrored[steps[point]][i / bins.size()];
    double expected = 0;
    for (int cell = 0; cell < power.size(); ++cell) {
      expected +=
          128 * power[cell] * tent(cell % kRowBytes, bins[point] / 256.0) *
          tent(cell / kRowBytes, 1.0 * offset / kRowBytes + weight / 256.0);
    }
    EXPECT_EQ(samples[i], std::floor(expected)) << i;
  }
}

TEST_P(KernelsTest, ScalingIsProportionalAndReaches255) {
  std::vector<int16_t> values(203);
  for (int i = 0; i < values.size(); ++i) values[i] = 100 * (5 * i % 203);
  std::vector<uint8_t> scaled(values.size());
  ScaleToBytes(values, scaled.data());
  for (int i = 0; i < values.size(); ++i)
    EXPECT_NEAR(scaled[i], 255.0 * values[i] / 20200, 1) << i;
  EXPECT_EQ(std::ranges::max(scaled), 255);
}

TEST_P(KernelsTest, WeightedSumIsTheInnerProduct) {
  const std::vector<uint8_t> values = RandomBytes(3 * kWeightBlock);
  std::vector<uint32_t> weights(values.size());
  std::iota(weights.begin(), weights.end(), 300000);
  EXPECT_EQ(WeightedSum(values.data(), weights),
            std::inner_product(weights.begin(), weights.end(), values.begin(),
                               uint64_t{0}));
}

TEST_P(KernelsTest, TwoNearestAgreeWithSorting) {
  for (const uint8_t mask : {0xFF, 0x10}) {
    for (const int count : {0, 1, 2, 33, 128, 300}) {
      const std::vector<Descriptor> queries = RandomDescriptors(20, mask);
      const std::vector<Descriptor> candidates = RandomDescriptors(count, mask);
      const std::vector<TwoNearest> found = FindTwoNearest(queries, candidates);
      for (int i = 0; i < queries.size(); ++i) {
        EXPECT_EQ(found[i], PlainTwoNearest(queries[i], candidates));
      }
    }
  }
}

TEST_P(KernelsTest, AnOppositeDescriptorDoesNotWrapToZero) {
  std::vector<Descriptor> candidates(2);
  candidates[0].fill(0xFF);
  candidates[1][0] = 1;
  EXPECT_THAT(FindTwoNearest(std::vector<Descriptor>(1), candidates),
              testing::ElementsAre(TwoNearest{1, 1, 255}));
}

INSTANTIATE_TEST_SUITE_P(
    Targets, KernelsTest,
    testing::ValuesIn(hwy::SupportedAndGeneratedTargets()));

}  // namespace
}  // namespace odobench::radar_features
