// The fit between two local maps, and whether to believe it.

#ifndef MODULES_COMMON_LOOPS_MATCH_H_
#define MODULES_COMMON_LOOPS_MATCH_H_

#include <optional>
#include <span>

#include "Eigen/Geometry"
#include "modules/common/loops/local_map.h"

namespace odobench::loops {

struct Match {
  Eigen::Isometry3d earlier_from_later;
  Axes variances;
  // Good enough to need no second match beside it.
  bool is_beyond_doubt = false;
};

// The turn about the vertical that `earlier_from_later` makes.
double YawBetween(const LocalMap& earlier, const LocalMap& later,
                  const Eigen::Isometry3d& earlier_from_later);

// Empty unless the maps fit well at one of the turns, and in only one way.
std::optional<Match> MatchMaps(const LocalMap& earlier, const LocalMap& later,
                               std::span<const double> yaws_rad,
                               const Scales& scales);

// The best that the maps can tell of earlier_from_later: the fit near `guess`,
// unless a match elsewhere is clearly better. What they leave open stays as
// guessed.
Eigen::Isometry3d Correct(const LocalMap& earlier, const LocalMap& later,
                          const Eigen::Isometry3d& guess, const Scales& scales);

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_MATCH_H_
