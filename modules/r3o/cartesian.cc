#include "modules/r3o/cartesian.h"

#include <algorithm>
#include <cmath>

#include "Eigen/Geometry"
#include "modules/common/geometry.h"
#include "modules/common/polar/k_strongest.h"

namespace odobench::r3o {
namespace {

void AddBilinear(const Eigen::Vector2f& pixel, float mass, StripArray& image) {
  const int x = pixel.x();
  const int y = pixel.y();
  const float next_x = mass * (pixel.x() - x);
  const float share_y = pixel.y() - y;
  const auto add = [&](int row, float amount) {
    image(row, y) += amount * (1 - share_y);
    image(row, y + 1) += amount * share_y;
  };
  add(x, mass - next_x);
  add(x + 1, next_x);
}

}  // namespace

std::vector<Echo> FindEchoes(const PolarScan& scan,
                             const SpinningRadarDescription& radar,
                             const PreprocessingOptions& options) {
  const std::vector<polar::Return> returns = polar::KStrongest(
      scan, radar, options.k_strongest(), options.min_power());
  const float px_per_m = 1 / options.pixel_size_m();
  const float bin_px = radar.range_resolution_m() * px_per_m;
  const float azimuth_step_rad = 2 * kPi / radar.num_azimuths();

  std::vector<Echo> echoes;
  echoes.reserve(returns.size());
  for (auto next = returns.begin(); next != returns.end();) {
    const int row = next->row;
    const Eigen::Vector2f ray(std::cos(scan.azimuth_rad(row)),
                              std::sin(scan.azimuth_rad(row)));
    const auto in_row = [&] {
      return next != returns.end() && next->row == row;
    };
    while (in_row()) {
      const float last_m = next->range_m + 0.5F / px_per_m;
      float power = 0;
      float moment_m = 0;
      for (; in_row() && next->range_m <= last_m; ++next) {
        power += next->power;
        moment_m += next->power * next->range_m;
      }
      const float range_px = moment_m / power * px_per_m;
      const float arc_px = range_px * azimuth_step_rad;
      echoes.push_back({range_px * ray,
                        arc_px * Eigen::Vector2f(-ray.y(), ray.x()),
                        power * bin_px * arc_px});
    }
  }
  return echoes;
}

void Rasterize(const std::vector<Echo>& echoes, double heading_rad,
               StripArray& image) {
  constexpr float kMiddlePx = kImageSizePx / 2.0F;
  image.Resize(kImageSizePx, kImageSizePx);
  image.all().setZero();
  const Eigen::Matrix2f rotation =
      Eigen::Rotation2Dd(heading_rad).matrix().cast<float>();
  for (const Echo& echo : echoes) {
    const float arc_px = echo.arc_px.norm();
    if (!(echo.position_px.norm() + arc_px < kMiddlePx - 2)) continue;
    // Between azimuths the interpolation is a triangle, sampled at least once
    // a pixel.
    const int steps = static_cast<int>(arc_px) + 1;
    const float share = 1.0F / steps;
    const Eigen::Vector2f middle =
        (rotation * echo.position_px).array() + kMiddlePx;
    const Eigen::Vector2f step = rotation * echo.arc_px * share;
    for (int i = 1 - steps; i < steps; ++i) {
      AddBilinear(middle + i * step,
                  echo.mass * share * share * (steps - std::abs(i)), image);
    }
  }
}

}  // namespace odobench::r3o
