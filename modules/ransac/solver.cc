#include "modules/ransac/solver.h"

#include <array>
#include <random>

namespace odobench::ransac {
namespace {

// By remainders, as the standard's distributions differ between libraries.
std::array<int, 2> DrawTwo(int count, std::mt19937_64& random) {
  const int first = random() % count;
  const int second = (first + 1 + random() % (count - 1)) % count;
  return {first, second};
}

}  // namespace

radar_features::Registration Solve(
    const std::vector<radar_features::Match>& matches,
    const SolverOptions& options, uint32_t pair_number, MotionModel& model) {
  radar_features::Registration best;
  if (matches.size() < 2) return best;
  std::mt19937_64 random(static_cast<uint64_t>(options.seed()) << 32 |
                         pair_number);
  const double sufficient = options.sufficient_inlier_share() * matches.size();
  std::vector<int> inliers;
  int rounds = 0;
  for (; rounds < options.max_rounds() && best.inliers.size() <= sufficient;
       ++rounds) {
    model.Fit(matches, DrawTwo(matches.size(), random));
    inliers.clear();
    for (int i = 0; i < matches.size(); ++i) {
      if (model.Residual(matches[i]).norm() < options.inlier_threshold_m()) {
        inliers.push_back(i);
      }
    }
    if (inliers.size() >= 2 && inliers.size() > best.inliers.size()) {
      best.inliers = inliers;
    }
  }
  best.diagnostics["iterations"] = rounds;
  if (best.inliers.empty()) return best;
  model.Fit(matches, best.inliers);
  best.previous_from_current = model.PreviousFromCurrent();
  return best;
}

}  // namespace odobench::ransac
