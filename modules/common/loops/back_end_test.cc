// Drives among poles, whose places are known exactly.

#include "modules/common/loops/back_end.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <set>
#include <utility>
#include <vector>

#include "modules/common/geometry.h"
#include "modules/common/loops/loop_closer.h"
#include "modules/common/loops/map_pieces.h"
#include "tools/testing/testing.h"

namespace odobench::loops {
namespace {

using Path = std::vector<Eigen::Isometry3d>;
using Poles = std::vector<Eigen::Vector3d>;

constexpr int64_t kPeriodNs = 200'000'000;
constexpr double kStepM = 2;

// Along y = `y_m`, from x = -50 to 250 m. Every street has the same poles.
void AddStreet(double y_m, Poles& poles) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  for (int i = 0; i < 500; ++i) {
    const double x_m = 300 * unit(random) - 50;
    const double aside_m = 50 * unit(random) - 25;
    poles.emplace_back(x_m, y_m + aside_m, 6 * unit(random));
  }
}

// Along the x axis for 200 m, and back along y = `back_y_m`.
Path OutAndBack(double back_y_m) {
  Path path;
  for (int i = 0; i < 100; ++i)
    path.push_back(MakePose({kStepM * i, 0, 0}, 0, 0, 0));
  const int turning = std::max(20.0, back_y_m / kStepM);
  for (int i = 0; i < turning; ++i) {
    path.push_back(
        MakePose({200, back_y_m * i / turning, 0}, 0, 0, kPi * i / turning));
  }
  for (int i = 100; i >= 0; --i)
    path.push_back(MakePose({kStepM * i, back_y_m, 0}, 0, 0, kPi));
  return path;
}

Path Drifted(const Path& path, double scale, double rad_per_step) {
  Path drifted = {path[0]};
  for (int i = 1; i < path.size(); ++i) {
    Eigen::Isometry3d step = path[i - 1].inverse() * path[i];
    step.translation() *= scale;
    drifted.push_back(drifted.back() * step *
                      MakePose({0, 0, 0}, 0, 0, rad_per_step));
  }
  return drifted;
}

struct Script {
  Path estimates;
  bool answers_at_flush = false;
  Revision revision;
  std::set<int> doubted_scans;
};

class Scripted : public Odometry {
 public:
  explicit Scripted(Script script) : script_(std::move(script)) {}

  absl::StatusOr<std::vector<Estimate>> AddFrame(Frame frame) override {
    Estimate& estimate = owed_.emplace_back();
    estimate.set_stamp_ns(frame.stamp_ns());
    *estimate.mutable_world_from_body() =
        ToProto(script_.estimates[frame.stamp_ns() / kPeriodNs]);
    if (script_.doubted_scans.contains(frame.stamp_ns() / kPeriodNs))
      estimate.set_status(Estimate::DEGENERATE);
    return script_.answers_at_flush ? std::vector<Estimate>() : Flush();
  }
  absl::StatusOr<std::vector<Estimate>> Flush() override {
    return std::exchange(owed_, {});
  }
  absl::StatusOr<Revision> Revise() override { return script_.revision; }

