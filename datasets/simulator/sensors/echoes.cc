#include "datasets/simulator/sensors/echoes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "datasets/simulator/sensors/materials.h"
#include "datasets/simulator/world/random.h"
#include "modules/common/geometry.h"

namespace odobench::simulator {
namespace {

// A solid in view.
struct Sighting {
  const Solid* solid;
  // Its centre from the sensor along the world's axes, and the sensor along the
  // solid's own.
  Eigen::Vector2f offset_m;
  Eigen::Vector2f sensor_m;
  float first_bearing_rad;
  float last_bearing_rad;
  float elevation_loss_db;
  bool spans_beam;
};

float BearingOf(const Eigen::Vector2f& forward, const Eigen::Vector2f& vector) {
  return std::atan2(forward.x() * vector.y() - forward.y() * vector.x(),
                    forward.dot(vector));
}

Eigen::Vector2f ForwardOf(const RadarView& view) {
  return view.world_from_sensor.linear()
      .col(0)
      .head<2>()
      .cast<float>()
      .normalized();
}

std::optional<Sighting> Sight(const Solid& solid, const RadarView& view,
                              const Eigen::Vector2f& forward) {
  const Eigen::Vector3f centre_m =
      (solid.centre_m - view.world_from_sensor.translation()).cast<float>();
  const Eigen::Vector2f offset_m =
      centre_m.head<2>() + view.time_offset_s * solid.velocity_m_per_s;
  const float distance_m = offset_m.norm();
  // 1 - a^2 / 2 is below cos(a), so this drops nothing inside the wedge.
  const float cosine = 1 - view.half_angle_rad * view.half_angle_rad / 2;
  if (forward.dot(offset_m) + 2 * solid.radius_m() < cosine * distance_m) {
    return std::nullopt;
  }
  Sighting sighting{&solid, offset_m, solid.ToOwnAxes(-offset_m), 1e9, -1e9};
  const float bearing_rad = BearingOf(forward, offset_m);
  for (const float along : {-1, 1}) {
    for (const float across : {-1, 1}) {
      const Eigen::Vector2f corner_m =
          offset_m + solid.ToWorldAxes({along * solid.half_size_m.x(),
                                        across * solid.half_size_m.y()});
      const float corner_rad = bearing_rad + BearingOf(offset_m, corner_m);
      sighting.first_bearing_rad =
          std::min(sighting.first_bearing_rad, corner_rad);
      sighting.last_bearing_rad =
          std::max(sighting.last_bearing_rad, corner_rad);
    }
  }
  if (sighting.first_bearing_rad > view.half_angle_rad ||
      sighting.last_bearing_rad < -view.half_angle_rad) {
    return std::nullopt;
  }
  // Antennas are shaped to spill some power downwards.
  const float above_m =
      view.world_from_sensor.linear().col(2).cast<float>().dot(centre_m);
  const float miss_m =
      std::max(std::abs(above_m) - solid.half_size_m.z(), 0.0F);
  const float widths =
      miss_m / (distance_m * view.elevation_half_width_rad + 0.1F);
  sighting.elevation_loss_db = std::min(
      6 * widths * widths, above_m > 0 ? 28.0F : 9 + std::min(widths, 12.0F));
  sighting.spans_beam = miss_m == 0;
  return sighting;
}

// The nearest few solids along each of many bearings.
class Shadows {
 public:
  Shadows(const RadarView& view, const Eigen::Vector2f& forward)
      : half_angle_rad_(view.half_angle_rad),
        rays_(static_cast<int>(2 * half_angle_rad_ / kStepRad) + 1) {
    for (int i = 0; i < rays_.size(); ++i) {
      rays_[i].direction =
          Eigen::Rotation2Df((i + 0.5F) * kStepRad - half_angle_rad_) * forward;
    }
  }

