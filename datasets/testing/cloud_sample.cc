#include <liblzf/lzf.h>

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "datasets/testing/samples.h"
#include "modules/common/geometry.h"

namespace odobench::samples {
namespace {

std::string AsText(const std::vector<Point>& points) {
  std::string text;
  for (const Point& p : points)
    absl::StrAppendFormat(&text, "%.9g %.9g %.9g %g\r\n", p[0], p[1], p[2],
                          p[3]);
  return text;
}

std::string Compressed(const std::vector<Point>& points) {
  std::vector<float> by_field;
  for (int field = 0; field < 4; ++field) {
    for (const Point& p : points) by_field.push_back(p[field]);
  }
  const uint32_t size = sizeof(Point) * points.size();
  std::string packed(2 * size, 0);
  packed.resize(
      lzf_compress(by_field.data(), size, packed.data(), packed.size()));
  return Packed<uint32_t>({static_cast<uint32_t>(packed.size()), size}) +
         packed;
}

std::string BigEndian(std::string floats) {
  for (size_t i = 0; i < floats.size(); i += 4)
    std::reverse(&floats[i], &floats[i] + 4);
  return floats;
}

}  // namespace

std::vector<Point> UnevenSweep(int columns) {
  std::vector<Point> points;
  for (int column = 0; column < columns; ++column) {
    for (int beam = 0; beam < 16; ++beam) {
      const double azimuth_rad = kPi - 2 * kPi * (column + 0.5) / columns;
      const double level_m = 8 + std::sin(3 * azimuth_rad);
      points.push_back(
          {static_cast<float>(level_m * std::cos(azimuth_rad)),
           static_cast<float>(level_m * std::sin(azimuth_rad)),
           static_cast<float>(level_m *
                              std::tan(DegToRad(10 * std::sqrt(beam) - 25))),
           static_cast<float>(beam)});
    }
  }
  return points;
}

std::vector<std::pair<std::string, std::string>> EveryCloudForm(
    const std::vector<Point>& points) {
  const std::string pcd = absl::StrFormat(
      "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z intensity\nSIZE 4 4 4 4\nTYPE F "
      "F F F\n"
      "COUNT 1 1 1 1\nWIDTH %1$d\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS "
      "%1$d\nDATA ",
      points.size());
  const auto ply = [&](const char* format) {
    return absl::StrFormat(
        "ply\nformat %s 1.0\ncomment made, by a test\nelement vertex "
        "%d\nproperty float x\nproperty float y\n"
        "property float z\nproperty float32 scalar_Intensity\nelement face 0\n"
        "property list uchar int vertex_indices\nend_header\n",
        format, points.size());
  };
  return {{".bin", Packed(points)},
          {".pcd", pcd + "ascii\n" + AsText(points)},
          {".pcd", pcd + "binary\n" + Packed(points)},
          {".pcd", pcd + "binary_compressed\n" + Compressed(points)},
          {".ply", ply("ascii") + AsText(points)},
          {".ply", ply("binary_little_endian") + Packed(points)},
          {".ply", ply("binary_big_endian") + BigEndian(Packed(points))}};
}

}  // namespace odobench::samples