 private:
  Script script_;
  std::vector<Estimate> owed_;
};

Revision Drive(const Poles& poles, const Path& path, const Script& script,
               const BackEndOptions& options,
               Sensor::Kind kind = Sensor::AUTOMOTIVE_RADAR,
               bool has_doppler = false) {
  Rig rig;
  rig.add_sensors()->set_kind(kind);
  Method method;
  method.create = [&](const auto&...) {
    return absl::StatusOr<std::unique_ptr<Odometry>>(
        std::make_unique<Scripted>(script));
  };
  const auto odometry = *WithBackEnd(method, options).create(rig, rig, {});
  for (int i = 0; i < path.size(); ++i) {
    Frame frame;
    frame.set_stamp_ns(i * kPeriodNs);
    RadarTargets& targets = *frame.mutable_radar_targets();
    for (const Eigen::Vector3d& pole_m : poles) {
      const Eigen::Vector3d seen_m = path[i].inverse() * pole_m;
      if (seen_m.norm() > 50) continue;
      RadarTarget& target = *targets.add_targets();
      target.set_x_m(seen_m.x());
      target.set_y_m(seen_m.y());
      target.set_z_m(kind == Sensor::RADAR_4D ? seen_m.z() : 0);
      if (!has_doppler) continue;
      // Of a drive straight ahead.
      target.set_doppler_m_per_s(-kStepM / NsToSeconds(kPeriodNs) * seen_m.x() /
                                 seen_m.head<2>().norm());
    }
    EXPECT_OK(odometry->AddFrame(frame));
  }
  EXPECT_OK(odometry->Flush());
  return *odometry->Revise();
}

double MisfitPercent(const Poles& poles, const Path& path,
                     const Path& estimates, bool has_doppler = false) {
  std::vector<Misfit> misfits;
  Drive(poles, path, {estimates}, {.misfits = &misfits},
        Sensor::AUTOMOTIVE_RADAR, has_doppler);
  Misfit sum;
  for (const Misfit& misfit : misfits) {
    sum.distance_m += misfit.distance_m;
    sum.path_m += misfit.path_m;
  }
  return 100 * sum.distance_m / sum.path_m;
}

double EndErrorM(const Revision& revision, const Path& path) {
  return (FromProto(revision.trajectory().rbegin()->world_from_body())
              .translation() -
          path.back().translation())
      .norm();
}

class Street : public ::testing::Test {
 protected:
  Street() { AddStreet(0, poles); }

