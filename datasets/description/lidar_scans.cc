#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "datasets/cloud/rings.h"
#include "datasets/description/description.h"
#include "datasets/description/scans.h"
#include "modules/api/status.h"
#include "modules/common/geometry.h"

namespace odobench::own {
namespace {

constexpr int kUsualBeams = 64;
constexpr int kMostUsualBeams = 128;

// The top beams may have seen only sky in the sweep at hand.
int RoundUpBeams(const std::vector<int>& rings) {
  return static_cast<int>(
      std::bit_ceil<unsigned>(std::max(std::ranges::max(rings) + 1, 16)));
}

absl::StatusOr<std::vector<int>> FindRings(const RawCloud& cloud,
                                           const Lidar& lidar) {
  if (!cloud.lasers.empty()) {
    const int highest = std::ranges::max(cloud.lasers);
    if (highest >= lidar.num_beams()) {
      return InvalidInput("a point is on ring ", highest,
                          ": raise num_beams from ", lidar.num_beams(),
                          " in the description");
    }
    return lidar.nodding() ? cloud.lasers
                           : RingsFromLasers(cloud, lidar.num_beams());
  }
  if (!lidar.beam_elevation_deg().empty())
    return RingsFromElevation(cloud,
                              std::span(lidar.beam_elevation_deg().data(),
                                        lidar.beam_elevation_deg_size()));
  if (auto rings = RingsFromOrder(cloud, lidar.num_beams()))
    return *std::move(rings);
  return RingsFromElevation(cloud,
                            EqualShareBeamsDeg(cloud, lidar.num_beams()));
}

// How far the head has turned from `start_deg` when it sees each point.
std::vector<float> TurnsFrom(double start_deg, const RawCloud& cloud,
                             const Lidar& lidar) {
  std::vector<float> turns(cloud.points.size());
  std::ranges::transform(cloud.points, turns.begin(), [&](const LidarPoint& p) {
    const double turned = (TurnsOf(p.x_m, p.y_m) - start_deg / 360) *
                          (lidar.clockwise() ? -1 : 1);
    return turned - std::floor(turned);
  });
  return turns;
}

// Drivers count in s, ms, us, ns or whole sweeps: one fits a sweep's length.
absl::StatusOr<double> SecondsPerUnit(double span, double period_s) {
  if (span > 0.9 && span <= 1 && period_s < 0.45) return period_s;
  for (const double unit_s : {1.0, 1e-3, 1e-6, 1e-9}) {
    if (span * unit_s < 2.2 * period_s) return unit_s;
  }
  return InvalidInput("the points' times span ", span,
                      ", which in no unit is a sweep of ", period_s, " s");
}

// Moves the frame's stamp to mid-sweep, and returns each point's time after it.
absl::StatusOr<std::vector<float>> TimePoints(
    const RawCloud& cloud, const SensorDescription& description, Frame& frame) {
  const Lidar& lidar = description.lidar();
  const double period_s = 1 / description.rate_hz();
  std::vector<float> times_s;
  const auto [first, last] = cloud.times.empty()
                                 ? std::ranges::minmax_result<double>()
                                 : std::ranges::minmax(cloud.times);
  if (lidar.deskewed()) return times_s;
  if (first == last) {
    StampAtMiddle(description, period_s, frame);
    if (!lidar.has_sweep_start_deg()) return times_s;
    times_s = TurnsFrom(lidar.sweep_start_deg(), cloud, lidar);
    for (float& time_s : times_s) time_s = period_s * (time_s - 0.5);
    return times_s;
  }
  ASSIGN_OR_RETURN(const double unit_s, SecondsPerUnit(last - first, period_s));
  const double middle = first + (last - first) / 2;
  times_s.reserve(cloud.times.size());
  for (const double time : cloud.times)
    times_s.push_back(unit_s * (time - middle));
  // Times count from the stamp, or are on its clock, or on one of their own.
  for (const double offset_s :
       {unit_s * middle, unit_s * middle - frame.stamp_ns() / 1e9}) {
    if (std::abs(offset_s) > 2 * period_s) continue;
    frame.set_stamp_ns(frame.stamp_ns() + SecondsToNs(offset_s));
    return times_s;
  }
  StampAtMiddle(description, period_s, frame);
  return times_s;
}

// The order in which each ring's points were scanned: by time if it is known,
// as stored unless that is clearly no scan order, and else by azimuth.
std::vector<int> ScanOrder(const RawCloud& cloud, const std::vector<int>& rings,
                           const std::vector<float>& times_s,
                           const Lidar& lidar) {
  const bool timed = !times_s.empty();
  const std::vector<float> keys =
      timed ? times_s : TurnsFrom(180, cloud, lidar);
  std::vector<float> previous(lidar.num_beams(), -HUGE_VALF);
  size_t strays = 0;
  for (size_t i = 0; i < keys.size(); ++i) {
    const float step = keys[i] - std::exchange(previous[rings[i]], keys[i]);
    strays += timed ? step < 0 : std::abs(step) > 0.1F;
  }
  std::vector<int> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  if (strays > (timed ? 0 : keys.size() / 4) && (timed || !lidar.nodding())) {
    std::ranges::stable_sort(order, {}, [&](int i) { return keys[i]; });
  }
  return order;
}

void CompleteBeams(const RawCloud& cloud, Lidar& lidar, Stream& stream) {
  if (!cloud.lasers.empty()) {
    if (!lidar.has_num_beams())
      lidar.set_num_beams(lidar.nodding() ? kMaxLasers
                                          : RoundUpBeams(cloud.lasers));
    return;
  }
  if (!lidar.beam_elevation_deg().empty()) return;
  std::optional<std::vector<double>> beams_deg = FindBeamsDeg(cloud);
  if (beams_deg) {
    stream.add_warnings(absl::StrCat(
        "the clouds have no rings: they come from the ", beams_deg->size(),
        " elevations that the first sweep shows"));
  } else if (const auto rings = RingsFromOrder(cloud, kMostUsualBeams)) {
    // A few stray runs of points must not double the beams.
    const int found = std::ranges::max(*rings) + 1;
    if (!lidar.has_num_beams())
      lidar.set_num_beams(RoundUpBeams({found * 7 / 8}));
    stream.add_warnings(
        "the clouds have no rings: they come from the order of the points");
    return;
  } else {
    beams_deg = EqualShareBeamsDeg(
        cloud, lidar.has_num_beams() ? lidar.num_beams() : kUsualBeams);
    stream.add_warnings(
        "the clouds show no rings, so bands of elevation stand in for them; "
        "beam_elevation_deg in the description gives the true ones");
  }
  lidar.mutable_beam_elevation_deg()->Add(beams_deg->begin(), beams_deg->end());
}

}  // namespace

void CompleteLidar(const RawCloud& cloud, SensorDescription& description,
                   Stream& stream) {
  Lidar& lidar = *description.mutable_lidar();
  CompleteBeams(cloud, lidar, stream);
  std::ranges::sort(*lidar.mutable_beam_elevation_deg());
  lidar.set_num_beams(
      std::max(lidar.num_beams(), lidar.beam_elevation_deg_size()));
  if (cloud.times.empty() && !lidar.has_deskewed() &&
      !lidar.has_sweep_start_deg()) {
    stream.add_warnings(
        "the points have no times, so sweeps cannot be de-skewed; give "
        "sweep_start_deg or deskewed in the description");
  }
}

absl::Status FillSweep(const RawCloud& cloud,
                       const SensorDescription& description, Frame& frame) {
  ASSIGN_OR_RETURN(const std::vector<int> rings,
                   FindRings(cloud, description.lidar()));
  ASSIGN_OR_RETURN(const std::vector<float> times_s,
                   TimePoints(cloud, description, frame));
  CloudBuilder builder(static_cast<int>(rings.size()), !times_s.empty(),
                       *frame.mutable_point_cloud());
  for (const int i : ScanOrder(cloud, rings, times_s, description.lidar())) {
    builder.Add(cloud.points[i], rings[i], times_s.empty() ? 0 : times_s[i]);
  }
  return absl::OkStatus();
}

}  // namespace odobench::own
