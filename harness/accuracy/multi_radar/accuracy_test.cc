// On the six real nuScenes scenes.

#include <vector>

#include "harness/testing/real_run.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

double MeanAteM(const std::vector<RealRun>& runs) {
  double sum_m = 0;
  for (const RealRun& run : runs) sum_m += run.scores.ate_m();
  return sum_m / runs.size();
}

void ExpectAccurateAndCredible(const std::vector<RealRun>& runs,
                               const std::vector<RealRun>& gmm_runs) {
  EXPECT_LE(PoolOverSteps(runs, &Scores::rpe_forward_rmse_m), 0.009);
  EXPECT_LE(PoolOverSteps(runs, &Scores::rpe_rmse_deg), 0.05);
  EXPECT_LE(MeanAteM(runs), MeanAteM(gmm_runs) / 2);
  EXPECT_GE(PoolOverSteps(runs, &Scores::anees, 1), 0.7);
  EXPECT_LE(PoolOverSteps(runs, &Scores::anees, 1), 1.4);
}

TEST(MultiRadarOnNuScenes, BeatsGmmOnAllScenesAndOnTheHeldOutOnes) {
  SKIP_WITHOUT_REAL_DATA();
  ASSERT_OK_AND_ASSIGN(auto runs,
                       RunOnRealData("nuscenes", "RADAR_FRONT", "multi-radar"));
  ASSERT_OK_AND_ASSIGN(auto gmm_runs,
                       RunOnRealData("nuscenes", "RADAR_FRONT", "gmm"));
  ASSERT_EQ(runs.size(), 6);
  ExpectAccurateAndCredible(runs, gmm_runs);

  const auto chose_the_settings = [](const RealRun& run) {
    return run.sequence.ends_with("0061") || run.sequence.ends_with("0655") ||
           run.sequence.ends_with("0796");
  };
  ASSERT_EQ(std::erase_if(runs, chose_the_settings), 3);
  ASSERT_EQ(std::erase_if(gmm_runs, chose_the_settings), 3);
  ExpectAccurateAndCredible(runs, gmm_runs);
}

}  // namespace
}  // namespace odobench
