// Draws debug images:
//
//   Canvas canvas = Canvas::TopView(/*range_m=*/80);
//   for (const Eigen::Vector2d& point_m : inliers) canvas.Point(point_m,
//   kGreen); canvas.Legend("inliers", kGreen);
//   context.debug_sink->Add(stamp_ns, "matches", canvas.Finish("Matches"));

#ifndef MODULES_COMMON_DRAWING_CANVAS_H_
#define MODULES_COMMON_DRAWING_CANVAS_H_

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "Eigen/Geometry"
#include "modules/api/run_context.h"

namespace odobench::drawing {

struct Color {
  uint8_t red = 0;
  uint8_t green = 0;
  uint8_t blue = 0;
};

// Okabe and Ito's palette, which colour-blind readers can tell apart.
inline constexpr Color kBlue = {86, 180, 233};
inline constexpr Color kGreen = {0, 200, 140};
inline constexpr Color kOrange = {230, 159, 0};
inline constexpr Color kPurple = {204, 121, 167};
inline constexpr Color kRed = {235, 80, 20};
inline constexpr Color kYellow = {240, 228, 66};
inline constexpr Color kGrey = {130, 130, 130};
inline constexpr Color kWhite = {255, 255, 255};

// A black picture with coordinates of its own. Whatever lies outside it, or is
// not finite, is left out.
class Canvas {
 public:
  // In metres, up to `range_m` from the origin in the middle: x (forward) is up
  // and y (left) is left. Has a scale bar.
  static Canvas TopView(double range_m, int side_px = 900);

  // Shows `bounds` with x to the right and y up, labelled at the corners.
  static Canvas Plot(const Eigen::AlignedBox2d& bounds, int width_px = 900,
                     int height_px = 450);

  // Paints every pixel grey, from black at brightness 0 to white at 1.
  void Background(
      const std::function<double(const Eigen::Vector2d&)>& brightness_at);

  void Point(const Eigen::Vector2d& point, Color color, double radius_px = 1.5);
  void Line(const Eigen::Vector2d& from, const Eigen::Vector2d& to,
            Color color);
  void Polyline(const std::vector<Eigen::Vector2d>& points, Color color);
  // The contour at one standard deviation.
  void Ellipse(const Eigen::Vector2d& center, const Eigen::Matrix2d& covariance,
               Color color);

  // Adds a row to the legend. Labels and captions are ASCII.
  void Legend(const std::string& label, Color color);

  // The picture with its caption, legend and scale on top.
  RgbImage Finish(const std::string& caption) const;

 private:
  Canvas(int width_px, int height_px);

  RgbImage image_;
  Eigen::Affine2d pixel_from_point_ = Eigen::Affine2d::Identity();
  bool is_top_view_ = false;
  std::vector<std::pair<std::string, Color>> legend_;
};

// The images from left to right, aligned at the top.
RgbImage SideBySide(const std::vector<RgbImage>& images);

}  // namespace odobench::drawing

#endif  // MODULES_COMMON_DRAWING_CANVAS_H_
