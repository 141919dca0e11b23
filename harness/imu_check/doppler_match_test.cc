#include "harness/imu_check/doppler_match.h"

#include <cmath>
#include <random>

#include "modules/common/geometry.h"
#include "tools/testing/testing.h"

namespace odobench::imu_check {
namespace {

using Eigen::Isometry3d;
using Eigen::Matrix3d;
using Eigen::Vector3d;

Isometry3d WorldFromBody(double t) {
  return MakePose({t + 0.3 * std::sin(2.1 * t), 0.5 * std::sin(1.3 * t),
                   0.1 * std::sin(3.7 * t)},
                  0.2 * std::sin(1.7 * t), 0.2 * std::sin(2.3 * t),
                  std::sin(0.9 * t));
}

// Both sensors' readings are finite differences of the motion. The IMU is
// described as aligned with the body, and on the radar's clock.
std::optional<DopplerExplanation> ExplainWalk(const Matrix3d& body_from_imu,
                                              double offset_s) {
  constexpr double kStepS = 1e-3;
  std::mt19937 random(1);  // NOLINT
  std::normal_distribution<double> noise(0, 0.03);
  DopplerComparison comparison = {.lever_m = {0.4, -0.2, 0.1}};
  ImuSamples samples;
  for (int tick = 0; tick < 2000; ++tick) {
    const double time_s = tick / 100.0;
    const Isometry3d now = WorldFromBody(time_s);
    const Isometry3d before = now.inverse() * WorldFromBody(time_s - kStepS);
    const Isometry3d after = now.inverse() * WorldFromBody(time_s + kStepS);
    const auto write = [&](const Vector3d& in_body, Vector3& reading) {
      reading.set_x(body_from_imu.col(0).dot(in_body));
      reading.set_y(body_from_imu.col(1).dot(in_body));
      reading.set_z(body_from_imu.col(2).dot(in_body));
    };
    ImuSample& sample = *samples.add_samples();
    sample.set_stamp_ns(SecondsToNs(time_s + offset_s));
    write(RotationLog(after.linear()) / kStepS + Vector3d::Constant(0.005),
          *sample.mutable_angular_velocity_rad_per_s());
    write((after.translation() + before.translation()) / (kStepS * kStepS) +
              9.81 * now.linear().row(2).transpose(),
          *sample.mutable_specific_force_m_per_s2());
    if (tick % 10 != 0) continue;
    comparison.velocities.push_back(
        {SecondsToNs(time_s),
         (after * comparison.lever_m - comparison.lever_m) / kStepS +
             Vector3d{noise(random), noise(random), noise(random)}});
  }
  inertial::ImuBuffer imu({});
  imu.Add(samples);
  return ExplainByDoppler(comparison, imu);
}

TEST(ExplainByDoppler, LeavesASoundRigAlone) {
  EXPECT_FALSE(ExplainWalk(Matrix3d::Identity(), 0));
  EXPECT_FALSE(ExplainWalk(RotationExp({0.01, 0, -0.02}), 0.02));
}

TEST(ExplainByDoppler, FindsAnyMounting) {
  for (const Vector3d& turn_rad :
       {Vector3d(0, 0, kPi / 2), Vector3d(kPi, 0, 0), Vector3d(0.3, -0.5, 0.4),
        Vector3d(-1, 2, 0.5)}) {
    const Matrix3d mounting = RotationExp(turn_rad);
    const Explanation found =
        ExplainWalk(mounting, 0).value_or(DopplerExplanation()).change;
    const Matrix3d correction = found.correction.value_or(Matrix3d::Identity());
    EXPECT_LT(RotationLog(correction * mounting.transpose()).norm(),
              DegToRad(2))
        << turn_rad.transpose();
    EXPECT_EQ(found.offset_ns, 0);
    EXPECT_FALSE(found.has_open_angle);
  }
}

TEST(ExplainByDoppler, FindsTheClock) {
  for (const double offset_s : {0.3, -4.12}) {
    const Explanation found = ExplainWalk(Matrix3d::Identity(), offset_s)
                                  .value_or(DopplerExplanation())
                                  .change;
    EXPECT_NEAR(NsToSeconds(found.offset_ns), offset_s, 0.02);
    EXPECT_FALSE(found.correction);
  }
}

}  // namespace
}  // namespace odobench::imu_check
