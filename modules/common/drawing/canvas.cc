#include "modules/common/drawing/canvas.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>

#include "absl/strings/str_format.h"
#include "opencv2/core.hpp"
#include "opencv2/imgproc.hpp"

namespace odobench::drawing {
namespace {

// OpenCV places shapes between pixels in fixed point.
constexpr int kFractionBits = 4;
constexpr int kStepsPerPx = 1 << kFractionBits;
constexpr int kMarginPx = 10;
constexpr int kRowPx = 20;
constexpr int kFont = cv::FONT_HERSHEY_SIMPLEX;
constexpr double kFontScale = 0.5;

RgbImage BlackImage(int width_px, int height_px) {
  return {width_px, height_px,
          std::vector<uint8_t>(size_t{3} * width_px * height_px)};
}

cv::Mat ViewOf(RgbImage& image) {
  return {image.height, image.width, CV_8UC3, image.pixels.data()};
}

cv::Scalar ToScalar(Color color) {
  return cv::Scalar(color.red, color.green, color.blue);
}

std::optional<cv::Point> ToFixedPoint(const Eigen::Vector2d& pixel) {
  constexpr double kFarPx = 30000;
  if (!(pixel.array().abs() < kFarPx).all()) return std::nullopt;
  return cv::Point(cvRound(pixel.x() * kStepsPerPx),
                   cvRound(pixel.y() * kStepsPerPx));
}

// On a black box, to stay legible. `corner` is the lower left one, and moves
// left if the text would leave the picture.
void Write(const std::string& text, cv::Point corner, Color color,
           cv::Mat& view) {
  const cv::Size size = cv::getTextSize(text, kFont, kFontScale, 1, nullptr);
  corner.x = std::clamp(view.cols - kMarginPx - size.width, 0, corner.x);
  cv::rectangle(view, corner + cv::Point(-2, 5),
                corner + cv::Point(size.width + 2, -size.height - 2),
                cv::Scalar(), cv::FILLED);
  cv::putText(view, text, corner, kFont, kFontScale, ToScalar(color), 1,
              cv::LINE_AA);
}

void DrawScaleBar(double px_per_m, cv::Mat& view) {
  const double longest_m = view.cols / (4 * px_per_m);
  const double decade_m = std::pow(10, std::floor(std::log10(longest_m)));
  const double length_m = decade_m * (longest_m >= 5 * decade_m   ? 5
                                      : longest_m >= 2 * decade_m ? 2
                                                                  : 1);
  const cv::Point start(kMarginPx, view.rows - kMarginPx);
  cv::line(view, start, start + cv::Point(cvRound(length_m * px_per_m), 0),
           ToScalar(kWhite), 2);
  Write(absl::StrFormat("%g m", length_m), start - cv::Point(0, kMarginPx),
        kWhite, view);
}

void LabelCorners(const Eigen::Affine2d& point_from_pixel, cv::Mat& view) {
  const auto label = [&](double column, double row) {
    const Eigen::Vector2d point =
        point_from_pixel * Eigen::Vector2d(column, row);
    // Rounding and adding zero keep 0 from showing as -1e-17.
    const Eigen::Vector2d shown = (point * 1e6).array().round() / 1e6 + 0.0;
    return absl::StrFormat("(%.4g, %.4g)", shown.x(), shown.y());
  };
  Write(label(0, view.rows - 1), {kMarginPx, view.rows - kMarginPx}, kGrey,
        view);
  Write(label(view.cols - 1, 0), {view.cols, 2 * kRowPx}, kGrey, view);
}

}  // namespace

Canvas::Canvas(int width_px, int height_px)
    : image_(BlackImage(width_px, height_px)) {}

Canvas Canvas::TopView(double range_m, int side_px) {
  Canvas canvas(side_px, side_px);
  const double middle_px = (side_px - 1) / 2.0;
  const double px_per_m = middle_px / range_m;
  canvas.pixel_from_point_.linear() << 0, -px_per_m, -px_per_m, 0;
  canvas.pixel_from_point_.translation().setConstant(middle_px);
  canvas.is_top_view_ = true;
  return canvas;
}

Canvas Canvas::Plot(const Eigen::AlignedBox2d& bounds, int width_px,
                    int height_px) {
  Canvas canvas(width_px, height_px);
  canvas.pixel_from_point_ =
      Eigen::Scaling((width_px - 1) / bounds.sizes().x(),
                     (1 - height_px) / bounds.sizes().y()) *
      Eigen::Translation2d(-bounds.min().x(), -bounds.max().y());
  return canvas;
}

void Canvas::Background(
    const std::function<double(const Eigen::Vector2d&)>& brightness_at) {
  const Eigen::Affine2d point_from_pixel = pixel_from_point_.inverse();
  auto pixel = image_.pixels.begin();
  for (int row = 0; row < image_.height; ++row) {
    for (int column = 0; column < image_.width; ++column) {
      const double brightness =
          brightness_at(point_from_pixel * Eigen::Vector2d(column, row));
      pixel =
          std::fill_n(pixel, 3, cv::saturate_cast<uint8_t>(255 * brightness));
    }
  }
}

void Canvas::Point(const Eigen::Vector2d& point, Color color,
                   double radius_px) {
  const auto center = ToFixedPoint(pixel_from_point_ * point);
  if (!center) return;
  cv::circle(ViewOf(image_), *center, cvRound(radius_px * kStepsPerPx),
             ToScalar(color), cv::FILLED, cv::LINE_AA, kFractionBits);
}

void Canvas::Line(const Eigen::Vector2d& from, const Eigen::Vector2d& to,
                  Color color) {
  const auto start = ToFixedPoint(pixel_from_point_ * from);
  const auto end = ToFixedPoint(pixel_from_point_ * to);
  if (!start || !end) return;
  cv::line(ViewOf(image_), *start, *end, ToScalar(color), 1, cv::LINE_AA,
           kFractionBits);
}

void Canvas::Polyline(const std::vector<Eigen::Vector2d>& points, Color color) {
  for (size_t i = 1; i < points.size(); ++i) {
    Line(points[i - 1], points[i], color);
  }
}

void Canvas::Ellipse(const Eigen::Vector2d& center,
                     const Eigen::Matrix2d& covariance, Color color) {
  // The symmetric square root in closed form, which flat ellipses have too.
  const double root_determinant =
      std::sqrt(std::max(0.0, covariance.determinant()));
  const Eigen::Matrix2d root =
      (covariance + root_determinant * Eigen::Matrix2d::Identity()) /
      std::sqrt(covariance.trace() + 2 * root_determinant);
  constexpr int kSides = 36;
  std::vector<Eigen::Vector2d> contour;
  for (int i = 0; i <= kSides; ++i) {
    const double angle_rad = 2 * std::numbers::pi * i / kSides;
    contour.emplace_back(center + root * Eigen::Vector2d(std::cos(angle_rad),
                                                         std::sin(angle_rad)));
  }
  Polyline(contour, color);
}

void Canvas::Legend(const std::string& label, Color color) {
  legend_.emplace_back(label, color);
}

RgbImage Canvas::Finish(const std::string& caption) const {
  RgbImage image = image_;
  cv::Mat view = ViewOf(image);
  cv::Point corner(kMarginPx, kRowPx);
  Write(caption, corner, kWhite, view);
  for (const auto& [label, color] : legend_) {
    corner.y += kRowPx;
    Write(label, corner, color, view);
  }
  if (is_top_view_) {
    DrawScaleBar(-pixel_from_point_(0, 1), view);
  } else {
    LabelCorners(pixel_from_point_.inverse(), view);
  }
  return image;
}

RgbImage SideBySide(const std::vector<RgbImage>& images) {
  int width_px = 0;
  int height_px = 0;
  for (const RgbImage& image : images) {
    width_px += image.width;
    height_px = std::max(height_px, image.height);
  }
  RgbImage joined = BlackImage(width_px, height_px);
  ptrdiff_t left_px = 0;
  for (const RgbImage& image : images) {
    for (ptrdiff_t row = 0; row < image.height; ++row) {
      std::copy_n(image.pixels.begin() + 3 * row * image.width, 3 * image.width,
                  joined.pixels.begin() + 3 * (row * width_px + left_px));
    }
    left_px += image.width;
  }
  return joined;
}

}  // namespace odobench::drawing
