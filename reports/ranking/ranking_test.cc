#include "reports/ranking/ranking.h"

#include <cmath>
#include <numeric>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "reports/leaderboard/baseline.h"
#include "reports/ranking/bootstrap.h"
#include "reports/store/merge.h"
#include "reports/testing/example_runs.h"
#include "tools/testing/testing.h"

namespace odobench::reports {
namespace {

using ::testing::ElementsAre;

// "1= alpha" for each row.
std::vector<std::string> Order(const Ranking& ranking) {
  std::vector<std::string> order;
  order.reserve(ranking.standings.size());
  for (const Standing& s : ranking.standings) {
    order.push_back(absl::StrCat(s.rank, s.tied ? "= " : " ", s.method));
  }
  return order;
}

TEST(Ranking, OrdersByTheMeanOfTheSequencesScores) {
  const std::vector<StoredRun> runs = {
      ExampleRun({"b", "one", 1}), ExampleRun({"b", "two", 3, 0, 4000}),
      ExampleRun({"a", "one", 5}), ExampleRun({"a", "two", 2, 0, 4000})};
  const std::vector<Ranking> rankings = Rank(runs);
  ASSERT_EQ(rankings.size(), 1);
  EXPECT_THAT(Order(rankings[0]), ElementsAre("1 b", "2 a"));
  EXPECT_DOUBLE_EQ(rankings[0].standings[0].means.at(&kDrift).value,
                   (runs[0].result.scores().drift_percent() +
                    runs[1].result.scores().drift_percent()) /
                       2);
}

TEST(Ranking, NobodyWinsByFailingOrSkippingTheHardSequence) {
  const std::vector<StoredRun> runs = {
      FailedRun("fails", "hard"), ExampleRun({"fails", "easy", 0.1}),
      ExampleRun({"skips", "easy", 0.1}), ExampleRun({"whole", "easy", 1}),
      ExampleRun({"whole", "hard", 9})};
  const std::vector<Ranking> rankings = Rank(runs);
  ASSERT_EQ(rankings.size(), 1);
  EXPECT_THAT(Order(rankings[0]), ElementsAre("1 whole", "0 fails", "0 skips"));
  EXPECT_TRUE(rankings[0].standings[1].means.empty());
}

TEST(Ranking, ASequenceThatNobodyScoredUnranksNobody) {
  const std::vector<StoredRun> runs = {ExampleRun({"a", "one"}),
                                       FailedRun("a", "damaged")};
  EXPECT_THAT(Order(Rank(runs)[0]), ElementsAre("1 a"));
}

TEST(Ranking, AScoreThatIsNotANumberIsNoScore) {
  std::vector<StoredRun> runs = {ExampleRun({"a"}), ExampleRun({"b"})};
  runs[0].result.mutable_scores()->set_drift_percent(NAN);
  EXPECT_THAT(Order(Rank(runs)[0]), ElementsAre("1 b", "0 a"));
}

TEST(Ranking, WithoutTruthGoesByMisfitAndSmallDifferencesTie) {
  std::vector<StoredRun> runs;
  for (const double percent : {0.2, 0.6, 1.0, 10.0, 12.0, 20.0}) {
    StoredRun& run = runs.emplace_back(ExampleRun({absl::StrCat(percent)}));
    run.result.clear_scores();
    run.details.Clear();
    run.result.mutable_proxy()->set_proxy_misfit_percent(percent);
  }
  EXPECT_THAT(Order(Rank(runs)[0]),
              ElementsAre("1= 0.2", "1= 0.6", "3 1", "4= 10", "4= 12", "6 20"));
}

TEST(Ranking, KeepsUnlikeRunsApart) {
  std::vector<StoredRun> runs(9, ExampleRun({.poses = 100}));
  runs[1].result.set_dataset("other");
  runs[2].result.set_sensor("other");
  runs[3].result.set_simulated(true);
  runs[4].result.set_degradation("noise");
  runs[5].result.mutable_metric()->set_segment_step_frames(4);
  runs[6].result.mutable_metric()->add_segment_lengths_m(100);
  runs[7].result.mutable_metric()->set_planar(false);
  // The default, spelled out, is the same variant.
  runs[8].result.mutable_metric()->set_segment_step_frames(10);
  runs[8].result.mutable_metric()->add_rpe_frames(3);
  std::set<std::string> ids;
  for (const Ranking& ranking : Rank(runs)) ids.insert(ranking.columns[0].id);
  EXPECT_EQ(ids.size(), 8);
}

TEST(Ranking, OtherFramesOrSettingsMakeAnotherSequence) {
  std::vector<StoredRun> runs = {ExampleRun({"whole"}),
                                 ExampleRun({"short", "one", 0.1, 0, 300}),
                                 ExampleRun({"rescaled"})};
  (*runs[2].result.mutable_dataset_settings())["bin_m"] = "0.0438";
  const Ranking ranking = Rank(runs)[0];
  ASSERT_EQ(ranking.columns.size(), 3);
  EXPECT_EQ(ranking.columns[0].label, "one (frames 0:2000) (bin_m=0.0438)");
  EXPECT_THAT(Order(ranking), ElementsAre("0 rescaled", "0 short", "0 whole"));
}

// As `evaluate` stores a file that covers a part of a path of 4 km.
StoredRun FileRun(const Example& example, double first_m, double last_m,
                  double holes_m = 0) {
  StoredRun run = ExampleRun(example);
  Coverage& coverage = *run.result.mutable_coverage();
  coverage.set_true_path_m(4000);
  coverage.set_first_m(first_m);
  coverage.set_last_m(last_m);
  coverage.set_holes_m(holes_m);
  return run;
}

TEST(Ranking, FilesOfOneDriveRankTogetherUnlessTheyAreLost) {
  const std::vector<StoredRun> runs = {
      FileRun({"lost", "one", 0.1, 0, 300}, 0, 600),
      FileRun({"holed", "one", 0.1, 0, 1000}, 0, 4000, 2000),
      FileRun({"key-frames", "one", 1, 0, 400}, 30, 3990),
      FileRun({"whole", "one", 3}, 0, 4000)};
  const Ranking ranking = Rank(runs)[0];
  EXPECT_EQ(ranking.columns.size(), 1);
  EXPECT_THAT(Order(ranking),
              ElementsAre("1 key-frames", "2 whole", "0 holed", "0 lost"));
  EXPECT_THAT(DescribeCoverage(ranking),
              testing::HasSubstr("holed (50 %), lost (15 %)"));
}

TEST(Ranking, OneFrameErrorsAtUnlikeRatesRankNothing) {
  const std::vector<StoredRun> runs = {FileRun({"a", "one", 1, 0, 40}, 0, 80),
                                       FileRun({"b", "one", 2, 0, 10}, 0, 80)};
  EXPECT_EQ(Rank(runs)[0].ranked_by, &kAte);
}

TEST(Ranking, FallsBackToAScoreThatEverySequenceHas) {
  std::vector<StoredRun> runs = {ExampleRun({"a", "long"})};
  EXPECT_EQ(Rank(runs)[0].ranked_by, &kDrift);
  runs.push_back(ExampleRun({.method = "a", .sequence = "short", .poses = 11}));
  EXPECT_EQ(Rank(runs)[0].ranked_by, &kRpe);
  runs.back().result.mutable_scores()->clear_rpe_m();
  EXPECT_EQ(Rank(runs)[0].ranked_by, &kAte);
}

TEST(Ranking, ADifferenceWithinTheNoiseIsATie) {
  const std::vector<StoredRun> runs = {ExampleRun({"a", "one", 1, 1}),
                                       ExampleRun({"b", "one", 1.01, 2}),
                                       ExampleRun({"c", "one", 1.5, 3})};
  EXPECT_THAT(Order(Rank(runs)[0]),
              testing::UnorderedElementsAre("1= a", "1= b", "3 c"));
}

// The intervals overlap, but b is worse on every stretch.
TEST(Ranking, ASmallButSteadyDifferenceIsNoTie) {
  const std::vector<StoredRun> runs = {ExampleRun({"a", "one", 1, 1}),
                                       ExampleRun({"b", "one", 1.01, 1})};
  EXPECT_THAT(Order(Rank(runs)[0]), ElementsAre("1 a", "2 b"));
}

// Around 10, with unit innovations.
Series Autoregressive(double correlation, int size, std::mt19937& random) {
  std::normal_distribution<double> normal;
  Series series = {.weights = std::vector<double>(size, 1),
                   .block_length = std::sqrt(size)};
  double state = 0;
  for (int i = 0; i < size; ++i) {
    state = correlation * state + normal(random);
    series.values.push_back(10 + state);
  }
  return series;
}

TEST(Bootstrap, MatchesTheClosedFormForCorrelatedErrors) {
  std::mt19937 random(1);
  for (const double correlation : {0.0, 0.8}) {
    const Interval interval =
        Bootstrap::Of({Autoregressive(correlation, 40000, random)})->Around(10);
    const double width = 2 * 1.96 / (1 - correlation) / std::sqrt(40000);
    EXPECT_NEAR(interval.high - interval.low, width, 0.15 * width);
  }
}

TEST(Bootstrap, CoversTheTrueMeanNineteenTimesInTwenty) {
  std::mt19937 random(2);
  int covered = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const Series series = Autoregressive(0.5, 400, random);
    const double mean =
        std::accumulate(series.values.begin(), series.values.end(), 0.0) / 400;
    covered += Bootstrap::Of({series})->Around(mean).Contains(10);
  }
  EXPECT_NEAR(covered, 380, 14);
}

TEST(Bootstrap, GivesNoIntervalForSegmentsThatAllOverlap) {
  EXPECT_FALSE(Bootstrap::Of({SeriesOf(ExampleRun({.poses = 120}), kDrift)}));
  EXPECT_TRUE(Bootstrap::Of({SeriesOf(ExampleRun({.poses = 400}), kDrift)}));
}

TEST(Merge, KeepsARepeatedRunOnceAndLetsASuccessReplaceAFailure) {
  StoredRun failed = ExampleRun({"a", "two"});
  failed.result.set_status("crashed");
  const std::vector<StoredRun> runs =
      Merge({{"monday", {ExampleRun({"a", "one"}), failed}},
             {"tuesday", {ExampleRun({"a", "one"}), ExampleRun({"a", "two"})}},
             {"friday", {failed}}});
  ASSERT_EQ(runs.size(), 2);
  EXPECT_THAT(Order(Rank(runs)[0]), ElementsAre("1 a"));
  EXPECT_TRUE(Succeeded(runs[1].result));
}

TEST(Merge, KeepsBothSidesOfADisagreementWhole) {
  const std::vector<StoredRun> runs =
      Merge({{"old", {ExampleRun({"a", "one"}), ExampleRun({"a", "two", 3})}},
             {"new", {ExampleRun({"a", "one"}), ExampleRun({"a", "two", 1})}}});
  EXPECT_THAT(Order(Rank(runs)[0]), ElementsAre("1 a @new", "2 a @old"));
}

TEST(Merge, KeepsEachMetricVariantInItsOwnRanking) {
  StoredRun every_fourth = ExampleRun({"a", "one", 2});
  every_fourth.result.mutable_metric()->set_segment_step_frames(4);
  const std::vector<StoredRun> runs =
      Merge({{"x", {ExampleRun({"a"})}}, {"y", {every_fourth}}});
  const std::vector<Ranking> rankings = Rank(runs);
  ASSERT_EQ(rankings.size(), 2);
  EXPECT_THAT(Order(rankings[1]), ElementsAre("1 a"));
}

int Regressions(const std::vector<StoredRun>& runs,
                const RegressionRule& rule = {}) {
  return CompareWithBaseline(runs, {ExampleRun({"a"}), ExampleRun({"b"})}, rule)
      ->regressions;
}

TEST(Baseline, OnlyWhatIsWorseByMoreThanTheThresholdRegresses) {
  const StoredRun b = ExampleRun({"b"});
  EXPECT_EQ(
      Regressions({ExampleRun({"a", "one", 0.5}), b, ExampleRun({"new"})}), 0);
  EXPECT_EQ(Regressions({ExampleRun({"a", "one", 1.04}), b}), 0);
  EXPECT_EQ(Regressions({ExampleRun({"a", "one", 1.06}), b}), 5);
  EXPECT_EQ(Regressions({ExampleRun({"a", "one", 1.06}), b},
                        {.threshold_percent = 7}),
            0);
  // The example that drifts less takes longer.
  EXPECT_EQ(Regressions({ExampleRun({"a", "one", 0.5}), b}, {{&kCpuTime}}), 1);
}

TEST(Baseline, AnAneesRegressesAwayFromOneInEitherDirection) {
  std::vector<StoredRun> runs = {ExampleRun({"a"}), ExampleRun({"b"})};
  runs[0].result.mutable_scores()->set_anees(0.5);
  runs[1].result.mutable_scores()->set_anees(2);
  EXPECT_EQ(Regressions(runs, {{&kAnees}}), 2);
}

TEST(Baseline, ALostRunOrScoreIsARegression) {
  StoredRun b = ExampleRun({"b"});
  EXPECT_EQ(Regressions({b}), 1);
  EXPECT_EQ(Regressions({FailedRun("a", "one"), b}), 1);
  b.result.mutable_scores()->set_ate_m(NAN);
  EXPECT_EQ(Regressions({ExampleRun({"a"}), b}), 1);
}

TEST(Baseline, MissesNoRunWhoseSensorAnotherRunOfTheMethodReads) {
  const auto at = [](const char* sensor, const std::vector<const char*>& rig) {
    StoredRun run = ExampleRun({"a"});
    run.result.set_sensor(sensor);
    run.result.clear_rig();
    for (const char* name : rig)
      run.result.mutable_rig()->add_sensors()->set_name(name);
    return run;
  };
  const StoredRun fused = at("left", {"left", "right"});
  EXPECT_EQ(
      CompareWithBaseline({fused}, {fused, at("right", {"right", "left"})}, {})
          ->regressions,
      0);
  const StoredRun alone = at("left", {"left"});
  EXPECT_EQ(CompareWithBaseline({alone}, {alone, at("right", {"right"})}, {})
                ->regressions,
            1);
}

TEST(Baseline, SpansTheCorrectionOfOxfordsBinSizeButNoOtherChange) {
  const auto with_bins = [](const char* bin_m) {
    StoredRun run = ExampleRun({"a"});
    run.result.set_dataset("oxford");
    (*run.result.mutable_dataset_settings())["range_resolution_m"] = bin_m;
    return run;
  };
  ASSERT_OK_AND_ASSIGN(
      const Comparison corrected,
      CompareWithBaseline({with_bins("0.0438")}, {with_bins("0.0432")}, {}));
  EXPECT_THAT(corrected.changes.rows, testing::IsEmpty());
  EXPECT_THAT(corrected.changes.notes,
              testing::ElementsAre(testing::HasSubstr("0.0432")));
  EXPECT_OK(
      CompareWithBaseline({with_bins("0.0432")}, {with_bins("0.0432")}, {}));
  EXPECT_FALSE(
      CompareWithBaseline({with_bins("0.0438")}, {with_bins("0.05")}, {}).ok());
}

TEST(Baseline, SpansAddedSettingsAndCorrectedDefaultsTogether) {
  const auto with = [](const std::map<std::string, std::string>& settings) {
    StoredRun run = ExampleRun({"a"});
    run.result.set_dataset("mulran");
    run.result.set_simulated(true);
    run.result.mutable_dataset_settings()->insert(settings.begin(),
                                                  settings.end());
    return std::vector{run};
  };
  const auto start = with({{"ouster_stamp_fraction", "0"}});
  const auto end = with({{"ouster_stamp_fraction", "1"}});
  const auto added = with({{"ouster_stamp_fraction", "1"}, {"added", "2"}});
  ASSERT_OK_AND_ASSIGN(const Comparison both,
                       CompareWithBaseline(added, start, {}));
  EXPECT_THAT(both.changes.rows, testing::IsEmpty());
  EXPECT_THAT(both.changes.notes,
              testing::ElementsAre(testing::HasSubstr("fraction=0, not 1"),
                                   testing::HasSubstr("mulran.added")));
  EXPECT_FALSE(CompareWithBaseline(start, end, {}).ok());
  EXPECT_FALSE(
      CompareWithBaseline(with({{"added", "3"}}), with({{"added", "2"}}), {})
          .ok());
}

TEST(Baseline, RefusesToCompareDifferentMetricVariants) {
  StoredRun run = ExampleRun({"a"});
  run.result.mutable_metric()->set_segment_step_frames(4);
  EXPECT_THAT(ErrorOf(CompareWithBaseline({run}, {ExampleRun({"a"})}, {})),
              testing::HasSubstr("no run in common"));
}

}  // namespace
}  // namespace odobench::reports
