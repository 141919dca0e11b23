#include "reports/plots/thinning.h"

#include <algorithm>
#include <queue>
#include <tuple>

namespace odobench::reports {
namespace {

// A stretch of the path between two kept points, and its worst point.
struct Stretch {
  bool operator<(const Stretch& other) const {
    return std::tie(squared_distance, first) <
           std::tie(other.squared_distance, other.first);
  }

  int first = 0;
  int last = 0;
  int furthest = 0;
  double squared_distance = 0;
};

Stretch Measure(const Points& path, int first, int last) {
  Stretch stretch = {first, last};
  const Eigen::Vector2d chord = path[last] - path[first];
  const double inverse_length = 1 / std::max(chord.squaredNorm(), 1e-30);
  for (int i = first + 1; i < last; ++i) {
    const Eigen::Vector2d offset = path[i] - path[first];
    const double along = std::clamp(offset.dot(chord) * inverse_length, 0., 1.);
    const double squared_distance = (offset - along * chord).squaredNorm();
    if (squared_distance > stretch.squared_distance) {
      stretch = {first, last, i, squared_distance};
    }
  }
  return stretch;
}

}  // namespace

Points SimplifyPath(const Points& path, int count) {
  constexpr double kNegligible = 1e-12;
  if (path.size() <= count) return path;
  std::vector<int> kept = {0, static_cast<int>(path.size()) - 1};
  std::priority_queue<Stretch> stretches;
  stretches.push(Measure(path, kept[0], kept[1]));
  while (kept.size() < count &&
         stretches.top().squared_distance > kNegligible) {
    const Stretch worst = stretches.top();
    stretches.pop();
    kept.push_back(worst.furthest);
    stretches.push(Measure(path, worst.first, worst.furthest));
    stretches.push(Measure(path, worst.furthest, worst.last));
  }
  std::sort(kept.begin(), kept.end());
  Points simplified;
  for (const int i : kept) simplified.push_back(path[i]);
  return simplified;
}

Points PeakOfEach(const Points& points, int window) {
  Points peaks;
  for (size_t i = 0; i < points.size(); ++i) {
    if (i % window == 0) peaks.push_back(points[i]);
    if (points[i].y() > peaks.back().y()) peaks.back() = points[i];
  }
  return peaks;
}

Points MeanOfEach(const Points& points, int window) {
  Points means(points.size() / window, Eigen::Vector2d::Zero());
  for (size_t i = 0; i < means.size() * window; ++i) {
    means[i / window] += points[i] / window;
  }
  return means;
}

}  // namespace odobench::reports
