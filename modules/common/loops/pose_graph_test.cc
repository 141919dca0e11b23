#include "modules/common/loops/pose_graph.h"

#include <array>
#include <random>
#include <vector>

#include "modules/common/geometry.h"
#include "modules/common/loops/prediction.h"
#include "tools/testing/testing.h"

namespace odobench::loops {
namespace {

using ::testing::ElementsAre;

constexpr int kNodesALap = 40;
constexpr double kSigmaM = 0.2;
constexpr double kSigmaRad = 0.005;

Eigen::Isometry3d TrueStep() {
  return MakePose({15, 0, 0}, 0, 0, 2 * kPi / kNodesALap);
}

Eigen::Isometry3d TruePose(int node) {
  Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
  for (int i = 0; i < node; ++i) pose = pose * TrueStep();
  return pose;
}

std::vector<Edge> NoisyChain(int edges, int seed, bool planar) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  const auto noise = [&](double sigma, bool is_in_plane = true) {
    return planar && !is_in_plane ? 0 : sigma * normal(random);
  };
  std::vector<Edge> chain;
  chain.reserve(edges);
  for (int i = 0; i < edges; ++i) {
    const std::array errors = {noise(kSigmaM),          noise(kSigmaM),
                               noise(kSigmaM, false),   noise(kSigmaRad, false),
                               noise(kSigmaRad, false), noise(kSigmaRad)};
    chain.push_back({i, i + 1,
                     TrueStep() * MakePose({errors[0], errors[1], errors[2]},
                                           errors[3], errors[4], errors[5]),
                     kSigmaM * kSigmaM, kSigmaRad * kSigmaRad});
  }
  return chain;
}

Edge SamePlace(int earlier, int later) {
  return {earlier, later, Eigen::Isometry3d::Identity(), 0.01, 1e-5};
}

TEST(SolveGraph, ClosesALapAndIgnoresAPlantedLoop) {
  for (int seed = 0; seed < 10; ++seed) {
    const bool planar = seed % 2 == 0;
    const std::vector<Edge> chain = NoisyChain(kNodesALap + 2, seed, planar);
    std::vector<Edge> loops = {SamePlace(0, kNodesALap),
                               SamePlace(2, kNodesALap + 2)};
    const GraphSolution clean = SolveGraph(chain, loops);
    EXPECT_LT(clean.first_from_node[kNodesALap].translation().norm(), 0.1);
    if (planar) EXPECT_EQ(clean.first_from_node[20].translation().z(), 0);

    loops.push_back(SamePlace(5 + seed, 30));
    const GraphSolution planted = SolveGraph(chain, loops);
    EXPECT_THAT(planted.kept_loops, ElementsAre(0, 1));
    for (int i = 0; i <= chain.size(); ++i)
      EXPECT_TRUE(
          planted.first_from_node[i].isApprox(clean.first_from_node[i]));
  }
}

TEST(SolveGraph, DropsAFalseLoopThatIsTheOnlyOne) {
  const std::vector<Edge> chain = NoisyChain(kNodesALap, 1, false);
  const GraphSolution solution = SolveGraph(chain, {SamePlace(10, 16)});
  EXPECT_THAT(solution.kept_loops, ElementsAre());
  EXPECT_TRUE(solution.first_from_node.back().isApprox(
      SolveGraph(chain, {}).first_from_node.back()));
}

// The loops span the second lap alone.
TEST(SolveGraph, TakesASteadyCurlOutOfTheWholeChain) {
  std::vector<Edge> chain;
  chain.reserve(2 * kNodesALap);
  const Eigen::Isometry3d half_curl = MakePose({0, 0, 0}, 0, 0, 0.0005);
  for (int i = 0; i < 2 * kNodesALap; ++i) {
    chain.push_back({i, i + 1, half_curl * TrueStep() * half_curl,
                     kSigmaM * kSigmaM, kSigmaRad * kSigmaRad});
  }
  const auto first_gap_m = [&](double curl_rad_per_m) {
    return SolveGraph(chain, {SamePlace(kNodesALap, 2 * kNodesALap)},
                      curl_rad_per_m)
        .first_from_node[kNodesALap]
        .translation()
        .norm();
  };
  // The lap's radius times the turn that it gained.
  EXPECT_NEAR(first_gap_m(0), 15 * kNodesALap / (2 * kPi) * 0.04, 0.1);
  EXPECT_LT(first_gap_m(3e-4), 0.2);
}

// A chi-square of six degrees is under 16 in 98.6 % of draws.
TEST(Predict, AllowsTheTruthAsOftenAsItsSigmasSay) {
  constexpr int kDraws = 400;
  constexpr int kLast = 25;
  const Eigen::Isometry3d truth = TruePose(kLast).inverse();
  int allowed = 0;
  for (int seed = 0; seed < kDraws; ++seed) {
    const Prediction first = Predict(NoisyChain(kLast, seed, false), kLast)[0];
    allowed += first.Allows(truth);
    EXPECT_FALSE(first.Allows(truth * Eigen::Translation3d(30, 0, 0)));
    EXPECT_FALSE(first.MayLieWithin(50));
  }
  EXPECT_GT(allowed, 0.96 * kDraws);
  EXPECT_LT(allowed, kDraws);
}

TEST(Predict, TakesTheShortCutThroughALoop) {
  std::vector<Edge> edges = NoisyChain(kNodesALap + 1, 1, true);
  const double open_rad = Predict(edges, kNodesALap + 1)[1].LeewayRad();
  edges.push_back(SamePlace(0, kNodesALap));
  const Prediction closed = Predict(edges, kNodesALap + 1)[1];
  EXPECT_LT(closed.LeewayRad(), open_rad / 3);
  EXPECT_LT(closed.origin_from_node.translation().norm(), 1);
}

}  // namespace
}  // namespace odobench::loops
