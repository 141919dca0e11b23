#include "modules/common/loops/scan.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "modules/common/cloud/deskew.h"
#include "modules/common/geometry.h"
#include "modules/common/loops/doppler.h"
#include "modules/common/loops/scales.h"
#include "modules/common/polar/k_strongest.h"

namespace odobench::loops {
namespace {

constexpr int kMostSweepPoints = 24'000;
constexpr int kReturnsPerAzimuth = 12;

// One index from each of `count` equal stretches. A fixed stride would keep to
// a few of a lidar's interleaved rings.
template <typename Visit>
void ForSample(int size, int count, const Visit& visit) {
  count = std::min(count, size);
  double phase = 0;
  for (int64_t i = 0; i < count; ++i) {
    const int first = i * size / count;
    const int end = (i + 1) * size / count;
    phase += std::numbers::phi - 1;
    if (phase >= 1) phase -= 1;
    visit(first + static_cast<int>(phase * (end - first)));
  }
}

void Add(const Eigen::Vector3f& position_m, float time_s, float weight,
         Scan& scan) {
  scan.points.push_back({position_m, time_s});
  scan.weights.push_back(weight);
}

void AddSweep(const PointCloud& cloud, const LidarDescription& lidar,
              Scan& scan) {
  ForSample(cloud.xyz_m_size() / 3, kMostSweepPoints, [&](int i) {
    const Eigen::Vector3f point_m(cloud.xyz_m().data() + 3 * ptrdiff_t{i});
    if (point_m.norm() < lidar.min_range_m()) return;
    Add(point_m, cloud.time_offset_s().empty() ? 0 : cloud.time_offset_s(i), 1,
        scan);
  });
}

// The weaker half is taken for noise, so no radar's own levels are assumed.
void AddReturns(const PolarScan& polar, const SpinningRadarDescription& radar,
                Scan& scan) {
  const std::vector<polar::Return> returns =
      polar::KStrongest(polar, radar, kReturnsPerAzimuth, /*min_power=*/1);
  std::array<int, 256> counts = {};
  for (const polar::Return& found : returns)
    ++counts[static_cast<int>(found.power)];
  float floor = 0;
  for (size_t below = 0; floor < 254; ++floor) {
    below += counts[static_cast<int>(floor) + 1];
    if (2 * below > returns.size()) break;
  }
  int row = -1;
  Eigen::Vector3f ray = Eigen::Vector3f::Zero();
  for (const polar::Return& found : returns) {
    if (found.power <= floor) continue;
    if (std::exchange(row, found.row) != found.row) {
      const float azimuth_rad = polar.azimuth_rad(row);
      ray = {std::cos(azimuth_rad), std::sin(azimuth_rad), 0};
    }
    Add(found.range_m * ray, polar.time_offset_s(row), found.power - floor,
        scan);
  }
}

void AddTargets(const RadarTargets& targets, Scan& scan) {
  for (const RadarTarget& target : targets.targets()) {
    if (target.motion() == RadarTarget::MOVING) continue;
    Add(Eigen::Vector3d(target.x_m(), target.y_m(), target.z_m()).cast<float>(),
        0, 1, scan);
  }
}

}  // namespace

Scan ScanOf(const Frame& frame, const Sensor& sensor) {
  Scan all;
  if (frame.has_point_cloud()) {
    AddSweep(frame.point_cloud(), sensor.lidar(), all);
  } else if (frame.has_polar_scan()) {
    AddReturns(frame.polar_scan(), sensor.spinning_radar(), all);
  } else {
    AddTargets(frame.radar_targets(), all);
  }
  const Scales scales = ScalesOf(sensor.kind());
  const Eigen::Isometry3f body_from_sensor =
      FromProto(sensor.body_from_sensor()).cast<float>();
  Scan scan = {.stamp_ns = frame.stamp_ns()};
  for (int i = 0; i < all.points.size(); ++i) {
    if (!(all.points[i].position_m.norm() < scales.range_m)) continue;
    Eigen::Vector3f point_m = body_from_sensor * all.points[i].position_m;
    if (scales.planar) point_m.z() = 0;
    Add(point_m, all.points[i].time_s, all.weights[i], scan);
  }
  scan.num_own = scan.points.size();
  if (const auto velocity_m_per_s = VelocityOf(frame.radar_targets())) {
    scan.velocity_m_per_s =
        body_from_sensor.linear().cast<double>() * *velocity_m_per_s;
    if (scales.planar) scan.velocity_m_per_s->z() = 0;
  }
  return scan;
}

Eigen::Vector3d PositionOf(const Sensor& sensor) {
  const Pose& pose = sensor.body_from_sensor();
  return {pose.x_m(), pose.y_m(),
          TraitsOf(sensor.kind()).planar ? 0 : pose.z_m()};
}

void Append(const Scan& other, Scan& scan) {
  const float offset_s = NsToSeconds(other.stamp_ns - scan.stamp_ns);
  for (int i = 0; i < other.points.size(); ++i) {
    Add(other.points[i].position_m, other.points[i].time_s + offset_s,
        other.weights[i], scan);
  }
}

void Sample(int count, Scan& scan) {
  Scan kept = {.stamp_ns = scan.stamp_ns,
               .velocity_m_per_s = scan.velocity_m_per_s};
  ForSample(scan.points.size(), count, [&](int i) {
    Add(scan.points[i].position_m, scan.points[i].time_s, scan.weights[i],
        kept);
    kept.num_own += i < scan.num_own;
  });
  scan = std::move(kept);
}

void Undistort(const Sensor& sensor, const Neighbour& before,
               const Neighbour& after, Scan& scan) {
  if (before.seconds_away == 0 && after.seconds_away == 0) return;
  const auto body_at = [&](double time_s) {
    const bool is_before =
        after.seconds_away == 0 || (time_s < 0 && before.seconds_away != 0);
    const Neighbour& side = is_before ? before : after;
    return Interpolate(Eigen::Isometry3d::Identity(), side.body_from_neighbour,
                       time_s / side.seconds_away);
  };
  if (const double beta_s = sensor.spinning_radar().doppler_beta_s();
      beta_s != 0) {
    constexpr double kInstantS = 0.01;
    const Eigen::Vector3d origin_m = PositionOf(sensor);
    const Eigen::Vector3f shift_m =
        (beta_s / (2 * kInstantS) *
         (body_at(kInstantS) * origin_m - body_at(-kInstantS) * origin_m))
            .cast<float>();
    for (cloud::TimedPoint& point : scan.points) {
      const Eigen::Vector3f ray =
          (point.position_m - origin_m.cast<float>()).normalized();
      point.position_m += shift_m.dot(ray) * ray;
    }
  }
  if (std::ranges::any_of(scan.points, &cloud::TimedPoint::time_s))
    cloud::Deskew(body_at, scan.points);
}

}  // namespace odobench::loops
