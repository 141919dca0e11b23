#include "modules/r3o/keyframes.h"

#include <algorithm>

#include "modules/common/geometry.h"
#include "modules/r3o/orientation_graph.h"

namespace odobench::r3o {
namespace {

// Element n is about scan n + 1.
std::vector<Orientation> CompareWithReference(int num_scans,
                                              const MeasureRotation& measure,
                                              const KeyframeOptions& options) {
  std::vector<Orientation> window;
  double expected_rad = 0;
  for (int scan = 1; scan <= num_scans; ++scan) {
    const Rotation rotation = measure(0, scan, expected_rad);
    const double sigma_deg = RadToDeg(rotation.sigma_rad);
    window.push_back({.is_related = sigma_deg <= options.unrelated_sigma_deg(),
                      .is_certain = sigma_deg <= options.max_sigma_deg(),
                      .rotation = rotation});
    if (window.back().is_certain) expected_rad = rotation.yaw_rad;
  }
  return window;
}

void SelectKeyframes(double max_sigma_ratio, std::vector<Orientation>& window) {
  Orientation& best = *std::min_element(
      window.begin(), window.end(), [](const auto& a, const auto& b) {
        return a.rotation.sigma_rad < b.rotation.sigma_rad;
      });
  const double max_sigma_rad =
      best.rotation.sigma_rad * max_sigma_ratio;  // Eq. 17.
  for (Orientation& scan : window) {
    scan.is_kept = scan.is_certain && scan.rotation.sigma_rad <= max_sigma_rad;
  }
  // When nothing matches, the reference may be at fault: skip no scan for it.
  (best.is_related ? best : window.front()).is_kept = true;
  while (!window.back().is_kept) window.pop_back();
}

// A factor for every pair among the reference and the kept scans.
std::vector<RotationFactor> MeasureAllPairs(
    const std::vector<Orientation>& window, const MeasureRotation& measure) {
  std::vector<RotationFactor> factors;
  for (int to = 1; to <= window.size(); ++to) {
    if (!window[to - 1].is_kept) continue;
    const Rotation& direct = window[to - 1].rotation;
    factors.push_back({0, to, direct.yaw_rad, direct.sigma_rad});
    for (int from = 1; from < to; ++from) {
      if (!window[from - 1].is_kept) continue;
      const Rotation rotation =
          measure(from, to, direct.yaw_rad - window[from - 1].rotation.yaw_rad);
      factors.push_back({from, to, rotation.yaw_rad, rotation.sigma_rad});
    }
  }
  return factors;
}

}  // namespace

std::vector<Orientation> OrientWindow(int num_scans,
                                      const MeasureRotation& measure,
                                      const KeyframeOptions& options) {
  std::vector<Orientation> window =
      CompareWithReference(num_scans, measure, options);
  SelectKeyframes(options.max_sigma_ratio(), window);

  std::vector<double> orientations_rad = {0};
  for (const Orientation& scan : window) {
    orientations_rad.push_back(scan.rotation.yaw_rad);
  }
  if (options.optimize_graph()) {
    const std::vector<RotationFactor> factors =
        MeasureAllPairs(window, measure);
    if (factors.size() > 1) {
      OptimizeOrientations(factors, options.cauchy_scale(), orientations_rad);
    }
  }

  double previous_rad = 0;
  for (int i = 0; i < window.size(); ++i) {
    if (!window[i].is_kept) continue;
    window[i].step_yaw_rad = orientations_rad[i + 1] - previous_rad;
    previous_rad = orientations_rad[i + 1];
  }
  return window;
}

}  // namespace odobench::r3o