  void Add(const Sighting& sighting) {
    const Solid& solid = *sighting.solid;
    const float loss_db = SurfaceOf(solid.material).shadow_db;
    if (!sighting.spans_beam || loss_db == 0) return;
    const Eigen::Array2f half_m = solid.half_size_m.head<2>();
    for (int i = IndexOf(sighting.first_bearing_rad);
         i <= IndexOf(sighting.last_bearing_rad); ++i) {
      const Eigen::Array2f inverse =
          solid.ToOwnAxes(rays_[i].direction).array().inverse();
      const Eigen::Array2f middle_m = -sighting.sensor_m.array() * inverse;
      const float entry_m = (middle_m - half_m * inverse.abs()).maxCoeff();
      const float exit_m = (middle_m + half_m * inverse.abs()).minCoeff();
      if (!(entry_m > 0 && entry_m < exit_m)) continue;
      Blocker blocker{&solid, entry_m, loss_db};
      for (Blocker& kept : rays_[i].blockers) {
        if (blocker.range_m < kept.range_m) std::swap(blocker, kept);
      }
    }
  }

  // What a scatterer of `solid` loses behind others.
  float LossDb(const Solid& solid, float bearing_rad, float range_m) const {
    // A wall seen at a glancing angle must not hide its neighbour.
    const float before_m = 0.96F * range_m - 0.4F;
    float loss_db = 0;
    for (const Blocker& blocker : rays_[IndexOf(bearing_rad)].blockers) {
      if (blocker.range_m > before_m) break;
      if (blocker.solid != &solid) loss_db += blocker.loss_db;
    }
    return loss_db;
  }

 private:
  static constexpr float kStepRad = DegToRad(0.3);

  struct Blocker {
    const Solid* solid = nullptr;
    float range_m = 1e9;
    float loss_db = 0;
  };
  struct Ray {
    Eigen::Vector2f direction;
    std::array<Blocker, 6> blockers;
  };

  int IndexOf(float bearing_rad) const {
    return std::clamp<int>((bearing_rad + half_angle_rad_) / kStepRad, 0,
                           rays_.size() - 1);
  }

  float half_angle_rad_;
  std::vector<Ray> rays_;
};

// In its solid's own axes.
struct Scatterer {
  Eigen::Vector2f place_m;
  // One sigma of how far, and which way, its apparent place can stray.
  Eigen::Vector2f wander_m;
  float gain_db = 0;
};

// Turns solids into echoes. A scatterer's draws depend on its solid alone, so
// it is found in the same place from every viewpoint.
class Collector {
 public:
  Collector(const RadarView& view, const Shadows& shadows,
            std::vector<Echo>& echoes)
      : view_(view),
        forward_(ForwardOf(view)),
        shadows_(shadows),
        echoes_(echoes) {}

  void Collect(const Sighting& sighting) {
    const Solid& solid = *sighting.solid;
    if (solid.shape != Shape::kBox ||
        SurfaceOf(solid.material).free_path_m > 0) {
      CollectVolume(sighting);
      return;
    }
    for (const int axis : {0, 1}) {
      if (std::abs(sighting.sensor_m[axis]) > solid.half_size_m[axis]) {
        CollectFace(sighting, axis, sighting.sensor_m[axis] > 0 ? 1 : -1);
      }
    }
  }

 private:
  void CollectVolume(const Sighting& sighting) {
    const Solid& solid = *sighting.solid;
    const Eigen::Vector2f half_m = solid.half_size_m.head<2>();
    const float spacing_m = SurfaceOf(solid.material).spacing_m;
    const int count = std::ceil(4 * half_m.prod() / (spacing_m * spacing_m));
    Random random(solid.texture);
    for (int i = 0; i < count; ++i) {
      Eigen::Vector2f unit;
      do {
        unit.x() = random.Uniform(-1, 1);
        unit.y() = random.Uniform(-1, 1);
      } while (solid.shape != Shape::kBox && unit.squaredNorm() > 1);
      const Eigen::Vector2f wander_m = half_m.cwiseMin(0.4F).cwiseProduct(
          Eigen::Vector2f(unit.y(), -unit.x()));
      Emit(sighting, {unit.cwiseProduct(half_m), wander_m},
           Random(random.Bits()));
    }
  }

