#include "datasets/simulator/world/world.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include "datasets/simulator/world/random.h"
#include "datasets/simulator/world/spline.h"
#include "modules/common/geometry.h"
#include "tools/testing/testing.h"

namespace odobench::simulator {
namespace {

struct Extremes {
  double length_m = 0;
  double standing_s = 0;
  double turned_rad = 0;
  double fastest = 0;
  double slowest = 0;
  double hardest_m_per_s2 = 0;
  double sideways = 0;
  double pitch_rad = 0;
};

Extremes Measure(const Motion& motion) {
  constexpr double kStepS = 0.1;
  const auto velocity_at = [&](double time_s) {
    return VelocityAt(motion, time_s, {0, 0, 0});
  };
  Extremes most;
  for (int step = 0; step * kStepS < motion.duration_s; ++step) {
    const double time_s = step * kStepS;
    const Eigen::Isometry3d pose = motion.world_from_body(time_s);
    const Eigen::Vector3d own = pose.linear().transpose() * velocity_at(time_s);
    const Eigen::Vector3d change =
        velocity_at(time_s + kStepS) - velocity_at(time_s);
    most.length_m += own.norm() * kStepS;
    if (own.norm() < 1e-3) most.standing_s += kStepS;
    most.turned_rad += std::abs(YawOf(
        ToPlane(pose.inverse() * motion.world_from_body(time_s + kStepS))));
    most.fastest = std::max(most.fastest, own.x());
    most.slowest = std::min(most.slowest, own.x());
    most.hardest_m_per_s2 =
        std::max(most.hardest_m_per_s2, change.norm() / kStepS);
    most.sideways = std::max(most.sideways, std::abs(own.y()));
    most.pitch_rad = std::max(most.pitch_rad, std::abs(std::asin(pose(2, 0))));
  }
  return most;
}

// From the body to the nearest solid that it could not pass under.
double LeastClearance(const World& world) {
  double least_m = 1e9;
  for (int step = 0; step < 5 * world.motion().duration_s; ++step) {
    const Eigen::Vector3d body_m =
        world.motion().world_from_body(step / 5.0).translation();
    for (const Solid& solid :
         world.SolidsNear(body_m.head<2>(), 3, step / 5.0)) {
      if (solid.centre_m.z() - solid.half_size_m.z() > body_m.z() + 3) continue;
      least_m = std::min<double>(least_m, solid.DistanceTo(body_m.head<2>()));
    }
  }
  return least_m;
}

TEST(RandomTest, NormalDrawsHaveTheirSigma) {
  Random random(1, "test");
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < 100'000; ++i) {
    const double draw = random.Normal(3);
    sum += draw;
    squares += draw * draw;
  }
  EXPECT_NEAR(sum / 1e5, 0, 0.03);
  EXPECT_NEAR(std::sqrt(squares / 1e5), 3, 0.03);
}

TEST(SplineTest, KeepsALineAndLiftsAParabolaByAThird) {
  for (const double index : {-2.5, 0.0, 0.3, 2.0, 7.1}) {
    EXPECT_NEAR(SplineAt<double>({1, 3, 5}, index), 1 + 2 * index, 1e-12);
  }
  EXPECT_NEAR(SplineAt<double>({0, 1, 4, 9, 16}, 2.4), 2.4 * 2.4 + 1.0 / 3,
              1e-12);
}

TEST(CarTest, ThreeHundredMetresHoldTurnsAndAStop) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    const Extremes most = Measure(CarDrive(seed, 300));
    EXPECT_NEAR(most.length_m, 312, 10) << seed;
    EXPECT_GT(most.standing_s, 0.75) << seed;
    EXPECT_GT(most.turned_rad, DegToRad(115)) << seed;
  }
}

TEST(CarTest, TwoKilometresHoldEverythingWithinACarsLimits) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    const Extremes most = Measure(CarDrive(seed, 2000));
    EXPECT_GT(most.fastest, 18) << seed;
    EXPECT_LT(most.slowest, -2) << seed;
    EXPECT_GT(most.pitch_rad, DegToRad(1.5)) << seed;
    EXPECT_LT(most.hardest_m_per_s2, 5) << seed;
    EXPECT_LT(most.sideways, 0.1) << seed;
    std::set<Zone> zones;
    for (int station_m = 0; station_m < 2000; ++station_m)
      zones.insert(ZoneAt(seed, station_m));
    EXPECT_EQ(zones.size(), 4) << seed;
  }
}

TEST(CarTest, AShortDriveIsTheStartOfALongOne) {
  const Motion brief = CarDrive(4, 300);
  EXPECT_TRUE(
      brief.world_from_body(brief.duration_s)
          .isApprox(CarDrive(4, 2000).world_from_body(brief.duration_s)));
}

TEST(WalkTest, GoesHalfAMetreASecondAndBobsHalfAMetre) {
  const Motion walk = HandHeldWalk(1, 40);
  double lowest_m = 1e9;
  double highest_m = 0;
  for (int step = 0; step < 800; ++step) {
    const Eigen::Vector3d body_m =
        walk.world_from_body(step / 10.0).translation();
    const double height_m =
        body_m.z() - walk.terrain.HeightAt(body_m.head<2>());
    lowest_m = std::min(lowest_m, height_m);
    highest_m = std::max(highest_m, height_m);
  }
  EXPECT_NEAR(highest_m - lowest_m, 0.5, 0.01);
  EXPECT_NEAR(walk.world_from_body(80).translation().head<2>().norm(), 40, 0.5);
}

TEST(WorldTest, TheCarMeetsNothing) {
  for (uint64_t seed = 1; seed <= 3; ++seed) {
    EXPECT_GT(LeastClearance(World(CarDrive(seed, 2000), {.seed = seed})), 1);
  }
}

TEST(WorldTest, ARouteThatCrossesAndRepeatsItselfIsClear) {
  std::vector<Eigen::Vector3d> figure_of_eight;
  for (int step = 0; step < 1500; ++step) {
    const double angle_rad = step * 0.01;
    const double yaw_rad =
        std::atan2(std::cos(2 * angle_rad), std::cos(angle_rad));
    const double before_rad = step > 0 ? figure_of_eight.back().z() : 0;
    figure_of_eight.emplace_back(100 * std::sin(angle_rad),
                                 50 * std::sin(2 * angle_rad),
                                 before_rad + WrapAngle(yaw_rad - before_rad));
  }
  EXPECT_GT(LeastClearance(World(DriveAlong(1, figure_of_eight, 0.1))), 1);
}

TEST(WorldTest, MoversGoAtTheVelocityTheyReport) {
  const World world(CarDrive(1, 300));
  int num_movers = 0;
  for (const Solid& before : world.SolidsNear({50, 0}, 150, 5)) {
    if (before.velocity_m_per_s.isZero()) continue;
    for (const Solid& after : world.SolidsNear({50, 0}, 160, 5.05)) {
      if (after.texture != before.texture) continue;
      ++num_movers;
      const Eigen::Vector2f move_m =
          (after.centre_m - before.centre_m).head<2>().cast<float>();
      EXPECT_LT((move_m - 0.05F * before.velocity_m_per_s).norm(), 0.05);
    }
  }
  EXPECT_GE(num_movers, 3);
}

}  // namespace
}  // namespace odobench::simulator
