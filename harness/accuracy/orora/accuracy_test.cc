#include <string>
#include <vector>

#include "harness/testing/real_run.h"
#include "modules/common/geometry.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

void ExpectOnOxford(const std::string& method, const OptionValues& options,
                    double max_error_m, double max_error_deg) {
  SCOPED_TRACE(method);
  ASSERT_OK_AND_ASSIGN(const auto runs,
                       RunOnRealData("oxford", "radar", method, options));
  ASSERT_EQ(runs.size(), 1);
  EXPECT_EQ(runs[0].scores.scored_frames(), 11);
  EXPECT_LE(runs[0].scores.rpe_m(), max_error_m);
  EXPECT_LE(runs[0].scores.rpe_deg(), max_error_deg);
  for (const Estimate& estimate : runs[0].estimates) {
    EXPECT_EQ(estimate.status(), Estimate::TRACKED);
  }
}

TEST(OroraAccuracyTest, Oxford) {
  SKIP_WITHOUT_REAL_DATA();
  ExpectOnOxford("orora", {}, 0.09, 0.12);
  ExpectOnOxford("orora", {{"preset", "improved"}}, 0.09, 0.12);
}

TEST(OroraAccuracyTest, VariantsAndBaselinesOnOxford) {
  SKIP_WITHOUT_REAL_DATA();
  for (const char* method :
       {"orora-cen2019", "ransac", "mc-ransac", "mc-ransac-doppler"}) {
    ExpectOnOxford(method, {}, 0.10, 0.13);
  }
}

TEST(OroraAccuracyTest, TheTwoFormsOfMulRanAgree) {
  SKIP_WITHOUT_REAL_DATA();
  std::vector<Eigen::Isometry2d> steps;
  for (const char* sensor : {"radar", "radar_polar"}) {
    ASSERT_OK_AND_ASSIGN(const auto runs,
                         RunOnRealData("mulran", sensor, "orora"));
    ASSERT_EQ(runs[0].estimates.size(), 2);
    EXPECT_EQ(runs[0].estimates[1].status(), Estimate::TRACKED);
    steps.push_back(ToPlane(FromProto(runs[0].estimates[1].world_from_body())));
  }
  const Eigen::Isometry2d difference = steps[0].inverse() * steps[1];
  EXPECT_LE(difference.translation().norm(), 0.02);
  EXPECT_NEAR(RadToDeg(YawOf(difference)), 0, 0.02);
}

}  // namespace
}  // namespace odobench
