#include "modules/orora/max_clique.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "hwy/targets.h"
#include "modules/common/radar_features/synthetic_matches.h"
#include "modules/orora/consistency_graph.h"
#include "tools/testing/testing.h"

namespace odobench::orora {
namespace {

constexpr int64_t kNoLimit = int64_t{1} << 60;

bool Joined(const Graph& graph, int a, int b) {
  return (graph.Neighbors(a)[b / 64] >> b % 64 & 1) != 0;
}

Graph RandomGraph(int size, double density, int seed) {
  std::mt19937 random(seed);
  Graph graph(size);
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b < a; ++b) {
      if (!std::bernoulli_distribution(density)(random)) continue;
      graph.Neighbors(a)[b / 64] |= uint64_t{1} << b % 64;
      graph.Neighbors(b)[a / 64] |= uint64_t{1} << a % 64;
    }
  }
  return graph;
}

bool IsClique(const Graph& graph, const std::vector<int>& members) {
  for (int i = 0; i < members.size(); ++i) {
    for (int j = 0; j < i; ++j) {
      if (!Joined(graph, members[i], members[j])) return false;
    }
  }
  return true;
}

// Visits every clique that adds vertices from `first` on.
size_t LargestByBruteForce(const Graph& graph, std::vector<int>& members,
                           int first) {
  size_t largest = members.size();
  for (int v = first; v < graph.size(); ++v) {
    if (!std::ranges::all_of(members,
                             [&](int m) { return Joined(graph, m, v); })) {
      continue;
    }
    members.push_back(v);
    largest = std::max(largest, LargestByBruteForce(graph, members, v + 1));
    members.pop_back();
  }
  return largest;
}

TEST(MaxCliqueTest, AgreesWithBruteForce) {
  const std::vector<std::pair<int, double>> shapes = {
      {0, 0},     {1, 0},    {9, 0},    {12, 1},   {22, 0.9},
      {30, 0.75}, {64, 0.5}, {65, 0.3}, {150, 0.2}};
  int greedy_fell_short = 0;
  for (const auto& [size, density] : shapes) {
    for (int seed = 0; seed < 25; ++seed) {
      const Graph graph = RandomGraph(size, density, seed);
      const Clique clique = FindMaximumClique(graph, kNoLimit);
      std::vector<int> members;
      ASSERT_EQ(clique.members.size(), LargestByBruteForce(graph, members, 0));
      ASSERT_TRUE(IsClique(graph, clique.members));
      ASSERT_TRUE(std::ranges::is_sorted(clique.members));
      ASSERT_TRUE(clique.is_maximum);
      if (FindMaximumClique(graph, 0).members.size() < clique.members.size()) {
        ++greedy_fell_short;
      }
    }
  }
  EXPECT_GT(greedy_fell_short, 30);
}

TEST(MaxCliqueTest, SettlesForACliqueWhenTheWorkRunsOut) {
  // Far beyond any exact search.
  const Graph graph = RandomGraph(1000, 0.9, 1);
  const Clique clique = FindMaximumClique(graph, 1000000);
  EXPECT_FALSE(clique.is_maximum);
  EXPECT_TRUE(IsClique(graph, clique.members));
  EXPECT_GT(clique.members.size(), 50);
}

TEST(ConsistencyGraphTest, AgreesWithPlainDistancesOnEveryInstructionSet) {
  const std::vector<radar_features::Match> matches =
      radar_features::MakeSyntheticMatches(
          {.matches = 150, .outlier_share = 0.5}, 1)
          .matches;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    const Graph graph = BuildConsistencyGraph(matches, 1.5);
    for (int a = 0; a < graph.size(); ++a) {
      for (int b = 0; b < 64 * graph.words(); ++b) {
        const auto distance_m = [&](auto scan) {
          return ((matches[a].*scan).position_m - (matches[b].*scan).position_m)
              .norm();
        };
        ASSERT_EQ(
            Joined(graph, a, b),
            b != a && b < graph.size() &&
                std::abs(distance_m(&radar_features::Match::previous) -
                         distance_m(&radar_features::Match::current)) <= 1.5);
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace odobench::orora
