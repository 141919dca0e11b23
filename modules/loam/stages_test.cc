#include <cmath>
#include <random>
#include <vector>

#include "modules/common/geometry.h"
#include "modules/loam/feature_map.h"
#include "modules/loam/imu_track.h"
#include "modules/loam/linear_motion.h"
#include "modules/loam/motion_estimation.h"
#include "modules/loam/orientation_filter.h"
#include "modules/loam/step_model.h"
#include "modules/loam/sweep_target.h"
#include "tools/testing/testing.h"

namespace odobench::loam {
namespace {

using Eigen::Isometry3d;
using Eigen::Vector3d;

Motion SomeMotion() { return Motion{{0.4, -0.1, 0.05, 0.01, -0.02, 0.03}}; }

TEST(PartialMotion, AgreesWithRodriguesAndFiniteDifferences) {
  const Vector3d point_m(20, -7, 3);
  const Vector3d normal = Vector3d(1, 2, -2) / 3;
  for (const double scale : {0.0, 1.0, 1.8, 30.0}) {
    const Motion motion = scale * SomeMotion();
    const PartialMotion partial(motion, 0.7);
    const Vector3d moved_m = partial.Move(point_m);
    EXPECT_LT((moved_m - RotationExp(0.7 * motion.tail<3>()) * point_m -
               0.7 * motion.head<3>())
                  .norm(),
              1e-8);
    for (int i = 0; i < 6; ++i) {
      const Motion nudge = 1e-6 * Motion::Unit(i);
      const Vector3d change_m =
          PartialMotion(motion + nudge, 0.7).Move(point_m) -
          PartialMotion(motion - nudge, 0.7).Move(point_m);
      EXPECT_NEAR(partial.Derivative(moved_m, normal)[i],
                  normal.dot(change_m) / 2e-6, 1e-6);
    }
  }
}

RingCloud Rings(const std::vector<std::vector<Eigen::Vector3f>>& rings) {
  RingCloud cloud;
  for (const auto& ring : rings) {
    for (const Eigen::Vector3f& point_m : ring)
      cloud.points.push_back({point_m});
    cloud.ring_starts.push_back(cloud.points.size());
  }
  return cloud;
}

double Distance(const Match& match, const Vector3d& point_m) {
  return std::hypot(match.normals[0].dot(point_m - match.point_m),
                    match.normals[1].dot(point_m - match.point_m));
}

TEST(SweepTarget, TakesLinesAndPlanesAcrossRings) {
  OdometryOptions options;
  options.set_max_patch_twist_deg(6);
  const SweepTarget target(
      {.edges =
           Rings({{{5, 0, 0}, {5, 0.2, 0}}, {{5, 0, 1}}, {}, {}, {{9, 9, 0}}}),
       .planes = Rings({{{5, 0, 0}, {5, 0.2, 0}, {5, 0.4, 0}},
                        {{5, 0, 1}, {5, 0.2, 1}},
                        {},
                        {},
                        {{5, 4, 3}, {5, 4.2, 3}},
                        {{4, 4, 4}, {4.2, 4, 4}}})},
      options);
  const Vector3d point_m(5.3, -0.4, 0.1);
  EXPECT_NEAR(Distance(target.FindLine(point_m), point_m), 0.5, 1e-6);
  EXPECT_NEAR(Distance(target.FindPlane(point_m), point_m), 0.3, 1e-6);
  EXPECT_EQ(target.FindLine({9, 9, 0}).num_normals, 0);
  // Two rings that lie in no one plane.
  EXPECT_EQ(target.FindPlane({5, 4, 3}).num_normals, 0);
  EXPECT_EQ(target.FindPlane({50, 0, 0}).num_normals, 0);
  EXPECT_EQ(SweepTarget({}, {}).FindLine(point_m).num_normals, 0);
}

// A map whose edge and planar points both fill a box.
FeatureMap MapOfBox(const Eigen::Vector3i& size_dm) {
  DenseFeatures features;
  for (int x = 0; x <= size_dm.x(); ++x) {
    for (int y = 0; y <= size_dm.y(); ++y) {
      for (int z = 0; z <= size_dm.z(); ++z) {
        features.edges.points.push_back({0.1F * Eigen::Vector3f(x, y, z)});
      }
    }
  }
  features.planes = features.edges;
  FeatureMap map({});
  map.Add(features, Isometry3d::Identity());
  return map;
}

TEST(FeatureMap, TellsLinesPlanesAndClutterApart) {
  const Vector3d point_m(1.5, 0.12, 0.16);
  const FeatureMap line = MapOfBox({30, 0, 0});
  EXPECT_NEAR(Distance(line.FindLine(point_m), point_m), 0.2, 1e-5);
  EXPECT_EQ(line.FindPlane(point_m).num_normals, 0);
  const FeatureMap plane = MapOfBox({30, 30, 0});
  EXPECT_NEAR(Distance(plane.FindPlane(point_m), point_m), 0.16, 1e-5);
  EXPECT_EQ(plane.FindLine(point_m).num_normals, 0);
  const FeatureMap clutter = MapOfBox({30, 30, 30});
  EXPECT_EQ(clutter.FindLine(point_m).num_normals, 0);
  EXPECT_EQ(clutter.FindPlane(point_m).num_normals, 0);
}

// The walls of a cube with sides of 20 m.
class Room : public MatchTarget {
 public:
  Match FindLine(const Vector3d&) const override { return {}; }
  Match FindPlane(const Vector3d& point_m) const override {
    int axis = 0;
    point_m.cwiseAbs().maxCoeff(&axis);
    const Vector3d normal =
        std::copysign(1, point_m[axis]) * Vector3d::Unit(axis);
    return Match::Plane(10 * normal, normal);
  }
};

// Sees the walls from `first_axis` on while moving. Every fifth point is off.
MotionFit FitInRoom(int first_axis, int count) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-8, 8);
  std::vector<Query> queries;
  for (int i = 0; i < count; ++i) {
    Vector3d point_m{uniform(random), uniform(random), uniform(random)};
    point_m[first_axis + i % (3 - first_axis)] = i % 5 == 0 ? 9.6 : 10;
    const double fraction = 1.0 * i / count;
    queries.push_back(
        {PartialMotion(SomeMotion(), fraction).start_from_lidar().inverse() *
             point_m,
         fraction});
  }
  const Room room;
  return EstimateMotion({.queries = queries,
                         .target = &room,
                         .prediction = 0.1 * Motion::UnitX(),
                         .first_cutoff_m = 1,
                         .last_cutoff_m = 0.05,
                         .min_information = 1},
                        Motion::Zero(), {});
}

