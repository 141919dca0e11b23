#include "modules/common/loops/match.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::loops {
namespace {

constexpr int kFewestUprightPatches = 60;
constexpr double kMostRival = 0.7;
constexpr double kLeastAgreement = 0.25;
// Of the agreement, what may be left after a slide.
constexpr double kMostAfterSlide = 0.8;
constexpr double kSlideM = 2.5;
// For a match that stands alone.
constexpr double kMostRivalAlone = 0.5;
constexpr double kLeastAgreementAlone = 0.35;
// The sigmas of a guess, and how much more a match elsewhere must agree.
constexpr double kGuessM = 0.1;
constexpr double kGuessRad = DegToRad(1);
constexpr double kClearlyBetter = 1.2;

// The mean over the upright patches of `later`.
double AgreementOf(const Target& target, const LocalMap& later,
                   const Eigen::Isometry3d& earlier_from_later) {
  constexpr int kMostPatches = 1000;
  const Eigen::Isometry3f pose = earlier_from_later.cast<float>();
  double sum = 0;
  int count = 0;
  for (int i = 0; i < later.num_upright;
       i += later.num_upright / kMostPatches + 1, ++count) {
    sum += target.Agreement(later.patches[i], pose);
  }
  return sum / std::max(1, count);
}

// The level direction that most upright patches are stretched along.
Eigen::Vector3d AlongWalls(const LocalMap& map) {
  Eigen::Matrix3f sum_m2 = Eigen::Matrix3f::Zero();
  for (int i = 0; i < map.num_upright; ++i)
    sum_m2 += map.patches[i].covariance_m2;
  const Eigen::Matrix3d level_m2 = map.level_from_map * sum_m2.cast<double>() *
                                   map.level_from_map.transpose();
  const double angle_rad =
      std::atan2(2 * level_m2(0, 1), level_m2(0, 0) - level_m2(1, 1)) / 2;
  return map.level_from_map.transpose() *
         Eigen::Vector3d(std::cos(angle_rad), std::sin(angle_rad), 0);
}

// Walls alone agree just as well a little further on.
bool Slides(const Target& target, const LocalMap& later,
            const Eigen::Isometry3d& earlier_from_later, double agreement) {
  const Eigen::Vector3d slide_m = kSlideM * AlongWalls(later);
  const auto after_slide = [&](double sign) {
    return AgreementOf(
        target, later,
        earlier_from_later * Eigen::Translation3d(sign * slide_m));
  };
  return std::max(after_slide(-1), after_slide(1)) >
         kMostAfterSlide * agreement;
}

}  // namespace

double YawBetween(const LocalMap& earlier, const LocalMap& later,
                  const Eigen::Isometry3d& earlier_from_later) {
  const Eigen::Matrix3d turn = earlier.level_from_map *
                               earlier_from_later.linear() *
                               later.level_from_map.transpose();
  return std::atan2(turn(1, 0), turn(0, 0));
}

std::optional<Match> MatchMaps(const LocalMap& earlier, const LocalMap& later,
                               std::span<const double> yaws_rad,
                               const Scales& scales) {
  if (std::min(earlier.num_upright, later.num_upright) < kFewestUprightPatches)
    return std::nullopt;
  const Place::Overlay overlay = earlier.place.Lay(later.place, yaws_rad);
  if (overlay.rival > kMostRival) return std::nullopt;

  const Target target(earlier.patches, scales);
  const Fit fit = target.Register(
      later.patches,
      Eigen::Isometry3d(earlier.level_from_map.transpose()) *
          FromPlane(MakePlanarPose(overlay.shift_m.x(), overlay.shift_m.y(),
                                   overlay.yaw_rad)) *
          Eigen::Isometry3d(later.level_from_map));
  const double agreement = AgreementOf(target, later, fit.target_from_source);
  if (!(agreement > kLeastAgreement) ||
      Slides(target, later, fit.target_from_source, agreement))
    return std::nullopt;
  return Match{
      fit.target_from_source, fit.variances,
      overlay.rival < kMostRivalAlone && agreement > kLeastAgreementAlone};
}

Eigen::Isometry3d Correct(const LocalMap& earlier, const LocalMap& later,
                          const Eigen::Isometry3d& guess,
                          const Scales& scales) {
  Axes trust;
  trust << Eigen::Vector3d::Constant(1 / Square(kGuessM)),
      Eigen::Vector3d::Constant(1 / Square(kGuessRad));
  const Target target(earlier.patches, scales);
  Eigen::Isometry3d near =
      target.Register(later.patches, guess, trust).target_from_source;
  const double agreement = AgreementOf(target, later, near);
  if (agreement > kLeastAgreementAlone &&
      !Slides(target, later, near, agreement))
    return near;
  std::vector<double> yaws_rad = earlier.place.Compare(later.place).yaws_rad;
  yaws_rad.push_back(YawBetween(earlier, later, near));
  const std::optional<Match> match =
      MatchMaps(earlier, later, yaws_rad, scales);
  return match && AgreementOf(target, later, match->earlier_from_later) >
                      kClearlyBetter * agreement
             ? match->earlier_from_later
             : near;
}

}  // namespace odobench::loops
