#ifndef EXAMPLES_WORKSPACE_MADE_UP_SCAN_H_
#define EXAMPLES_WORKSPACE_MADE_UP_SCAN_H_

#include <cmath>

#include "modules/api/odometry.pb.h"

// In place of your driver: three posts, approached at 5 m/s and seen at 10 Hz.
inline odobench::Frame MadeUpScan(int index) {
  odobench::Frame frame;
  frame.set_sensor("front");
  frame.set_stamp_ns(index * 100'000'000);
  for (const double y_m : {-6.0, 1.0, 8.0}) {
    odobench::RadarTarget& post = *frame.mutable_radar_targets()->add_targets();
    post.set_x_m(20 - 0.5 * index);
    post.set_y_m(y_m);
    post.set_doppler_m_per_s(-5 * post.x_m() / std::hypot(post.x_m(), y_m));
    post.set_sigma_range_m(0.2);
    post.set_sigma_azimuth_rad(0.02);
    post.set_sigma_doppler_m_per_s(0.1);
  }
  return frame;
}

#endif  // EXAMPLES_WORKSPACE_MADE_UP_SCAN_H_