TEST(EstimateMotion, FindsTheMotionWithinASweepDespiteOutliers) {
  const MotionFit fit = FitInRoom(0, 600);
  EXPECT_EQ(fit.status, Estimate::TRACKED);
  EXPECT_LT((fit.motion - SomeMotion()).norm(), 1e-4);
}

TEST(EstimateMotion, KeepsThePredictionWhereMatchesSayNothing) {
  const MotionFit tunnel = FitInRoom(1, 600);
  EXPECT_EQ(tunnel.status, Estimate::DEGENERATE);
  EXPECT_NEAR(tunnel.motion.x(), 0.1, 1e-6);
  EXPECT_LT((tunnel.motion - SomeMotion()).tail<5>().norm(), 1e-4);
  const MotionFit few = FitInRoom(0, 10);
  EXPECT_EQ(few.status, Estimate::PREDICTED);
  EXPECT_EQ(few.motion, 0.1 * Motion::UnitX());
}

TEST(OrientationFilter, FindsTheTiltAndTheBiasThatGravityReveals) {
  const Vector3d up = Vector3d(2, -1, -2) / 3;
  const Vector3d bias_rad_per_s = 0.003 * up.unitOrthogonal();
  OrientationFilter filter({}, kGravityMPerS2 * up + Vector3d(1, 1, 0));
  for (int i = 0; i < 3000; ++i)
    filter.Update(0.1, bias_rad_per_s, kGravityMPerS2 * up);
  EXPECT_LT((filter.level_from_imu() * up - Vector3d::UnitZ()).norm(), 5e-3);
  EXPECT_LT((filter.bias_rad_per_s() - bias_rad_per_s).norm(), 3e-4);
}

