#include <cmath>
#include <random>
#include <vector>

#include "Eigen/Eigenvalues"
#include "gtest/gtest.h"
#include "hwy/targets.h"
#include "modules/common/geometry.h"
#include "modules/lio/filter.h"
#include "modules/lio/plane_kernel.h"
#include "modules/lio/plane_map.h"
#include "modules/lio/step_covariance.h"
#include "modules/lio/sweep.h"
#include "modules/lio/sweep_path.h"
#include "modules/lio/test_walk.h"

namespace odobench::lio {
namespace {

using Eigen::Vector3d;

constexpr int64_t kMs = 1'000'000;

Vector3d Gaussian(std::mt19937& random) {
  std::normal_distribution<double> normal;
  return {normal(random), normal(random), normal(random)};
}

// The first 0.5 s of a walk without an IMU's errors.
struct ExactWalk {
  explicit ExactWalk(Span imu_gap = {})
      : walk{.duration_s = 0.5,
             .noise_rad_per_s = 1e-12,
             .noise_m_per_s2 = 1e-12,
             .bias_rad_per_s = Vector3d::Zero(),
             .bias_m_per_s2 = Vector3d::Zero(),
             .imu_gap = imu_gap} {
    for (const Frame& frame : recording.frames) imu.Add(frame.imu_samples());
  }

  Motion MotionAt(double time_s) const {
    const auto at = [&](double offset_s) -> Eigen::Isometry3d {
      return walk.path(time_s + offset_s) * body_from_imu;
    };
    return {{at(0), (at(1e-4).translation() - at(-1e-4).translation()) / 2e-4}};
  }

