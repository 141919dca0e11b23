#include "modules/common/radar_features/draw_matches.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "modules/common/drawing/canvas.h"

namespace odobench::radar_features {

RgbImage DrawMatches(const std::vector<Keypoint>& keypoints,
                     const std::vector<Match>& matches,
                     const std::vector<int>& inliers, double range_m) {
  drawing::Canvas canvas = drawing::Canvas::TopView(range_m);
  const auto draw = [&](const Match& match, drawing::Color color) {
    canvas.Line(match.current.position_m, match.previous.position_m, color);
    canvas.Point(match.current.position_m, color, /*radius_px=*/2);
  };
  for (const Keypoint& keypoint : keypoints) {
    canvas.Point(keypoint.position_m, drawing::kGrey, /*radius_px=*/1);
  }
  for (int i = 0; i < matches.size(); ++i) {
    if (!std::ranges::binary_search(inliers, i))
      draw(matches[i], drawing::kRed);
  }
  for (const int index : inliers) draw(matches[index], drawing::kGreen);

  canvas.Legend(absl::StrCat(keypoints.size(), " keypoints"), drawing::kGrey);
  canvas.Legend(absl::StrCat(inliers.size(), " inliers"), drawing::kGreen);
  canvas.Legend(absl::StrCat(matches.size() - inliers.size(), " outliers"),
                drawing::kRed);
  return canvas.Finish("Matches with the previous scan");
}

}  // namespace odobench::radar_features
