#include "modules/common/statistics.h"

#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

#include "gtest/gtest.h"

namespace odobench {
namespace {

TEST(StatisticsTest, MediansOfAnEvenNumberAreTheMiddleTwo) {
  EXPECT_EQ(Median<int>({9, 1, 4, 2}), 4);
  EXPECT_EQ(LowerMedian<int>({9, 1, 4, 2}), 2);
  EXPECT_EQ(Median<int>({9, 1, 4}), 4);
  EXPECT_EQ(LowerMedian<int>({9, 1, 4}), 4);
}

TEST(StatisticsTest, QuantileOfShuffledRanksIsItsShare) {
  std::mt19937 random(1);
  std::vector<int> ranks(64);
  std::iota(ranks.begin(), ranks.end(), 0);
  for (int rank = 0; rank <= 64; ++rank) {
    std::ranges::shuffle(ranks, random);
    EXPECT_EQ(Quantile(ranks, rank / 64.0), std::min(rank, 63));
  }
}

}  // namespace
}  // namespace odobench
