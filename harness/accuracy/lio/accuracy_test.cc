#include <utility>

#include "datasets/simulator/simulate.h"
#include "harness/testing/real_run.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

TEST(LioAccuracyTest, KittiRaw) {
  SKIP_WITHOUT_REAL_DATA();
  ASSERT_OK_AND_ASSIGN(const auto runs,
                       RunOnRealData("kitti-raw", "velodyne", "lio"));
  EXPECT_GE(runs[0].scores.scored_frames(), 29);
  // ct-lidar's errors, rounded up.
  EXPECT_LE(runs[0].scores.rpe_m(), 0.028);
  EXPECT_LE(runs[0].scores.rpe_deg(), 0.036);
  EXPECT_GT(runs[0].scores.anees(), 0.4);
  EXPECT_LT(runs[0].scores.anees(), 2.5);
}

TEST(LioAccuracyTest, ASimulatedWalkFromItsFiles) {
  const auto folder = NewScratchFolder();
  ASSERT_OK(Simulate({.layout = "handheld", .length_m = 6, .folder = folder}));
  for (const auto& [sensor, most_ate_m] :
       {std::pair{"lidar", 0.004}, std::pair{"solid_state", 0.01}}) {
    ASSERT_OK_AND_ASSIGN(const auto runs, RunOnRealData(folder, sensor, "lio"));
    EXPECT_GE(runs[0].scores.scored_frames(), 48) << sensor;
    EXPECT_LT(runs[0].scores.ate_m(), most_ate_m) << sensor;
    EXPECT_GT(runs[0].scores.anees(), 0.4) << sensor;
    EXPECT_LT(runs[0].scores.anees(), 2.5) << sensor;
  }
}

}  // namespace
}  // namespace odobench
