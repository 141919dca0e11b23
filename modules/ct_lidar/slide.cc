#include "modules/ct_lidar/slide.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "modules/common/geometry.h"
#include "modules/common/parabola.h"
#include "modules/ct_lidar/degeneracy.h"

namespace odobench::ct_lidar {
namespace {

using Eigen::Vector3d;

// Between the two sweeps. Longer, and the view changes too much.
constexpr double kMinBaselineS = 0.24;
constexpr double kMaxBaselineS = 2;
// Lengths in voxels.
constexpr double kMinBaseline = 7;
constexpr double kMinReach = 5;
constexpr double kMaxReach = 50;
constexpr double kOnPlane = 0.5;
constexpr double kShiftSigma = 0.25;
constexpr int kStepsPerVoxel = 6;
// The overlap is about a count, so chance varies it by about its root.
constexpr double kMinPeakSigmas = 3;
constexpr double kChanceOverlap = 4;

Eigen::Matrix3d VelocityCovariance(const Belief& belief) {
  return belief.covariance.block<3, 3>(kVelocity, kVelocity);
}

std::vector<Vector3d> FindDetails(const Sweep& sweep, const Motion& motion,
                                  const SurfaceMap& map,
                                  const Vector3d& direction,
                                  double on_plane_m) {
  const Vector3d up = motion.world_from_body.linear().col(2);
  std::vector<Vector3d> details;
  for (const cloud::TimedPoint& point : Deskewed(sweep.points, motion)) {
    const Vector3d point_m =
        motion.world_from_body * point.position_m.cast<double>();
    const Surface surface = map.Near(point_m, up, SurfaceMap::Level::kFine);
    const Vector3d& normal = surface.planes[0].normal;
    if (surface.num_planes != 1 ||
        std::abs(normal.dot(direction)) > kMinSensitivity ||
        std::abs(normal.dot(point_m - surface.center_m)) > on_plane_m) {
      details.push_back(point_m);
    }
  }
  return details;
}

// For each shift, the sum over the points of how near each comes to an earlier
// one: 1 on top of it, and 0 from a voxel away.
Eigen::ArrayXd Overlaps(const std::vector<Vector3d>& points,
                        std::vector<Vector3d> earlier,
                        const Eigen::ArrayXd& shifts_m,
                        const ShiftSearch& search) {
  const auto along_m = [&](const Vector3d& point_m) {
    return point_m.dot(search.direction);
  };
  std::ranges::sort(earlier, {}, along_m);
  const double voxel_m2 = std::pow(search.voxel_size_m, 2);
  const auto for_each_in_line = [&](const Vector3d& point_m, double shift_m,
                                    double reach_m, const auto& visit) {
    const double middle_m = along_m(point_m) + shift_m;
    for (auto other =
             std::ranges::lower_bound(earlier, middle_m - reach_m, {}, along_m);
         other != earlier.end() && along_m(*other) < middle_m + reach_m;
         ++other) {
      const double ahead_m = along_m(*other - point_m);
      const double aside_m2 =
          (*other - point_m).squaredNorm() - ahead_m * ahead_m;
      if (aside_m2 < voxel_m2) visit(ahead_m, aside_m2);
    }
  };
  Eigen::ArrayXd overlaps = Eigen::ArrayXd::Zero(shifts_m.size());
  Eigen::ArrayXd nearness(shifts_m.size());
  for (const Vector3d& point_m : points) {
    bool fits_standstill = false;
    for_each_in_line(point_m, search.standstill_m, search.voxel_size_m,
                     [&](double, double) { fits_standstill = true; });
    if (fits_standstill) continue;
    nearness.setZero();
    for_each_in_line(
        point_m, 0, search.reach_m + search.voxel_size_m,
        [&](double ahead_m, double aside_m2) {
          nearness = nearness.max(
              1 - ((shifts_m - ahead_m).square() + aside_m2) / voxel_m2);
        });
    overlaps += nearness;
  }
  return overlaps;
}

}  // namespace

std::optional<double> FindShiftM(const std::vector<Vector3d>& points,
                                 std::vector<Vector3d> earlier,
                                 const ShiftSearch& search) {
  const double step_m = search.voxel_size_m / kStepsPerVoxel;
  const int half = std::ceil(search.reach_m / step_m) + kStepsPerVoxel;
  const Eigen::ArrayXd shifts_m =
      step_m * Eigen::ArrayXd::LinSpaced(2 * half + 1, -half, half);
  const Eigen::ArrayXd rippled =
      Overlaps(points, std::move(earlier), shifts_m, search);
  // Both sweeps were thinned on a lattice. A mean over its period hides it.
  const int count = rippled.size() - kStepsPerVoxel + 1;
  Eigen::ArrayXd overlaps = Eigen::ArrayXd::Zero(count);
  for (int i = 0; i < kStepsPerVoxel; ++i)
    overlaps += rippled.segment(i, count) / kStepsPerVoxel;

  int best = 0;
  const double peak = overlaps.maxCoeff(&best);
  const double chance = overlaps.mean();
  if (best == 0 || best == count - 1 ||
      peak < chance + kMinPeakSigmas * std::sqrt(chance + kChanceOverlap)) {
    return std::nullopt;
  }
  return shifts_m.segment(best, kStepsPerVoxel).mean() +
         step_m * ParabolaTop(overlaps[best - 1], peak, overlaps[best + 1]);
}

void SlideGauge::Update(const Sweep& sweep, const SurfaceMap& map,
                        const std::optional<Vector3d>& open_direction,
                        Belief& belief) {
  if (open_direction) open_direction_ = open_direction;
  if (earlier_ && !IsDue(*earlier_, sweep.stamp_ns, belief)) return;
  const std::optional<Snapshot> earlier = std::exchange(earlier_, std::nullopt);
  const std::optional<Vector3d> direction =
      std::exchange(open_direction_, std::nullopt);
  if (!direction) return;

  Snapshot now = {sweep.stamp_ns, belief.mean.world_from_body.translation(),
                  FindDetails(sweep, belief.mean, map, *direction,
                              kOnPlane * voxel_size_m_)};
  const double shift_m =
      earlier ? CorrectSpeed(*earlier, now, *direction, belief) : 0;
  // The speed comes late, so the way lost meanwhile is made up, unless the map
  // holds the position again.
  if (open_direction) {
    belief.mean.world_from_body.pretranslate(shift_m * *direction);
    now.position_m += shift_m * *direction;
    for (Vector3d& detail_m : now.details) detail_m += shift_m * *direction;
  }
  earlier_ = std::move(now);
}

// Once the sensor may have left the small things behind.
bool SlideGauge::IsDue(const Snapshot& earlier, int64_t stamp_ns,
                       const Belief& belief) const {
  const double baseline_s = NsToSeconds(stamp_ns - earlier.stamp_ns);
  const double speed_m_per_s =
      std::sqrt(belief.mean.velocity_m_per_s.squaredNorm() +
                VelocityCovariance(belief).trace());
  return baseline_s >= kMinBaselineS &&
         speed_m_per_s * baseline_s >= kMinBaseline * voxel_size_m_;
}

double SlideGauge::CorrectSpeed(const Snapshot& earlier, const Snapshot& now,
                                const Vector3d& direction,
                                Belief& belief) const {
  const double baseline_s = NsToSeconds(now.stamp_ns - earlier.stamp_ns);
  if (baseline_s > kMaxBaselineS) return 0;
  const Vector3d in_body =
      belief.mean.world_from_body.linear().transpose() * direction;
  const double travel_m = direction.dot(now.position_m - earlier.position_m);
  const double sigma_m =
      baseline_s * std::sqrt(in_body.dot(VelocityCovariance(belief) * in_body));
  const std::optional<double> shift_m =
      FindShiftM(now.details, earlier.details,
                 {.direction = direction,
                  .reach_m = std::clamp(3 * sigma_m, kMinReach * voxel_size_m_,
                                        kMaxReach * voxel_size_m_),
                  .standstill_m = -travel_m,
                  .voxel_size_m = voxel_size_m_});
  if (!shift_m) return 0;
  ObserveSpeed(in_body, (travel_m + *shift_m) / baseline_s,
               kShiftSigma * voxel_size_m_ / baseline_s, belief);
  return *shift_m;
}

}  // namespace odobench::ct_lidar