  void CollectFace(const Sighting& sighting, int axis, int side) {
    constexpr float kFlashHalfWidthRad = 0.06;
    const Solid& solid = *sighting.solid;
    const Surface& surface = SurfaceOf(solid.material);
    const float half_length_m = solid.half_size_m[1 - axis];
    const int count = std::ceil(2 * half_length_m / surface.spacing_m);
    // On a smooth face a reflection slides along with the viewer.
    const Eigen::Vector2f wander_m =
        std::min(half_length_m, 0.8F) * Eigen::Vector2f::Unit(1 - axis);
    Random random(solid.texture + 2 * axis + (side > 0));
    for (int i = 0; i < count; ++i) {
      const bool is_indoors =
          solid.material == Material::kBuilding && random.Chance(0.4);
      const float depth_m = random.Uniform(0, is_indoors ? 8 : 0.15);
      Eigen::Vector2f point_m;
      point_m[axis] = side * (solid.half_size_m[axis] - depth_m);
      point_m[1 - axis] = random.Uniform(-half_length_m, half_length_m);
      const Eigen::Vector2f ray_m = point_m - sighting.sensor_m;
      const float off_square =
          ray_m[1 - axis] / ray_m[axis] / kFlashHalfWidthRad;
      const float gain_db =
          is_indoors ? -11 - 1.5F * depth_m
                     : surface.flash_db / (1 + off_square * off_square);
      Emit(sighting, {point_m, wander_m, gain_db}, Random(random.Bits()));
    }
  }

  void Emit(const Sighting& sighting, const Scatterer& scatterer,
            Random random) {
    constexpr float kGlintDb = 7;
    const Solid& solid = *sighting.solid;
    const Surface& surface = SurfaceOf(solid.material);
    float dbsm = surface.median_dbsm + random.Normal(surface.spread_db) +
                 scatterer.gain_db - sighting.elevation_loss_db;
    if (dbsm + kGlintDb < view_.min_dbsm) return;
    const Eigen::Vector2f offset_m =
        sighting.offset_m + solid.ToWorldAxes(scatterer.place_m);
    const float range_m = offset_m.norm();
    const float bearing_rad = BearingOf(forward_, offset_m);
    if (std::abs(bearing_rad) > view_.half_angle_rad || range_m < 0.5F) return;
    dbsm -= shadows_.LossDb(solid, bearing_rad, range_m);
    if (dbsm + kGlintDb < view_.min_dbsm) return;
    // A scatterer stands for a cluster of reflections, so its strength and its
    // apparent place change with the direction it is seen from.
    const Eigen::Vector2f lobes{random.Normal(36), random.Normal(36)};
    const float phase_rad =
        lobes.dot(offset_m) / range_m + random.Uniform(0, 2 * kPi);
    const float aspect = std::sin(phase_rad);
    const Eigen::Vector2f apparent_m =
        offset_m + static_cast<float>(random.Normal(std::cos(phase_rad))) *
                       solid.ToWorldAxes(scatterer.wander_m);
    dbsm += kGlintDb * (aspect - 0.2F);
    const auto keep = [&](float path_m, float loss_db) {
      if (dbsm - loss_db < view_.min_dbsm || path_m > view_.max_range_m) return;
      const float stretch = path_m / range_m;
      echoes_.push_back({stretch * apparent_m, solid.velocity_m_per_s,
                         bearing_rad, dbsm - loss_db});
    };
    keep(range_m, 0);
    // Ghosts: a detour by way of something nearby, which changes with the
    // viewpoint, and further trips after bounces off the vehicle.
    if (random.Chance(0.6)) {
      const float detour_m = random.Uniform(0.5, 14) * (1 + 0.25F * aspect);
      keep(range_m + detour_m, random.Uniform(9, 24));
    }
    const float bounce_db = (scatterer.gain_db > 6 ? 2 : 22) + range_m / 2;
    for (int trips = 2; range_m < 25 && (trips - 1) * bounce_db < 45; ++trips) {
      keep(trips * range_m, (trips - 1) * bounce_db + 5);
    }
  }

  const RadarView& view_;
  Eigen::Vector2f forward_;
  const Shadows& shadows_;
  std::vector<Echo>& echoes_;
};

}  // namespace

std::vector<Echo> FindEchoes(std::span<const Solid> solids,
                             const RadarView& view) {
  const Eigen::Vector2f forward = ForwardOf(view);
  std::vector<Sighting> sightings;
  Shadows shadows(view, forward);
  for (const Solid& solid : solids) {
    if (const std::optional<Sighting> sighting = Sight(solid, view, forward)) {
      sightings.push_back(*sighting);
      shadows.Add(*sighting);
    }
  }
  std::vector<Echo> echoes;
  Collector collector(view, shadows, echoes);
  for (const Sighting& sighting : sightings) collector.Collect(sighting);
  return echoes;
}

}  // namespace odobench::simulator
