#include "harness/conformance/test_drive.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "datasets/simulator/sensors/models.h"
#include "modules/common/geometry.h"

namespace odobench::conformance {
namespace {

using simulator::World;

constexpr double kDurationS = 2;

// `sense` gives the frames of the step at a time.
TestDrive Record(const World& world, const std::vector<Sensor>& sensors,
                 const std::function<Step(double time_s)>& sense) {
  TestDrive drive;
  drive.rig.mutable_sensors()->Add(sensors.begin(), sensors.end());
  for (int scan = 0; scan <= kDurationS * sensors[0].rate_hz(); ++scan) {
    const double time_s = scan / sensors[0].rate_hz();
    drive.steps.push_back(sense(time_s));
    drive.steps.back().start_from_body = world.motion().world_from_body(time_s);
  }
  return drive;
}

void Mount(const Eigen::Vector3d& position_m, double yaw_deg, Sensor& sensor) {
  *sensor.mutable_body_from_sensor() =
      ToProto(MakePose(position_m, 0, 0, DegToRad(yaw_deg)));
}

TestDrive SpinningRadarDrive(const World& world) {
  simulator::SpinningRadarModel radar = simulator::OxfordRadar();
  Mount({2, -0.5, 2}, 30, radar.sensor);
  return Record(world, {radar.sensor}, [&](double time_s) {
    return Step{.scan = Render(world, radar, time_s)};
  });
}

// Exact targets on an uneven grid of posts. With a real radar's noise, a
// baseline that ignores Doppler strays a metre in two seconds, as far as a
// wrong lever arm would take it.
Frame SeePosts(const simulator::Motion& motion, const Sensor& radar,
               double time_s) {
  constexpr double kSpacingM = 8;
  constexpr double kRangeM = 45;
  const Eigen::Isometry3d body_from_radar = FromProto(radar.body_from_sensor());
  const Eigen::Isometry3d radar_from_world =
      (motion.world_from_body(time_s) * body_from_radar).inverse();
  const Eigen::Vector3d velocity =
      radar_from_world.linear() *
      VelocityAt(motion, time_s, body_from_radar.translation());
  Frame frame;
  frame.set_sensor(radar.name());
  frame.set_stamp_ns(SecondsToNs(time_s));
  RadarTargets& scan = *frame.mutable_radar_targets();
  for (int i = -8; i <= 8; ++i) {
    for (int j = -8; j <= 8; ++j) {
      const Eigen::Vector3d post_m(
          kSpacingM * i + 1.5 * std::sin(7 * i + 3 * j),
          kSpacingM * j + 1.5 * std::cos(5 * i - 11 * j),
          body_from_radar(2, 3));
      const Eigen::Vector3d seen_m = radar_from_world * post_m;
      if (seen_m.norm() > kRangeM || seen_m.x() < 0.5 * seen_m.norm()) continue;
      RadarTarget& target = *scan.add_targets();
      target.set_x_m(seen_m.x());
      target.set_y_m(seen_m.y());
      target.set_doppler_m_per_s(-velocity.dot(seen_m.normalized()));
      target.set_sigma_range_m(0.4);
      target.set_sigma_azimuth_rad(0.02);
      target.set_sigma_doppler_m_per_s(0.2);
      target.set_motion(RadarTarget::STATIONARY);
    }
  }
  return frame;
}

TestDrive AutomotiveRadarDrive(const World& world) {
  std::vector<Sensor> radars;
  for (const auto& model : simulator::NuscenesRadars())
    radars.push_back(model.sensor);
  Mount({3.4, 0.4, 0.5}, 10, radars[0]);
  return Record(world, radars, [&](double time_s) {
    Step step = {.scan = SeePosts(world.motion(), radars[0], time_s)};
    for (int i = radars.size() - 1; i > 0; --i) {
      step.assisting.push_back(
          SeePosts(world.motion(), radars[i], time_s - 0.013 * i));
    }
    return step;
  });
}

TestDrive LidarDrive(const World& world) {
  simulator::LidarModel lidar = simulator::SixteenBeamLidar();
  Mount({2, -0.5, 1.9}, 120, lidar.sensor);
  const simulator::ImuModel imu = simulator::MulranImu();
  double imu_until_s = -0.5;
  return Record(world, {lidar.sensor, imu.sensor}, [&](double time_s) {
    const double imu_from_s = imu_until_s;
    imu_until_s = time_s + 1 / lidar.sensor.rate_hz() + 1e-3;
    return Step{.assisting = {Render(world, imu, imu_from_s, imu_until_s)},
                .scan = Render(world, lidar, time_s)};
  });
}

}  // namespace

TestDrive Drive(Sensor::Kind kind, double speed_m_per_s, double yaw_rad_per_s) {
  const Eigen::Vector3d twist(speed_m_per_s, 0, yaw_rad_per_s);
  const World world(
      {.world_from_body =
           [=](double time_s) { return FromPlane(PlanarExp(time_s * twist)); },
       .duration_s = kDurationS},
      {.zone = simulator::Zone::kUrban, .traffic = false});
  if (kind == Sensor::SPINNING_RADAR) return SpinningRadarDrive(world);
  return kind == Sensor::LIDAR ? LidarDrive(world)
                               : AutomotiveRadarDrive(world);
}

void MakeEmpty(Frame& scan) {
  if (scan.has_polar_scan()) scan.mutable_polar_scan()->Clear();
  if (scan.has_radar_targets()) scan.mutable_radar_targets()->Clear();
  if (scan.has_point_cloud()) scan.mutable_point_cloud()->Clear();
}

void MakeFeatureless(Frame& scan) {
  if (scan.has_polar_scan()) {
    std::ranges::fill(*scan.mutable_polar_scan()->mutable_power(), 10);
    return;
  }
  MakeEmpty(scan);
  if (scan.has_point_cloud()) {
    for (const float coordinate_m : {20, 0, 0}) {
      scan.mutable_point_cloud()->add_xyz_m(coordinate_m);
    }
    scan.mutable_point_cloud()->add_ring(0);
  } else {
    RadarTarget& target = *scan.mutable_radar_targets()->add_targets();
    target.set_x_m(20);
    target.set_sigma_range_m(0.5);
    target.set_sigma_azimuth_rad(0.05);
    target.set_sigma_doppler_m_per_s(0.1);
    target.set_motion(RadarTarget::MOVING);
  }
}

}  // namespace odobench::conformance
