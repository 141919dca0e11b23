// Runs gmm on two scans of three posts, taken 0.1 s and half a metre apart.
#include <cmath>
#include <cstdio>

#include "modules/api/registry.h"

int main() {
  odobench::Rig rig;
  odobench::Sensor& radar = *rig.add_sensors();
  radar.set_name("front");
  radar.set_kind(odobench::Sensor::AUTOMOTIVE_RADAR);
  radar.set_rate_hz(10);
  const auto odometry = odobench::CreateOdometry("gmm", rig).value();
  for (const int scan : {0, 1}) {
    odobench::Frame frame;
    frame.set_sensor("front");
    frame.set_stamp_ns(scan * 100'000'000);
    for (const double y_m : {-6.0, 1.0, 8.0}) {
      odobench::RadarTarget& post =
          *frame.mutable_radar_targets()->add_targets();
      post.set_x_m(20 - 0.5 * scan);
      post.set_y_m(y_m);
      post.set_doppler_m_per_s(-5 * post.x_m() / std::hypot(post.x_m(), y_m));
      post.set_sigma_range_m(0.2);
      post.set_sigma_azimuth_rad(0.02);
      post.set_sigma_doppler_m_per_s(0.1);
    }
    const auto estimates = odometry->AddFrame(frame).value();
    std::printf("x = %.2f m\n", estimates.at(0).world_from_body().x_m());
  }
}
