#include <algorithm>
#include <cmath>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "modules/api/registry.h"
#include "modules/common/cloud/box_world.h"
#include "modules/common/geometry.h"
#include "tools/testing/testing.h"

namespace odobench::ct_lidar {
namespace {

// Sweeps of a path that starts at the origin.
struct Drive {
  Drive(const cloud::BoxWorld& world, const Sensor& lidar,
        cloud::BodyPath body_path, int sweeps)
      : path(std::move(body_path)) {
    *rig.add_sensors() = lidar;
    for (int i = 0; i < sweeps; ++i) {
      frames.push_back(
          cloud::RenderSweep(world, lidar, path, i / lidar.rate_hz()));
    }
  }

  std::vector<Estimate> Run(const OptionValues& options = {},
                            int threads = 1) const {
    const auto odometry =
        CreateOdometry("ct-lidar", rig, options, {.threads = threads}).value();
    std::vector<Estimate> estimates;
    const auto keep = [&](const std::vector<Estimate>& ready) {
      estimates.insert(estimates.end(), ready.begin(), ready.end());
    };
    for (const Frame& frame : frames) keep(odometry->AddFrame(frame).value());
    keep(odometry->Flush().value());
    return estimates;
  }

  Eigen::Isometry3d ErrorOf(const Estimate& estimate) const {
    return path(NsToSeconds(estimate.stamp_ns())).inverse() *
           FromProto(estimate.world_from_body());
  }

  void ExpectTracked(const Estimate& estimate) const {
    EXPECT_EQ(estimate.status(), Estimate::TRACKED);
    EXPECT_LT(ErrorOf(estimate).translation().norm(), 0.04);
    EXPECT_LT(RadToDeg(RotationLog(ErrorOf(estimate).linear()).norm()), 0.1);
  }

