#include <vector>

#include "harness/testing/real_run.h"
#include "modules/common/geometry.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

TEST(R3oAccuracyTest, OxfordPairs) {
  SKIP_WITHOUT_REAL_DATA();
  for (const OptionValues& options :
       {OptionValues(), OptionValues{{"preset", "improved"}}}) {
    ASSERT_OK_AND_ASSIGN(const auto runs,
                         RunOnRealData("oxford", "radar", "r3o", options));
    const Scores& scores = runs[0].scores;
    EXPECT_EQ(scores.scored_frames(), 11);
    EXPECT_LE(scores.rpe_m(), 0.09);
    EXPECT_LE(scores.rpe_deg(), 0.12);
  }
}

TEST(R3oAccuracyTest, AblationsAndBaselinesFollowTheOxfordPairs) {
  SKIP_WITHOUT_REAL_DATA();
  for (const char* preset : {"no-graph", "no-kf", "basic", "polar", "rad2d"}) {
    ASSERT_OK_AND_ASSIGN(
        const auto runs,
        RunOnRealData("oxford", "radar", "r3o", {{"preset", preset}}));
    EXPECT_LE(runs[0].scores.rpe_m(), 0.1) << preset;
    EXPECT_LE(runs[0].scores.rpe_deg(), 0.2) << preset;
  }
}

TEST(R3oAccuracyTest, MulranFormsAgree) {
  SKIP_WITHOUT_REAL_DATA();
  std::vector<Eigen::Isometry2d> steps;
  for (const char* sensor : {"radar", "radar_polar"}) {
    ASSERT_OK_AND_ASSIGN(const auto runs,
                         RunOnRealData("mulran", sensor, "r3o"));
    ASSERT_EQ(runs[0].estimates.size(), 2);
    const Estimate& second = runs[0].estimates[1];
    EXPECT_EQ(second.status(), Estimate::TRACKED);
    steps.push_back(ToPlane(FromProto(second.world_from_body())));
  }
  const Eigen::Isometry2d difference = steps[0].inverse() * steps[1];
  EXPECT_LE(difference.translation().norm(), 0.02);
  EXPECT_NEAR(RadToDeg(YawOf(difference)), 0, 0.02);
}

}  // namespace
}  // namespace odobench
