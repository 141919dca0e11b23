#include "reports/store/map_image.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <vector>

#include "Eigen/Core"
#include "datasets/io/png.h"
#include "modules/common/statistics.h"

namespace odobench {
namespace {

constexpr double kFinestPixelM = 0.5;

// On a logarithmic scale, from light grey for the faintest twentieth to black
// for the strongest.
std::vector<uint8_t> Shade(const std::vector<float>& sums) {
  std::vector<float> filled;
  std::ranges::copy_if(sums, std::back_inserter(filled),
                       [](float sum) { return sum > 0; });
  std::vector<uint8_t> greys(sums.size(), 255);
  if (filled.empty()) return greys;
  const float low = std::log(Quantile(filled, 0.05));
  const float span = std::max(std::log(Quantile(filled, 0.95)) - low, 1.0F);
  for (size_t i = 0; i < sums.size(); ++i) {
    if (sums[i] <= 0) continue;
    const float share =
        std::clamp((std::log(sums[i]) - low) / span, 0.0F, 1.0F);
    // Few shades keep the file small.
    greys[i] = 15 * std::lround(15 * (1 - share * share));
  }
  return greys;
}

}  // namespace

MapImage DrawMap(const MapPoints& map, Sensor::Kind kind,
                 int most_pixels_a_side) {
  const Eigen::Map<const Eigen::Matrix3Xf> points_m(map.xyz_m().data(), 3,
                                                    map.xyz_m_size() / 3);
  const Eigen::Array2d low_m =
      points_m.topRows<2>().rowwise().minCoeff().cast<double>();
  const Eigen::Array2d high_m =
      points_m.topRows<2>().rowwise().maxCoeff().cast<double>();
  // Whole multiples keep the map's voxels from beating against the pixels.
  const double pixel_m =
      kFinestPixelM *
      std::floor(1 + (high_m - low_m).maxCoeff() / kFinestPixelM /
                         (most_pixels_a_side - 2));
  const Eigen::Array2d first = (low_m / pixel_m).floor();
  const auto pixel_of = [&](const Eigen::Array2d& point_m) -> Eigen::Array2i {
    return ((point_m / pixel_m).floor() - first).cast<int>();
  };
  const Eigen::Array2i size = pixel_of(high_m) + 1;

  const bool is_weighted =
      kind == Sensor::SPINNING_RADAR && !map.intensity().empty();
  std::vector<float> sums(size.prod());
  for (int i = 0; i < points_m.cols(); ++i) {
    const float weight = is_weighted ? map.intensity(i) : 1;
    if (!(weight > 0 && weight < 1e20F)) continue;
    const Eigen::Array2i at =
        pixel_of(points_m.col(i).head<2>().cast<double>());
    sums[(size.y() - 1 - at.y()) * size.x() + at.x()] += weight;
  }
  return {EncodePng(size.x(), size.y(), Shade(sums)),
          size.x(),
          size.y(),
          pixel_m,
          first.x() * pixel_m,
          first.y() * pixel_m};
}

}  // namespace odobench