  Walk walk;
  Recording recording = Record(walk);
  Eigen::Isometry3d body_from_imu =
      FromProto(recording.rig.sensors(1).body_from_sensor());
  inertial::ImuBuffer imu{recording.rig.sensors(1)};
};

TEST(FitShapes, MatchesAnEigenSolverAtEveryVectorWidth) {
  std::mt19937 random(1);
  MomentsBatch batch = {};
  std::vector<Eigen::Matrix3d> covariances;
  for (int i = 0; i < kBatchSize; ++i) {
    const Eigen::Matrix3d axes = RotationExp(Gaussian(random));
    covariances.emplace_back(
        axes * Vector3d(3e-4 * i, 0.1 + 3e-3 * i, 0.3).asDiagonal() *
        axes.transpose());
    const Vector3d mean = 0.3 * Gaussian(random);
    const Eigen::Matrix3d sums =
        20 * (covariances[i] + mean * mean.transpose());
    batch.count[i] = 20;
    for (int axis = 0; axis < 3; ++axis) {
      batch.first[axis][i] = 20 * mean[axis];
      batch.squares[axis][i] = sums(axis, axis);
      batch.products[axis][i] = sums(axis, (axis + 1) % 3);
    }
  }
  const ShapeBatch shapes = FitShapes(batch);
  for (int i = 0; i < kBatchSize; ++i) {
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> exact(covariances[i]);
    const Vector3d normal(shapes.normal[0][i], shapes.normal[1][i],
                          shapes.normal[2][i]);
    EXPECT_LT(normal.cross(exact.eigenvectors().col(0)).norm(), 1e-4);
    EXPECT_NEAR(normal.norm(), 1, 1e-5);
    EXPECT_NEAR(shapes.thickness[i], exact.eigenvalues()[0], 1e-5);
    EXPECT_NEAR(shapes.extent[i], exact.eigenvalues()[1], 1e-4);
  }
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_EQ(FitShapes(batch).normal, shapes.normal);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(PlaneMap, FindsAnyPlaneFarFromTheWorldsOrigin) {
  for (int seed = 0; seed < 10; ++seed) {
    std::mt19937 random(seed);
    const Vector3d origin_m = 1e5 * Gaussian(random);
    const Eigen::Matrix3d axes = RotationExp(Gaussian(random));
    const auto scatter = [&](int count, const Vector3d& sigmas_m) {
      std::vector<Offset> offsets_m(count);
      for (Offset& offset_m : offsets_m) {
        offset_m = ToFloat4(
            (axes * sigmas_m.cwiseProduct(Gaussian(random))).cast<float>());
      }
      return offsets_m;
    };
    PlaneMap map(100000);
    map.Add(origin_m, scatter(5000, {1, 1, 0}));
    const Vector3d above_m = 0.05 * axes.col(2);
    const std::vector<Offset> asked_m = scatter(100, {0.4, 0.4, 0});
    const std::vector<Plane> planes = map.PlanesAt(origin_m + above_m, asked_m);
    for (size_t i = 0; i < planes.size(); ++i) {
      ASSERT_TRUE(planes[i].exists());
      const double distance_m =
          planes[i].distance_m + Dot(planes[i].normal, asked_m[i]);
      EXPECT_LT(
          (distance_m * ToVector(planes[i].normal).cast<double>() - above_m)
              .norm(),
          1e-3);
    }
    for (const Vector3d& no_plane : {Vector3d(1, 0, 0), Vector3d(.3, .3, .3)}) {
      map.Clear();
      map.Add(origin_m, scatter(20000, no_plane));
      EXPECT_FALSE(map.PlanesAt(origin_m, std::vector{Offset{}})[0].exists());
    }
  }
}

TEST(PlaneMap, ForgetsWhatWasSeenLongestAgo) {
  std::vector<Offset> wall_m(100);
  for (size_t i = 0; i < wall_m.size(); ++i) wall_m[i] = Offset{0, 3, 0.1F * i};
  PlaneMap map(3000);
  for (int step = 0; step < 5000; ++step) {
    map.Add({0.1 * step, 0, 0}, wall_m);
    ASSERT_LE(map.num_voxels(), 3000);
    // The start stays in sight all the way.
    if (step > 0) map.Add({0.1 * (step % 10), 0, 0}, wall_m);
  }
  const auto has_wall_at = [&](double x_m) {
    return map.PlanesAt({x_m, 0, 0}, std::vector{wall_m[50]})[0].exists();
  };
  EXPECT_TRUE(has_wall_at(0.5));
  EXPECT_FALSE(has_wall_at(250));
  EXPECT_TRUE(has_wall_at(499.5));
}

TEST(SweepPath, PutsEverySampledPointOnASurface) {
  const ExactWalk exact;
  const Sensor& lidar = exact.recording.rig.sensors(0);
  const LioOptions options;
  const Sweep sweep = SweepSampler(lidar,
                                   exact.body_from_imu.inverse() *
                                       FromProto(lidar.body_from_sensor()),
                                   options)
                          .Sample(exact.recording.frames[5]);
  EXPECT_NEAR(sweep.points.size(), options.map_points(), 500);
  EXPECT_NEAR(sweep.keypoints.size(), options.keypoints(), 20);
  const Motion motion = exact.MotionAt(NsToSeconds(sweep.stamp_ns));
  const SweepPath path({exact.imu, sweep.stamp_ns, sweep.half_span_s}, motion);
  for (const Offset offset_m : path.Place(sweep.keypoints)) {
    ASSERT_LT(cloud::DistanceToSurface(
                  exact.walk.world, motion.state.world_from_imu.translation() +
                                        ToVector(offset_m).cast<double>()),
              0.09);
  }
}

// With a unit variance in one entry and none in the others, that entry's column
// of the predicted covariance is its column of the transition.
TEST(Predict, KnowsWhatALagAMountingAndAGuessedRateDo) {
  for (const int entry :
       {kLag, kRate, kRate + 2, kMounting, kMounting + 1, kMounting + 2}) {
    const ExactWalk exact(entry >= kLag ? Span() : Span{0, 1});
    Belief belief = {exact.MotionAt(0.1)};
    belief.covariance(entry, entry) = 1;
    const auto predict = [&](double change) {
      Belief moved = belief;
      moved.mean = belief.mean.Plus(change * Vector::Unit(entry));
      const int64_t lag_ns = SecondsToNs(moved.mean.lag_s);
      return Predict(moved, exact.imu, 100 * kMs + lag_ns, 300 * kMs + lag_ns,
                     {.rate_walk_rad2_per_s3 = 0})
          .belief;
    };
    const Vector expected =
        predict(1e-3).mean.Minus(predict(-1e-3).mean) / 2e-3;
    const Vector found = predict(0).covariance.col(entry);
    EXPECT_LT((found - expected).head<9>().norm(),
              0.03 * expected.head<9>().norm())
        << entry;
  }
}

TEST(CovarianceOf, CoversACorrectionThatThePredictionDoesNotExplain) {
  const auto forward_sigma_m = [](double correction_m) {
    const Belief previous;
    Prediction prediction = {
        .belief = {.covariance = 1e-6 * Matrix::Identity()}};
    prediction.with_previous.setZero();
    Registration fit = {.posterior = prediction.belief, .inliers = 1000};
    fit.posterior.mean.state.world_from_imu.translation().x() = correction_m;
    return std::sqrt(CovarianceOf({previous, prediction, fit, 1, 0, 10},
                                  Eigen::Isometry3d::Identity())
                         .matrix(0));
  };
  EXPECT_NEAR(forward_sigma_m(0.002), 0.001, 1e-9);
  EXPECT_NEAR(forward_sigma_m(0.3), 0.3 / std::sqrt(3), 1e-3);
}

}  // namespace
}  // namespace odobench::lio
