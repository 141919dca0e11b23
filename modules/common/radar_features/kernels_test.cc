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
      std::vector<int> above;
      for (int i = 0; i < size; ++i) {
        if (values[i] > level) above.push_back(i);
        if (values[i] >= level) continue;
        ++below.count;
        below.sum += level - values[i];
        below.sum_of_squares += (level - values[i]) * (level - values[i]);
      }
      EXPECT_THAT(
          ShortfallBelow(values, level),
          testing::FieldsAre(below.count, below.sum, below.sum_of_squares));
      std::vector<int> found = {7};
      FindAbove(values, level, found);
      EXPECT_EQ(found, above);
    }
  }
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
