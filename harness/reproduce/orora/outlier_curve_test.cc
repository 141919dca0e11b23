#include "harness/reproduce/orora/outlier_curve.h"

#include "tools/testing/testing.h"

namespace odobench::reproduce {
namespace {

TEST(OutlierCurveTest, OroraOutlastsRansac) {
  const std::vector<OutlierCurvePoint> curve =
      MeasureOutlierCurve({.outlier_shares = {0.4, 0.96}, .trials = 100});
  ASSERT_EQ(curve.size(), 2);
  EXPECT_GE(curve[0].orora_successes, 95);
  EXPECT_GE(curve[0].ransac_successes, 95);
  EXPECT_GE(curve[1].orora_successes, 95);
  // 100 samples hold a pair of true matches with probability 1 - (1 -
  // 0.04^2)^100, or 15 %.
  EXPECT_LE(curve[1].ransac_successes, 25);
}

}  // namespace
}  // namespace odobench::reproduce