// An IMU that bobs and rolls to and fro.
Isometry3d WorldFromImu(double time_s) {
  return MakePose({0.5 * time_s, 0, 0.2 * std::sin(3 * time_s)},
                  0.3 * std::sin(2 * time_s), 0, 0);
}

ImuSamples Readings(double from_s, double to_s, double rate_hz) {
  ImuSamples samples;
  for (int i = from_s * rate_hz; i <= to_s * rate_hz; ++i) {
    const double time_s = i / rate_hz;
    ImuSample& sample = *samples.add_samples();
    sample.set_stamp_ns(SecondsToNs(time_s));
    sample.mutable_angular_velocity_rad_per_s()->set_x(0.6 *
                                                       std::cos(2 * time_s));
    const Vector3d force = WorldFromImu(time_s).linear().row(2) *
                           (kGravityMPerS2 - 1.8 * std::sin(3 * time_s));
    sample.mutable_specific_force_m_per_s2()->set_y(force.y());
    sample.mutable_specific_force_m_per_s2()->set_z(force.z());
  }
  return samples;
}

TEST(StepModel, FollowsANonLinearPathWithASlowOrAFastImu) {
  const Isometry3d imu_from_lidar = MakePose({0.3, 0.5, -0.2}, kPi, 0, 1);
  const auto truth = [&](double time_s) {
    return (WorldFromImu(2) * imu_from_lidar).inverse() *
           WorldFromImu(2 + time_s) * imu_from_lidar;
  };
  const auto velocity = [&](double time_s) {
    Velocity result = Velocity::Zero();
    result.head<3>() =
        (truth(time_s).inverse() * truth(time_s + 1e-6)).translation() / 1e-6;
    return result;
  };
  for (const double rate_hz : {10, 200}) {
    ImuTrack imu({}, imu_from_lidar);
    ASSERT_OK(imu.Add(Readings(0, 4, rate_hz)));
    imu.ForgetBefore(SecondsToNs(1.5));
    const StepModel step(SecondsToNs(2), SecondsToNs(3), &imu);
    const Motion motion = step.Predict(velocity(0));
    for (const double time_s : {0.23, 0.55, 1.0}) {
      EXPECT_LT((step.StartFromLidar(motion, time_s).matrix() -
                 truth(time_s).matrix())
                    .norm(),
                0.1 / rate_hz);
    }
    EXPECT_LT((step.EndVelocity(motion) - velocity(1)).head<3>().norm(),
              0.2 / rate_hz);
    EXPECT_LT(step.RotationByFilter().norm(), 1e-3);
  }
}

TEST(StepModel, CoastsAlongAnArcWithoutAnImu) {
  const Velocity velocity{{10, 0, 0, 0, 0, 0.5}};
  const StepModel step(0, SecondsToNs(2), nullptr);
  const Motion motion = step.Predict(velocity);
  EXPECT_TRUE(step.StartFromLidar(motion, 2).isApprox(
      FromPlane(PlanarExp({20, 0, 1}))));
  EXPECT_TRUE(step.EndVelocity(motion).isApprox(velocity));
}

TEST(ImuTrack, KnowsItsGapsAndRefusesDisorder) {
  ImuTrack imu({}, Isometry3d::Identity());
  const auto covers = [&](double from_s, double to_s) {
    return imu.Covers(SecondsToNs(from_s), SecondsToNs(to_s));
  };
  EXPECT_FALSE(covers(1, 2));
  ASSERT_OK(imu.Add(Readings(1, 2, 10)));
  ASSERT_OK(imu.Add(Readings(3, 4, 10)));
  EXPECT_TRUE(covers(0.9, 1.9));
  EXPECT_TRUE(covers(3, 4.1));
  EXPECT_FALSE(covers(0.5, 1.5));
  EXPECT_FALSE(covers(1.5, 3.5));
  EXPECT_FALSE(covers(3.5, 4.5));
  EXPECT_THAT(ErrorOf(imu.Add(Readings(4, 5, 10))),
              testing::HasSubstr("is not after the previous one"));
}

}  // namespace
}  // namespace odobench::loam
