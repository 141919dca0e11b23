#include "modules/common/drawing/canvas.h"

#include <cmath>

#include "tools/testing/testing.h"

namespace odobench::drawing {
namespace {

int RedAt(const RgbImage& image, int column, int row) {
  return image.pixels[3 * (row * image.width + column)];
}

TEST(CanvasTest, TopViewHasForwardUpAndLeftLeft) {
  Canvas canvas = Canvas::TopView(100, 201);
  canvas.Point({40, 10}, kWhite, 3);
  const RgbImage image = canvas.Finish("Top view");
  EXPECT_EQ(RedAt(image, 90, 60), 255);
  EXPECT_EQ(RedAt(image, 110, 60), 0);
  EXPECT_EQ(RedAt(image, 90, 140), 0);
}

TEST(CanvasTest, PlotHasYUp) {
  Canvas canvas =
      Canvas::Plot({Eigen::Vector2d(-1, 0), Eigen::Vector2d(1, 1)}, 201, 201);
  canvas.Background([](const Eigen::Vector2d& point) {
    return point.x() > 0 ? point.y() : -1;
  });
  const RgbImage image = canvas.Finish("Plot");
  EXPECT_EQ(RedAt(image, 150, 80), 0.6 * 255);
  EXPECT_EQ(RedAt(image, 50, 80), 0);
}

TEST(CanvasTest, EllipseLiesAtOneStandardDeviation) {
  Canvas canvas = Canvas::TopView(100, 201);
  canvas.Ellipse({0, 0}, Eigen::Vector2d(2500, 400).asDiagonal(), kWhite);
  const RgbImage image = canvas.Finish("");
  EXPECT_GT(RedAt(image, 100, 50), 100);
  EXPECT_GT(RedAt(image, 80, 100), 100);
  EXPECT_EQ(RedAt(image, 50, 100), 0);
}

TEST(CanvasTest, LeavesOutWhatIsNotFinite) {
  Canvas canvas = Canvas::TopView(100, 201);
  const RgbImage blank = canvas.Finish("");
  canvas.Point({NAN, 0}, kWhite);
  canvas.Line({0, 0}, {INFINITY, 0}, kWhite);
  EXPECT_EQ(canvas.Finish("").pixels, blank.pixels);
}

TEST(CanvasTest, JoinsImagesOfUnequalHeight) {
  const RgbImage joined =
      SideBySide({{1, 1, {1, 2, 3}}, {1, 2, {4, 5, 6, 7, 8, 9}}});
  EXPECT_THAT(joined.pixels,
              testing::ElementsAre(1, 2, 3, 4, 5, 6, 0, 0, 0, 7, 8, 9));
}

}  // namespace
}  // namespace odobench::drawing