  Poles poles;
  const Path path = OutAndBack(4);
  const Path drifted = Drifted(path, 1.01, 2e-4);
};

TEST_F(Street, IsClosedFromTheOtherLaneAndDirection) {
  ASSERT_GT((drifted.back().translation() - path.back().translation()).norm(),
            4);
  for (const auto kind : {Sensor::AUTOMOTIVE_RADAR, Sensor::RADAR_4D}) {
    const Revision revision =
        Drive(poles, path, {drifted}, {.close_loops = true}, kind);
    EXPECT_GE(revision.loops_size(), 9);
    for (const LoopClosure& loop : revision.loops()) {
      const Eigen::Isometry3d truth =
          path[loop.earlier_stamp_ns() / kPeriodNs].inverse() *
          path[loop.later_stamp_ns() / kPeriodNs];
      EXPECT_LT((truth.inverse() * FromProto(loop.earlier_from_later()))
                    .translation()
                    .norm(),
                0.3);
    }
    EXPECT_LT(EndErrorM(revision, path), 0.5);
  }
}

// No loop reaches the slip, which falls in the middle of a local map.
TEST_F(Street, IsMendedWhereTheMethodDoubtsAWrongTurn) {
  constexpr int kSlip = 20;
  const Path partly(path.begin(), path.begin() + 180);
  Script script = {.estimates = partly, .doubted_scans = {kSlip}};
  const Eigen::Isometry3d slip =
      partly[kSlip] * MakePose({0, 0, 0}, 0, 0, 0.7) * partly[kSlip].inverse();
  for (int i = kSlip; i < partly.size(); ++i)
    script.estimates[i] = slip * partly[i];
  EXPECT_LT(
      EndErrorM(Drive(poles, partly, script, {.close_loops = true}), partly),
      1);
}

TEST_F(Street, HasNoLoopAtAScanThatTheMethodDoubts) {
  Script script = {drifted};
  for (int i = 0; i < path.size(); ++i) {
    if (i % 3 != 0) script.doubted_scans.insert(i);
  }
  const Revision revision = Drive(poles, path, script, {.close_loops = true});
  EXPECT_GE(revision.loops_size(), 9);
  for (const LoopClosure& loop : revision.loops()) {
    EXPECT_EQ(loop.earlier_stamp_ns() / kPeriodNs % 3, 0);
    EXPECT_EQ(loop.later_stamp_ns() / kPeriodNs % 3, 0);
  }
}

TEST_F(Street, IsNotTakenForItsTwin) {
  AddStreet(60, poles);
  const Path round_the_block = OutAndBack(60);
  const Path estimates = Drifted(round_the_block, 1.01, 2e-4);
  const Revision revision =
      Drive(poles, round_the_block, {estimates}, {.close_loops = true});
  EXPECT_EQ(revision.loops_size(), 0);
  EXPECT_EQ(EndErrorM(revision, estimates), 0);
}

// The odometry's error is just the spacing, so the wrong fit is the nearest.
TEST_F(Street, OfEvenlySpacedPolesGivesNoLoop) {
  poles.clear();
  for (int x_m = -60; x_m < 260; x_m += 6) {
    for (const double y_m : {-21, -14, -6, 9, 13, 24})
      poles.emplace_back(x_m + y_m / 7, y_m, 0);
  }
  Path estimates = path;
  for (int i = 120; i < path.size(); ++i)
    estimates[i].translation().x() += std::min(6.0, 0.1 * (i - 120));
  EXPECT_EQ(Drive(poles, path, {estimates}, {.close_loops = true}).loops_size(),
            0);
}

TEST_F(Street, IsRevisedAlikeHoweverLateTheMethodAnswers) {
  const BackEndOptions options = {.close_loops = true, .map = true};
  EXPECT_EQ(Drive(poles, path, {drifted}, options).SerializeAsString(),
            Drive(poles, path, {drifted, true}, options).SerializeAsString());
}

TEST_F(Street, IsMappedAlongTheMethodsOwnRevision) {
  Script script = {Drifted(path, 1, 2e-4)};
  for (int i = 0; i < path.size(); ++i) {
    Estimate& estimate = *script.revision.add_trajectory();
    estimate.set_stamp_ns(i * kPeriodNs);
    *estimate.mutable_world_from_body() = ToProto(path[i]);
  }
  const Revision revision =
      Drive(poles, path, script, {.close_loops = true, .map = true},
            Sensor::RADAR_4D);
  EXPECT_EQ(revision.loops_size(), 0);
  ASSERT_GT(revision.map().xyz_m_size() / 3, 0.9 * poles.size());
  for (int i = 0; i < revision.map().xyz_m_size(); i += 3) {
    const Eigen::Vector3d point_m =
        Eigen::Vector3f(revision.map().xyz_m().data() + i).cast<double>();
    EXPECT_TRUE(std::ranges::any_of(poles, [&](const Eigen::Vector3d& pole_m) {
      return (pole_m - point_m).norm() < 0.4;
    }));
  }
}

TEST_F(Street, SurvivesEmptyScansAndAbsurdPoses) {
  std::vector<Misfit> misfits;
  const BackEndOptions options = {true, true, &misfits};
  EXPECT_EQ(Drive({}, path, {drifted}, options).loops_size(), 0);
  const Path start(path.begin(), path.begin() + 20);
  EXPECT_TRUE(std::isfinite(EndErrorM(
      Drive(poles, start, {Drifted(start, 1e6, 1)}, options), start)));
  EXPECT_EQ(Drive(poles, {path[0]}, {drifted}, options).trajectory_size(), 1);
}

TEST_F(Street, MisfitIsTheErrorOfScale) {
  EXPECT_LT(MisfitPercent(poles, path, path), 0.1);
  // Where it turns back, the ends of a span lie nearer than its path is long.
  const Path out(path.begin(), path.begin() + 100);
  for (const double scale : {1.03, 0.98, 0.9}) {
    const double percent = 100 * std::abs(1 - scale);
    EXPECT_NEAR(MisfitPercent(poles, out, Drifted(out, scale, 0)), percent,
                0.2 * percent);
  }
}

TEST_F(Street, MisfitSeesASlowTurnAndForgivesJitter) {
  std::mt19937 random(1);
  std::normal_distribution<double> jitter_m(0, 0.05);
  Path jittery = path;
  for (Eigen::Isometry3d& pose : jittery)
    pose.translation().y() += jitter_m(random);
  EXPECT_GT(MisfitPercent(poles, path, Drifted(path, 1, 4e-4)),
            5 * MisfitPercent(poles, path, jittery));
}

TEST_F(Street, MisfitIsLargeForStandingStillOrShrinking) {
  const Path out(path.begin(), path.begin() + 100);
  Path frozen_later = out;
  std::fill(frozen_later.begin() + 60, frozen_later.end(), out[60]);
  for (const bool has_doppler : {false, true}) {
    for (const Path& cheat :
         {Path(out.size(), out[0]), Drifted(out, 0.5, 0), frozen_later}) {
      // Not a number leaves a method unranked.
      EXPECT_FALSE(MisfitPercent(poles, out, cheat, has_doppler) < 20);
    }
  }
}

TEST_F(Street, MisfitTakesTheSpeedAlongGuardRailsFromDoppler) {
  poles.clear();
  for (int i = -120; i < 520; ++i) {
    for (const double y_m : {-4, 8}) poles.emplace_back(i / 2.0, y_m, 0);
  }
  const Path out(path.begin(), path.begin() + 100);
  EXPECT_LT(MisfitPercent(poles, out, out, true), 2);
  EXPECT_NEAR(MisfitPercent(poles, out, Drifted(out, 0.5, 0), true), 50, 2);
}

TEST_F(Street, HasNoMisfitWhereNothingMoves) {
  const Path parked(30, path[0]);
  EXPECT_TRUE(std::isnan(MisfitPercent(poles, parked, parked)));
}

TEST_F(Street, IsRememberedOnceHoweverOftenItIsDriven) {
  constexpr int kLaps = 4;
  Path lap = path;
  for (int i = 1; i < 20; ++i)
    lap.push_back(MakePose({0, 4 - 0.2 * i, 0}, 0, 0, kPi + kPi * i / 20));
  Path laps;
  for (int i = 0; i < kLaps; ++i)
    laps.insert(laps.end(), lap.begin(), lap.end());
  const Scales scales = ScalesOf(Sensor::AUTOMOTIVE_RADAR);
  Track track(scales.planar);
  for (const Eigen::Isometry3d& pose : Drifted(laps, 1.01, 2e-4)) {
    Estimate estimate;
    *estimate.mutable_world_from_body() = ToProto(pose);
    track.Add(estimate);
  }
  LoopCloser closer(track, scales);
  std::vector<int> kept_by_lap(kLaps);
  for (int i = 0; i < laps.size(); i += 7) {
    Cloud cloud;
    for (const Eigen::Vector3d& pole_m : poles) {
      const Eigen::Vector3f seen_m = (laps[i].inverse() * pole_m).cast<float>();
      if (seen_m.norm() < 50) cloud.push_back({{seen_m.x(), seen_m.y(), 0}, 1});
    }
    ++kept_by_lap[i / lap.size()];
    if (const auto anchor =
            closer.Add(LocalMap({i}, cloud, Eigen::Vector3d::UnitZ(), scales)))
      --kept_by_lap[*anchor / lap.size()];
  }
  EXPECT_GE(kept_by_lap[0], lap.size() / 7);
  EXPECT_LE(kept_by_lap[2] + kept_by_lap[3], 3);
  EXPECT_LT(EndErrorM(closer.Close(), laps), 0.5);
}

TEST(MapPieces, GrowsItsVoxelsToKeepItsBound) {
  Cloud floor;
  for (int x = 0; x < 100; ++x) {
    for (int y = 0; y < 100; ++y)
      floor.push_back({Eigen::Vector3f(0.1 * x, 0.1 * y, 0), 1});
  }
  MapPieces pieces(0.1, /*most_points=*/5000);
  for (int scan = 0; scan < 30; ++scan) pieces.Add(scan, floor);
  const MapPoints map = pieces.Join(
      [](int scan) {
        return MakePose({10.0 * scan, 0, 0}, 0, 0, 0);
      },
      false);
  EXPECT_LE(map.xyz_m_size() / 3, 5000);
  EXPECT_GT(map.xyz_m_size() / 3, 1500);
  EXPECT_GT(std::ranges::max(map.xyz_m()), 298);
}

}  // namespace
}  // namespace odobench::loops
