#include "modules/loam/feature_image.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "modules/common/drawing/canvas.h"
#include "modules/common/geometry.h"

namespace odobench::loam {

RgbImage DrawFeatures(const Sensor& lidar, const PointCloud& sweep,
                      const Features& features) {
  constexpr double kWidestViewM = 50;
  const double max_range_m = lidar.lidar().max_range_m();
  drawing::Canvas canvas = drawing::Canvas::TopView(
      max_range_m > 0 ? std::min(max_range_m, kWidestViewM) : kWidestViewM);
  const Eigen::Isometry3d body_from_lidar = FromProto(lidar.body_from_sensor());
  const auto draw = [&](const char* label,
                        const std::vector<cloud::TimedPoint>& points,
                        drawing::Color color, double radius_px) {
    for (const cloud::TimedPoint& point : points) {
      canvas.Point(
          (body_from_lidar * point.position_m.cast<double>()).head<2>(), color,
          radius_px);
    }
    canvas.Legend(absl::StrCat(points.size(), " ", label), color);
  };
  std::vector<cloud::TimedPoint> returns(sweep.ring_size());
  for (int i = 0; i < sweep.ring_size(); ++i) {
    returns[i].position_m = Eigen::Vector3f(&sweep.xyz_m()[3 * i]);
  }
  draw("returns", returns, drawing::kGrey, 0.5);
  draw("planar points", features.dense.planes.points, drawing::kBlue, 0.8);
  draw("edge points", features.dense.edges.points, drawing::kOrange, 1);
  draw("flattest", features.flattest, drawing::kGreen, 2);
  draw("sharpest", features.sharpest, drawing::kYellow, 2);
  return canvas.Finish("Edge and planar points");
}

}  // namespace odobench::loam
