// Runs gmm on two radar scans, and prints how far the radar has moved.
#include <cstdio>

#include "made_up_scan.h"
#include "modules/api/registry.h"

int main() {
  odobench::Rig rig;
  odobench::Sensor& radar = *rig.add_sensors();
  radar.set_name("front");
  radar.set_kind(odobench::Sensor::AUTOMOTIVE_RADAR);
  radar.set_rate_hz(10);
  const auto odometry = odobench::CreateOdometry("gmm", rig).value();
  for (const int scan : {0, 1}) {
    const auto estimates = odometry->AddFrame(MadeUpScan(scan)).value();
    std::printf("x = %.2f m\n", estimates.at(0).world_from_body().x_m());
  }
}
