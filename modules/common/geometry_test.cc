#include "modules/common/geometry.h"

#include <random>

#include "modules/common/planar_track.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

TEST(GeometryTest, YawIsAppliedAfterRoll) {
  const Eigen::Isometry3d pose = MakePose({1, 2, 3}, kPi / 2, 0, kPi / 2);
  EXPECT_TRUE(
      (pose * Eigen::Vector3d(1, 0, 0)).isApprox(Eigen::Vector3d(1, 3, 3)));
  EXPECT_TRUE(
      (pose * Eigen::Vector3d(0, 1, 0)).isApprox(Eigen::Vector3d(1, 2, 4)));
}

TEST(GeometryTest, EmptyPoseIsTheIdentity) {
  EXPECT_TRUE(FromProto(Pose()).matrix().isIdentity());
}

TEST(GeometryTest, ConstantTwistDrivesAQuarterCircle) {
  EXPECT_TRUE(PlanarExp({5 * kPi, 0, kPi / 2})
                  .isApprox(MakePlanarPose(10, 10, kPi / 2)));
}

TEST(GeometryTest, AzimuthJustBelowZeroStaysUnderAFullTurn) {
  EXPECT_LT(WrapAzimuth(-1e-20), 2 * kPi);
  EXPECT_DOUBLE_EQ(WrapAzimuth(-kPi / 2), 1.5 * kPi);
}

TEST(GeometryTest, InterpolationTakesTheShortWayRound) {
  const Eigen::Isometry3d middle = Interpolate(
      MakePose({0, 0, 0}, 0, 0, 3), MakePose({2, 0, 0}, 0, 0, -3), 0.5);
  EXPECT_TRUE(middle.isApprox(MakePose({1, 0, 0}, 0, 0, kPi)));
}

TEST(GeometryTest, ConversionsInvertEachOther) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(-1.7, 1.7);
  for (int trial = 0; trial < 100; ++trial) {
    const Eigen::Vector3d vector{any(random), any(random), any(random)};
    EXPECT_TRUE(RotationLog(RotationExp(vector)).isApprox(vector));
    EXPECT_TRUE(PlanarLog(PlanarExp(vector)).isApprox(vector));
    const Eigen::Isometry3d pose =
        MakePose(vector, 0.1, vector.x(), vector.y());
    EXPECT_TRUE(FromProto(ToProto(pose)).isApprox(pose));
  }
}

TEST(PlanarTrackTest, SensorCirclingTheBodyLeavesItInPlace) {
  PlanarTrack track(ToProto(MakePose({2, 0, 1}, 0, 0, 0)));
  EXPECT_EQ(track.Coast(0).status(), Estimate::TRACKED);
  const Estimate estimate = track.Advance(1, MakePlanarPose(-2, 2, kPi / 2));
  EXPECT_TRUE(FromProto(estimate.world_from_body())
                  .isApprox(MakePose({0, 0, 0}, 0, 0, kPi / 2)));
}

TEST(PlanarTrackTest, CoastsThroughAGapAtTheLastSpeed) {
  PlanarTrack track;
  track.Coast(0);
  track.Advance(SecondsToNs(0.5), MakePlanarPose(-1, 0, 0));
  const Estimate estimate = track.Coast(SecondsToNs(2));
  EXPECT_EQ(estimate.status(), Estimate::PREDICTED);
  EXPECT_DOUBLE_EQ(estimate.world_from_body().x_m(), -4);
}

}  // namespace
}  // namespace odobench
