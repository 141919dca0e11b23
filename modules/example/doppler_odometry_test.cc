#include <cmath>

#include "modules/api/registry.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

TEST(DopplerOdometryTest, DrivesTheArcOfItsSpeedAndYawRateDespiteAMover) {
  constexpr double kSpeed = 10, kYawRate = 0.5, kLever = 3;
  Rig rig;
  Sensor& radar = *rig.add_sensors();
  radar.set_name("front");
  radar.set_kind(Sensor::AUTOMOTIVE_RADAR);
  radar.set_rate_hz(1);
  radar.mutable_body_from_sensor()->set_x_m(kLever);
  Frame frame;
  frame.set_sensor("front");
  for (int i = -10; i <= 10; ++i) {
    RadarTarget& target = *frame.mutable_radar_targets()->add_targets();
    const double cos = std::cos(0.1 * i), sin = std::sin(0.1 * i);
    target.set_x_m(20 * cos);
    target.set_y_m(20 * sin);
    target.set_doppler_m_per_s(
        i == 3 ? 5 : -kSpeed * cos - kYawRate * kLever * sin);
    target.set_sigma_range_m(0.1);
    target.set_sigma_azimuth_rad(0.01);
    target.set_sigma_doppler_m_per_s(0.1);
  }

  ASSERT_OK_AND_ASSIGN(const auto odometry, CreateOdometry("example", rig));
  ASSERT_OK(odometry->AddFrame(frame));
  frame.set_stamp_ns(1'000'000'000);
  ASSERT_OK_AND_ASSIGN(const auto estimates, odometry->AddFrame(frame));

  ASSERT_EQ(estimates.size(), 1);
  const double radius_m = kSpeed / kYawRate;
  EXPECT_NEAR(estimates[0].world_from_body().x_m(),
              radius_m * std::sin(kYawRate), 0.01);
  EXPECT_NEAR(estimates[0].world_from_body().y_m(),
              radius_m * (1 - std::cos(kYawRate)), 0.01);
}

}  // namespace
}  // namespace odobench
