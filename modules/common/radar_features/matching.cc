#include "modules/common/radar_features/matching.h"

#include <algorithm>
#include <utility>

#include "modules/common/radar_features/kernels.h"

namespace odobench::radar_features {

std::vector<Match> MatchFeatures(const Features& previous,
                                 const Features& current,
                                 const MatchingOptions& options) {
  if (current.keypoints.size() < 2) return {};
  const std::vector<TwoNearest> nearest =
      FindTwoNearest(previous.descriptors, current.descriptors);
  std::vector<int> accepted;
  for (int i = 0; i < nearest.size(); ++i) {
    if (nearest[i].distance <
        options.max_distance_ratio() * nearest[i].second_distance) {
      accepted.push_back(i);
    }
  }
  if (accepted.size() > options.max_matches()) {
    std::ranges::sort(accepted, {},
                      [&](int i) { return std::pair(nearest[i].distance, i); });
    accepted.resize(options.max_matches());
    std::ranges::sort(accepted);
  }

  std::vector<Match> matches;
  matches.reserve(accepted.size());
  for (const int i : accepted) {
    matches.push_back(
        {previous.keypoints[i], current.keypoints[nearest[i].index]});
  }
  return matches;
}

}  // namespace odobench::radar_features
