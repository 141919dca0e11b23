// Shares, codes and noise levels are fitted to nuScenes' front radar.

#include "datasets/simulator/sensors/automotive_radar.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "datasets/simulator/sensors/echoes.h"
#include "datasets/simulator/world/random.h"
#include "modules/common/geometry.h"

namespace odobench::simulator {
namespace {

constexpr int kMaxTargets = 125;
constexpr float kFarScanHalfAngleRad = DegToRad(9);

// Values of the sensor's dynamic property and invalid state.
enum Dynamics { kMoving = 0, kStationary = 1, kOncoming = 2, kCandidate = 3 };
enum State {
  kPlain = 0,
  kWeak = 4,
  kOutsideView = 7,
  kChild = 9,
  kNoLocalMaximum = 11,
  kSeveralTargets = 16,
};

struct Peak {
  Echo echo;
  float range_m;
  // Above the detection threshold.
  float margin_db;
};

// Echoes that pass the threshold after fading, which is how targets are missed.
std::vector<Peak> Threshold(const std::vector<Echo>& echoes,
                            float insensitivity_db, Random& random) {
  std::vector<Peak> peaks;
  for (const Echo& echo : echoes) {
    const float range_m = echo.offset_m.norm();
    const bool in_far_scan = std::abs(echo.bearing_rad) < kFarScanHalfAngleRad;
    const float needed_dbsm = insensitivity_db - 12.5F +
                              range_m / (in_far_scan ? 16 : 11) +
                              7 * echo.bearing_rad * echo.bearing_rad;
    const float margin_db = echo.dbsm + random.Normal(3) - needed_dbsm;
    if (margin_db > 0) peaks.push_back({echo, range_m, margin_db});
  }
  return peaks;
}

// The strongest peaks that the sensor can tell apart. A weaker one in the same
// cell pulls the reported position towards itself.
std::vector<Peak> Resolve(std::vector<Peak> peaks) {
  constexpr float kCellM = 0.7;
  constexpr float kCellRad = DegToRad(3.5);
  std::ranges::stable_sort(peaks, std::greater(), &Peak::margin_db);
  std::vector<Peak> resolved;
  for (const Peak& peak : peaks) {
    const auto stronger = std::ranges::find_if(resolved, [&](const Peak& kept) {
      return std::abs(kept.range_m - peak.range_m) < kCellM &&
             std::abs(kept.echo.bearing_rad - peak.echo.bearing_rad) < kCellRad;
    });
    if (stronger != resolved.end()) {
      const float pull =
          1 /
          (1 + std::pow(10.0F, (stronger->margin_db - peak.margin_db) / 10));
      stronger->echo.offset_m +=
          pull * (peak.echo.offset_m - stronger->echo.offset_m);
    } else if (resolved.size() < kMaxTargets) {
      resolved.push_back(peak);
    }
  }
  return resolved;
}

float Quantise(double value, double step) {
  return step * std::round(value / step);
}

int DrawState(const Peak& peak, Random& random) {
  const double draw = random.Uniform();
  if (draw < 0.04) return kOutsideView;
  if (draw < 0.15) return kChild;
  if (draw < 0.23) return kSeveralTargets;
  if (draw < 0.36) return kNoLocalMaximum;
  return peak.echo.dbsm < -3 ? kWeak : kPlain;
}

// `peak` and `own_velocity` are along the sensor's axes.
Detection Measure(const Peak& peak, const Eigen::Vector2f& own_velocity,
                  Random& random) {
  constexpr double kFalseShare = 0.04;
  const Echo& echo = peak.echo;
  const Eigen::Vector2f ray = echo.offset_m.normalized();
  const double weakness = std::exp(-peak.margin_db / 8);
  double range_m = echo.offset_m.norm() + random.Normal(0.08 + 0.1 * weakness);
  double bearing_rad =
      std::atan2(ray.y(), ray.x()) +
      random.Normal(DegToRad(0.2 + 0.4 * weakness + 0.9 * std::abs(ray.y())));
  double doppler = ray.dot(echo.velocity_m_per_s - own_velocity) +
                   random.Normal(random.Chance(0.1) ? 0.3 : 0.11);
  if (random.Chance(kFalseShare)) {
    range_m = random.Uniform(2, 90);
    bearing_rad = random.Uniform(-1, 1);
    doppler = -own_velocity.x() * std::cos(bearing_rad) -
              own_velocity.y() * std::sin(bearing_rad);
    doppler += random.Normal(random.Chance(0.5) ? 0.3 : 6);
  }
  Detection detection;
  // Steps of 0.2 m, on odd tenths sideways.
  const Eigen::Vector2f position_m(
      std::max(Quantise(range_m * std::cos(bearing_rad), 0.2), 0.2F),
      Quantise(range_m * std::sin(bearing_rad) - 0.1, 0.2) + 0.1F);
  const Eigen::Vector2f seen = position_m.normalized();
  detection.position_m = position_m;
  const float vy = Quantise(-own_velocity.y(), 0.25);
  detection.velocity_m_per_s = {
      Quantise((doppler - seen.y() * vy) / seen.x(), 0.25), vy};
  detection.cross_section_dbsm = Quantise(std::max(echo.dbsm + 3, -5.0F), 0.5);
  const double over_ground = doppler + seen.dot(own_velocity);
  if (std::abs(over_ground) > 0.7) {
    detection.dynamic_property = over_ground > 0 ? kMoving : kOncoming;
  } else {
    detection.dynamic_property = random.Chance(0.63) ? kStationary : kCandidate;
  }
  detection.invalid_state = DrawState(peak, random);
  detection.x_code =
      19 + static_cast<int>(random.Uniform(0, 1.05 + range_m / 70));
  detection.y_code =
      19 + static_cast<int>(random.Uniform(0.4, 1.6) * range_m / 45);
  detection.vx_code =
      16 + static_cast<int>(2.2 * seen.y() * seen.y() + random.Uniform(0, 0.9));
  detection.vy_code = 3;
  return detection;
}

double SigmaOf(int code) { return 0.005 * std::exp(0.2534 * code); }

RadarTarget ToTarget(const Detection& detection) {
  const Eigen::Vector2d position_m = detection.position_m.cast<double>();
  const Eigen::Vector2d ray = position_m.normalized();
  const Eigen::Vector2d sigma_m(SigmaOf(detection.x_code),
                                SigmaOf(detection.y_code));
  RadarTarget target;
  target.set_x_m(position_m.x());
  target.set_y_m(position_m.y());
  target.set_doppler_m_per_s(
      ray.dot(detection.velocity_m_per_s.cast<double>()));
  target.set_sigma_range_m(ray.cwiseProduct(sigma_m).norm());
  target.set_sigma_azimuth_rad(ray.reverse().cwiseProduct(sigma_m).norm() /
                               position_m.norm());
  target.set_sigma_doppler_m_per_s(
      std::hypot(ray.x() * SigmaOf(detection.vx_code),
                 ray.y() * SigmaOf(detection.vy_code)));
  const bool moves = detection.dynamic_property == kMoving ||
                     detection.dynamic_property == kOncoming;
  target.set_motion(moves ? RadarTarget::MOVING : RadarTarget::STATIONARY);
  target.set_cross_section_dbsm(detection.cross_section_dbsm);
  return target;
}

}  // namespace

std::vector<Detection> Scan(const World& world,
                            const AutomotiveRadarModel& model, double time_s) {
  const AutomotiveRadarDescription& radar = model.sensor.automotive_radar();
  Random random(world.seed(), model.sensor.name(), SecondsToNs(time_s));
  if (random.Chance(model.empty_scan_share)) return {};
  const double misalignment_rad =
      Random(world.seed(), model.sensor.name() + " calibration")
          .Normal(model.misalignment_sigma_rad);
  const Eigen::Isometry3d mount = FromProto(model.sensor.body_from_sensor()) *
                                  MakePose({0, 0, 0}, 0, 0, misalignment_rad);
  const RadarView view{
      .world_from_sensor = world.motion().world_from_body(time_s) * mount,
      .half_angle_rad = static_cast<float>(radar.field_of_view_rad() / 2),
      .max_range_m = static_cast<float>(radar.max_range_m()),
      .elevation_half_width_rad = DegToRad(7),
      .min_dbsm = -16};
  const Eigen::Matrix2f from_world =
      ToPlane(view.world_from_sensor).linear().transpose().cast<float>();
  // The part of the Doppler error that all targets of a scan share.
  const float doppler_scale = 1 + random.Normal(0.011);
  const Eigen::Vector2f own_velocity =
      doppler_scale * from_world *
      VelocityAt(world.motion(), time_s, mount.translation())
          .head<2>()
          .cast<float>();
  const std::vector<Solid> solids = world.SolidsNear(
      view.world_from_sensor.translation().head<2>(), view.max_range_m, time_s);

  std::vector<Detection> detections;
  for (Peak& peak : Resolve(Threshold(FindEchoes(solids, view),
                                      model.insensitivity_db, random))) {
    peak.echo.offset_m = from_world * peak.echo.offset_m;
    peak.echo.velocity_m_per_s = from_world * peak.echo.velocity_m_per_s;
    detections.push_back(Measure(peak, own_velocity, random));
  }
  std::ranges::stable_sort(detections, {}, [](const Detection& detection) {
    return detection.position_m.squaredNorm();
  });
  return detections;
}

Frame Render(const World& world, const AutomotiveRadarModel& model,
             double time_s) {
  Frame frame;
  frame.set_stamp_ns(SecondsToNs(time_s));
  frame.set_sensor(model.sensor.name());
  RadarTargets& targets = *frame.mutable_radar_targets();
  for (const Detection& detection : Scan(world, model, time_s)) {
    const int state = detection.invalid_state;
    if (state == kPlain || state == kWeak || state == kNoLocalMaximum) {
      *targets.add_targets() = ToTarget(detection);
    }
  }
  return frame;
}

}  // namespace odobench::simulator
