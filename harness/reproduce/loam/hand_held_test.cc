#include "harness/reproduce/loam/hand_held.h"

#include "tools/testing/testing.h"

namespace odobench::reproduce {
namespace {

TEST(HandHeld, TheImuBringsDriftDownToThePapersLevel) {
  ASSERT_OK_AND_ASSIGN(const HandHeldDrifts drifts, MeasureHandHeldDrifts());
  EXPECT_NEAR(drifts.distance_m, 43, 1);
  EXPECT_LE(drifts.lidar_and_imu_percent, 2.6);
  EXPECT_LT(drifts.lidar_and_imu_percent, drifts.lidar_only_percent);
  EXPECT_LT(drifts.lidar_and_imu_percent, drifts.imu_orientation_percent);
}

TEST(HandHeld, RefusesAWalkTooShortToScore) {
  EXPECT_THAT(ErrorOf(MeasureHandHeldDrifts({.length_m = 0})),
              testing::HasSubstr("must be between"));
}

}  // namespace
}  // namespace odobench::reproduce
