#include <vector>

#include "harness/testing/real_run.h"
#include "modules/common/geometry.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

// The authors' CFEAR-3 program, on the same ten pairs.
constexpr double kOriginalM = 0.101;
constexpr double kOriginalDeg = 0.111;

TEST(CfearAccuracyTest, BeatsTheOriginalOnTheOxfordPairs) {
  SKIP_WITHOUT_REAL_DATA();
  for (const OptionValues& options :
       {OptionValues(), OptionValues{{"preset", "cfear-3"}}}) {
    ASSERT_OK_AND_ASSIGN(const auto runs,
                         RunOnRealData("oxford", "radar", "cfear", options));
    EXPECT_EQ(runs[0].scores.scored_frames(), 11);
    EXPECT_LT(runs[0].scores.rpe_m(), kOriginalM);
    EXPECT_LT(runs[0].scores.rpe_deg(), kOriginalDeg);
  }
}

Eigen::Isometry2d StepTo(const std::vector<Estimate>& estimates, int scan) {
  return ToPlane(FromProto(estimates[scan - 1].world_from_body()).inverse() *
                 FromProto(estimates[scan].world_from_body()));
}

// The sample's truth jitters by more than either method errs. R3O shares only
// the filter with CFEAR, and needs no guess at the start.
TEST(CfearAccuracyTest, AgreesWithR3oOnEveryStepFromTheStartAtSpeed) {
  SKIP_WITHOUT_REAL_DATA();
  ASSERT_OK_AND_ASSIGN(const auto cfear,
                       RunOnRealData("oxford", "radar", "cfear"));
  ASSERT_OK_AND_ASSIGN(const auto r3o,
                       RunOnRealData("oxford", "radar", "r3o",
                                     {{"preset", "improved"},
                                      {"translation.forward_only", "false"}}));
  for (int scan = 1; scan < 11; ++scan) {
    const Eigen::Isometry2d difference =
        StepTo(r3o[0].estimates, scan).inverse() *
        StepTo(cfear[0].estimates, scan);
    EXPECT_LT(difference.translation().norm(), 0.065) << scan;
    EXPECT_NEAR(RadToDeg(YawOf(difference)), 0, 0.12) << scan;
  }
}

}  // namespace
}  // namespace odobench
