#include <cmath>
#include <vector>

#include "hwy/targets.h"
#include "modules/common/geometry.h"
#include "modules/common/radar_targets/test_scene.h"
#include "modules/gmm_ego_motion/doppler.h"
#include "modules/gmm_ego_motion/mixture.h"
#include "modules/gmm_ego_motion/solver.h"
#include "tools/testing/testing.h"

namespace odobench::gmm {
namespace {

using Eigen::Matrix2d;
using Eigen::Matrix3d;
using Eigen::Vector2d;
using Eigen::Vector3d;
using radar_targets::PoseOfStep;
using radar_targets::Scan;
using radar_targets::Target;

const Sensor kRadar = radar_targets::TestRadar("radar", 3.4, -0.7, 0.4);

// Central differences of a function from steps to three numbers.
Matrix3d Differentiate(const std::function<Vector3d(const Vector3d&)>& function,
                       const Vector3d& step) {
  Matrix3d jacobian;
  for (int axis = 0; axis < 3; ++axis) {
    const Vector3d nudge = 1e-6 * Vector3d::Unit(axis);
    jacobian.col(axis) =
        (function(step + nudge) - function(step - nudge)) / 2e-6;
  }
  return jacobian;
}

// Eq. 3 and the Max-Sum-Mixture residual as published, in double precision.
struct PlainMixture {
  double cost = 0;
  Vector3d residual;
};

PlainMixture EvaluatePlainly(const std::vector<Component>& components,
                             const Target& target, const Vector3d& step,
                             double covariance_yaw_rad) {
  const Vector2d point = PoseOfStep(step) * target.position_m;
  const Matrix2d turn = Eigen::Rotation2Dd(covariance_yaw_rad).matrix();
  double sum = 0;
  double largest = 0;
  Vector2d whitened = Vector2d::Zero();
  for (const Component& component : components) {
    const Matrix2d covariance = component.covariance_m2 +
                                turn * target.covariance_m2 * turn.transpose();
    const Matrix2d root = covariance.inverse().llt().matrixU();
    const Vector2d z = root * (point - component.mean_m);
    const double term =
        component.weight * root.determinant() * std::exp(-z.squaredNorm() / 2);
    sum += term;
    if (term > largest) std::tie(largest, whitened) = std::pair(term, z);
  }
  const double last =
      std::sqrt(-2 * std::log(sum / largest / (components.size() + 10)));
  return {-std::log(sum), {whitened.x(), whitened.y(), last}};
}

TEST(OutlierCone, HasTheAuthorsSixComponents) {
  const std::vector<Component> cone = OutlierCone({});
  const std::vector<double> ranges_m = {1.667, 3, 5.4, 9.72, 17.496, 31.493};
  ASSERT_EQ(cone.size(), ranges_m.size());
  double weight = 0;
  for (size_t k = 0; k < cone.size(); ++k) {
    EXPECT_NEAR(cone[k].mean_m.x(), ranges_m[k], 1e-3);
    EXPECT_NEAR(std::sqrt(cone[k].covariance_m2(0, 0)), 1.4 * ranges_m[k], .01);
    EXPECT_NEAR(std::sqrt(cone[k].covariance_m2(1, 1)), 2.094 * ranges_m[k],
                .02);
    weight += cone[k].weight;
  }
  EXPECT_NEAR(weight, 0.5, 1e-12);
  EXPECT_NEAR(cone[1].weight / cone[0].weight, 1.8 * 1.8, 1e-9);
}

void ExpectPlainCost(const std::vector<Component>& components,
                     const Target& target, const Vector3d& step) {
  const Cost cost =
      Mixture(components).PositionCost(target, PoseOfStep(step), 1);
  EXPECT_NEAR(cost.value,
              EvaluatePlainly(components, target, step, step.z()).cost, 2e-4);
  const Matrix3d slopes = Differentiate(
      [&](const Vector3d& at) -> Vector3d {
        return {EvaluatePlainly(components, target, at, at.z()).cost, 0, 0};
      },
      step);
  EXPECT_LT((cost.gradient - slopes.row(0).transpose()).norm(),
            1e-3 * (1 + slopes.norm()));
  const Matrix3d jacobian = Differentiate(
      [&](const Vector3d& at) {
        return EvaluatePlainly(components, target, at, step.z()).residual;
      },
      step);
  EXPECT_TRUE(cost.hessian.isApprox(jacobian.transpose() * jacobian, 1e-3));
}

TEST(Mixture, MatchesThePlainFormulasOnEveryInstructionSet) {
  radar_targets::TestScene scene;
  const Scan previous = scene.ObserveTargets(kRadar, {8, 0, 0.5}, 0);
  const Scan current = scene.ObserveTargets(kRadar, {8, 0, 0.5}, 100'000'000);
  const std::vector<Component> components = ScanComponents(previous, {});
  for (const int64_t instruction_set : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(instruction_set);
    for (const Target& target : current) {
      ExpectPlainCost(components, target, {0.5, 0.1, 0.04});
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Mixture, DoesNotUnderflowFarFromEveryComponent) {
  Mixture mixture({{1, {0, 0}, Matrix2d::Identity() / 2}});
  const Target target = {{100, 0}, Matrix2d::Identity() / 2};
  const Cost cost = mixture.PositionCost(target, PoseOfStep({0, 0, 0}), 1);
  EXPECT_NEAR(cost.value, 5000, 1e-2);
  EXPECT_NEAR(cost.gradient.x(), 100, 1e-3);
}

TEST(Doppler, VanishesAtTheTrueStepOfAnOffsetSensor) {
  const Vector3d velocity(8, 0.3, 0.5);
  const Scan scan =
      radar_targets::TestScene(0).ObserveTargets(kRadar, velocity, 0);
  for (const Target& target : scan) {
    EXPECT_LT(DopplerCost(target, {scan, scan, 0.1, {3.4, -0.7}},
                          velocity * 0.1, 1, {})
                  .value,
              1e-6);
  }
}

TEST(Doppler, GradientMatchesFiniteDifferences) {
  const Scan scan = {
      {.ray = {0.6, 0.8}, .doppler_m_per_s = -5, .sigma_doppler_m_per_s = 0.3}};
  const auto cost_at = [&](const Vector3d& step) {
    return DopplerCost(scan[0], {scan, scan, 0.1, {3, 1}}, step, 1, {});
  };
  for (const Vector3d& step : {Vector3d(.8, 0, .03), Vector3d(9, 0, .03)}) {
    const Matrix3d slopes = Differentiate(
        [&](const Vector3d& at) { return Vector3d(cost_at(at).value, 0, 0); },
        step);
    EXPECT_TRUE(
        cost_at(step).gradient.isApprox(slopes.row(0).transpose(), 1e-5));
    EXPECT_TRUE(cost_at(step).hessian.isApprox(
        Differentiate([&](const Vector3d& at) { return cost_at(at).gradient; },
                      step),
        1e-5));
  }
}

TEST(Doppler, VarianceFollowsEquations17And19UntilTheTargetIsAnOutlier) {
  Scan scan = {{.ray = {0.6, 0.8},
                .doppler_m_per_s = -6,
                .sigma_azimuth_rad = 0.05,
                .sigma_doppler_m_per_s = 0.3}};
  const auto variance_m2 = [&] {
    return 0.36 / DopplerCost(scan[0], {scan, scan, 0.1}, {1, 0, 0}, 1, {})
                      .hessian(0, 0);
  };
  EXPECT_NEAR(variance_m2(), 0.04 * 0.04 + 0.03 * 0.03 + 0.03 * 0.03, 1e-12);
  scan[0].doppler_m_per_s = 6;
  EXPECT_NEAR(variance_m2(), 100, 0.01);
}

TEST(Solver, FollowsRosenbrocksValley) {
  const auto residual_at = [](const Vector3d& p) {
    return Vector3d(10 * (p.y() - p.x() * p.x()), 1 - p.x(), p.z() - 2);
  };
  const Minimum minimum = Minimize(
      [&](const Vector3d& p) -> Cost {
        const Matrix3d jacobian = Differentiate(residual_at, p);
        return {residual_at(p).squaredNorm() / 2,
                jacobian.transpose() * residual_at(p),
                jacobian.transpose() * jacobian};
      },
      {-1.2, 1, 0}, 200, 1e-12);
  EXPECT_TRUE(minimum.step.isApprox(Vector3d(1, 1, 2), 1e-5));
}

}  // namespace
}  // namespace odobench::gmm
