#include "datasets/simulator/world/road.h"

#include <cmath>

#include "datasets/simulator/world/spline.h"
#include "modules/common/geometry.h"

namespace odobench::simulator {
namespace {

constexpr double kStepS = 0.1;

Spot SpotOfBody(const Motion& motion, double time_s) {
  const Eigen::Isometry2d pose = ToPlane(motion.world_from_body(time_s));
  return {pose.translation(), pose.linear().col(0)};
}

}  // namespace

Road::Road(const Motion& motion) {
  Spot before = SpotOfBody(motion, 0);
  for (int station_m = -kRunOutM; station_m <= 0; ++station_m) {
    points_m_.push_back(before.Shifted(station_m, 0).position_m);
    passages_.Add(points_m_.back(), {points_m_.back(), 1.0 * station_m});
  }
  station_by_time_m_ = {0};
  Eigen::Vector2d last_passage_m = before.position_m;
  for (int step = 1; step <= motion.duration_s / kStepS + 1; ++step) {
    const Spot now = SpotOfBody(motion, step * kStepS);
    const Eigen::Vector2d move_m = now.position_m - before.position_m;
    const double from_m = station_by_time_m_.back();
    const double to_m =
        from_m + std::copysign(move_m.norm(), move_m.dot(now.forward));
    // Reversing, and making up for it, lay no new road.
    while (last_station_m() + 1 <= to_m) {
      const double share = (last_station_m() + 1 - from_m) / (to_m - from_m);
      points_m_.emplace_back(before.position_m + share * move_m);
    }
    while ((now.position_m - last_passage_m).norm() >= 0.5) {
      last_passage_m += 0.5 * (now.position_m - last_passage_m).normalized();
      passages_.Add(last_passage_m, {last_passage_m, to_m});
    }
    station_by_time_m_.push_back(to_m);
    before = now;
  }
  const Spot end = At(last_station_m());
  for (int metres = 1; metres <= kRunOutM; ++metres) {
    points_m_.push_back(end.Shifted(metres, 0).position_m);
    passages_.Add(points_m_.back(), {points_m_.back(), last_station_m()});
  }
}

Spot Road::At(double station_m) const {
  const double index = station_m + kRunOutM;
  const Eigen::Vector2d chord_m =
      SplineAt(points_m_, index + 1) - SplineAt(points_m_, index - 1);
  return {SplineAt(points_m_, index),
          chord_m.norm() > 1e-6 ? chord_m.normalized() : Eigen::Vector2d(1, 0)};
}

double Road::StationAt(double time_s) const {
  return SplineAt(station_by_time_m_, time_s / kStepS);
}

bool Road::IsClearOf(const Solid& solid, double margin_m) const {
  bool is_clear = true;
  passages_.VisitNear(
      solid.centre_m.head<2>(), solid.radius_m() + margin_m,
      [&](const Passage& passage) {
        is_clear = is_clear && solid.DistanceTo(passage.position_m) > margin_m;
      });
  return is_clear;
}

bool Road::IsRevisit(double station_m) const {
  constexpr double kSameStreetM = 7;
  constexpr double kShortestLoopM = 30;
  const Eigen::Vector2d here_m = At(station_m).position_m;
  bool is_revisit = false;
  passages_.VisitNear(here_m, kSameStreetM, [&](const Passage& passage) {
    is_revisit |= passage.station_m < station_m - kShortestLoopM &&
                  (passage.position_m - here_m).norm() < kSameStreetM;
  });
  return is_revisit;
}

}  // namespace odobench::simulator