  cloud::BodyPath path;
  Rig rig;
  std::vector<Frame> frames;
};

cloud::BodyPath Steady(double speed_m_per_s, double yaw_rad_per_s = 0) {
  return [=](double time_s) {
    return FromPlane(
        PlanarExp(Eigen::Vector3d(speed_m_per_s, 0, yaw_rad_per_s) * time_s));
  };
}

TEST(CtLidarTest, StartsAtSpeedWithAnyNumberOfBeams) {
  for (const auto& [beams, speed_m_per_s] :
       {std::pair(16, 33), {32, -12}, {64, 0}}) {
    SCOPED_TRACE(beams);
    const Drive drive(cloud::Street(), cloud::SpinningLidar(beams),
                      Steady(speed_m_per_s, 0.2), 4);
    for (const Estimate& estimate : drive.Run()) drive.ExpectTracked(estimate);
  }
}

TEST(CtLidarTest, SolvesForTheMotionWithinASweep) {
  // Straight at first, then into a sharp turn.
  const auto swerve = [](double time_s) {
    return MakePose({10 * time_s, 0, 0}, 0, 0,
                    0.8 * std::pow(std::max(time_s - 0.2, 0.0), 2));
  };
  const Drive drive(cloud::Street(), cloud::SpinningLidar(32), swerve, 10);
  const Estimate timed = drive.Run().back();
  drive.ExpectTracked(timed);
  EXPECT_GT(drive.ErrorOf(drive.Run({{"deskew", "false"}}).back())
                .translation()
                .norm(),
            2 * drive.ErrorOf(timed).translation().norm());
}

TEST(CtLidarTest, FollowsANoddingScanner) {
  Sensor lidar = cloud::SpinningLidar(40);
  lidar.set_rate_hz(1);
  lidar.mutable_lidar()->set_pattern(LidarDescription::NODDING);
  const Drive drive(cloud::Street(), lidar, Steady(0.5, 0.03), 8);
  EXPECT_LT(drive.ErrorOf(drive.Run().back()).translation().norm(), 0.15);
}

// Its end wall gives the speed, and falls out of range after a second.
cloud::BoxWorld DeadEnd() {
  cloud::BoxWorld world = cloud::Corridor();
  world.emplace_back(Eigen::Vector3d(-16, -7, 0), Eigen::Vector3d(-15, 6, 6));
  return world;
}

Sensor ShortRangeLidar() {
  Sensor lidar = cloud::SpinningLidar(32);
  lidar.mutable_lidar()->set_max_range_m(25);
  return lidar;
}

TEST(CtLidarTest, CarriesItsSpeedThroughACorridorAndSaysSo) {
  const Drive drive(DeadEnd(), ShortRangeLidar(), Steady(10), 20);
  const std::vector<Estimate> estimates = drive.Run();
  drive.ExpectTracked(estimates[5]);
  EXPECT_EQ(estimates.back().status(), Estimate::DEGENERATE);
  EXPECT_LT(drive.ErrorOf(estimates.back()).translation().norm(), 0.3);
  const auto& variances = estimates.back().step_covariance().matrix();
  EXPECT_GT(variances[0], 100 * variances[7]);
}

TEST(CtLidarTest, TakesNoSpeedFromScanLinesThatPitchingMoves) {
  const auto pitching = [](double time_s) {
    return MakePose({8 * time_s, 0, 0}, 0, DegToRad(0.5) * std::sin(6 * time_s),
                    0);
  };
  const Drive drive(DeadEnd(), ShortRangeLidar(), pitching, 45);
  EXPECT_LT(drive.ErrorOf(drive.Run().back()).translation().norm(), 1);
}

// With boxes on its walls that are too small for a plane.
cloud::BoxWorld FittedDeadEnd() {
  cloud::BoxWorld world = DeadEnd();
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit(0, 1);
  for (double x_m = 0; x_m < 90; x_m += 1 + 3 * unit(random)) {
    const Eigen::Vector3d corner_m(x_m, unit(random) < 0.5 ? 4.7 : -6,
                                   0.5 + 2 * unit(random));
    world.emplace_back(corner_m, corner_m + Eigen::Vector3d(0.5, 0.3, 0.4));
  }
  return world;
}

TEST(CtLidarTest, FollowsAChangeOfSpeedByFittingsThatFaceNoWay) {
  const auto speeding_up = [](double time_s) {
    return MakePose(
        {10 * time_s + std::pow(std::max(time_s - 1.2, 0.0), 2), 0, 0}, 0, 0,
        0);
  };
  const Drive drive(FittedDeadEnd(), ShortRangeLidar(), speeding_up, 45);
  const auto error_m = [&](const OptionValues& options) {
    return drive.ErrorOf(drive.Run(options).back()).translation().norm();
  };
  EXPECT_GT(error_m({{"gauge_slide", "false"}}), 8);
  EXPECT_LT(error_m({}), 1);
}

TEST(CtLidarTest, StopsInACorridorWhileSomethingPasses) {
  const auto braking = [](double time_s) {
    const double moving_s = std::min(time_s, 5.2);
    const double braking_s = std::max(moving_s - 1.2, 0.0);
    return MakePose({10 * moving_s - 1.25 * braking_s * braking_s, 0, 0}, 0, 0,
                    0);
  };
  Drive drive(FittedDeadEnd(), ShortRangeLidar(), braking, 55);
  for (int sweep = 55; sweep < 90; ++sweep) {
    cloud::BoxWorld world = FittedDeadEnd();
    for (int i = 0; i < 8; ++i) {
      const Eigen::Vector3d corner_m(0.3 * sweep + 0.4 * i * i, 2, 0.5 + i % 3);
      world.emplace_back(corner_m, corner_m + Eigen::Vector3d(0.5, 0.3, 0.4));
    }
    drive.frames.push_back(
        cloud::RenderSweep(world, ShortRangeLidar(), braking, sweep / 10.0));
  }
  EXPECT_LT(drive.ErrorOf(drive.Run().back()).translation().norm(), 1);
}

TEST(CtLidarTest, ResumesAfterEmptySweepsAndAGap) {
  Drive drive(
      cloud::Street(), cloud::SpinningLidar(32),
      [](double time_s) {
        return MakePose({(12 - 2 * time_s) * time_s, 0, 0}, 0, 0, 0);
      },
      13);
  drive.frames[3].mutable_point_cloud()->Clear();
  drive.frames.erase(drive.frames.begin() + 4, drive.frames.begin() + 11);
  const std::vector<Estimate> estimates = drive.Run();
  EXPECT_EQ(estimates[3].status(), Estimate::PREDICTED);
  drive.ExpectTracked(estimates[4]);
  drive.ExpectTracked(estimates[5]);
}

TEST(CtLidarTest, NeitherRingsNorThreadsChangeAnEstimate) {
  Drive drive(cloud::Street(), cloud::SpinningLidar(16), Steady(8, 0.1), 4);
  const std::string expected = drive.Run().back().DebugString();
  for (Frame& frame : drive.frames) {
    for (uint32_t& ring : *frame.mutable_point_cloud()->mutable_ring())
      ring = 0;
  }
  EXPECT_EQ(drive.Run({}, /*threads=*/2).back().DebugString(), expected);
}

}  // namespace
}  // namespace odobench::ct_lidar
