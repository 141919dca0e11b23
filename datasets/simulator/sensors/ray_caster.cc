#include "datasets/simulator/sensors/ray_caster.h"

#include <algorithm>
#include <cmath>

#include "Eigen/Geometry"
#include "datasets/simulator/sensors/materials.h"

namespace odobench::simulator {
namespace {

constexpr float kAsphaltReflectivity = 0.1;
constexpr int kDepthTableSize = 4096;

// Exponential draws: how many free paths each ray gets into foliage.
const float* DrawDepths(Random& random) {
  static const auto table = [] {
    std::array<float, kDepthTableSize + kMaxRays> depths;
    Random source(0, "depths");
    for (float& depth : depths) depth = source.Exponential();
    return depths;
  }();
  return &table[random.Bits() % kDepthTableSize];
}

// The half plane that a fan's rays lie in.
struct Blade {
  explicit Blade(const Fan& fan)
      : normal(fan.Ray(0).cross(fan.Ray(fan.size - 1)).normalized()),
        forward(fan.Ray(fan.size / 2)) {}

  // Whether it passes within `slack_m` of a solid centred at `offset_m`.
  bool Touches(const Solid& solid, const Eigen::Vector3f& offset_m,
               float slack_m) const {
    const auto reach_m = [&](const Eigen::Vector3f& direction) {
      return solid.ToOwnAxes(direction.head<2>() + direction.z() * solid.slope)
                 .cwiseAbs()
                 .dot(solid.half_size_m.head<2>()) +
             std::abs(direction.z()) * solid.half_size_m.z() + slack_m;
    };
    return std::abs(normal.dot(offset_m)) <= reach_m(normal) &&
           forward.dot(offset_m) >= -reach_m(forward);
  }

  Eigen::Vector3f normal;
  Eigen::Vector3f forward;
};

Eigen::Vector3f OffsetOf(const Solid& solid, const Fan& fan) {
  Eigen::Vector3f offset_m = (solid.centre_m - fan.origin_m).cast<float>();
  offset_m.head<2>() += fan.time_offset_s * solid.velocity_m_per_s;
  return offset_m;
}

// The ranges between which a ray is inside something.
struct Span {
  Span Overlap(const Span& other) const {
    return {std::max(entry, other.entry), std::min(exit, other.exit)};
  }
  float entry;
  float exit;
};

// Where |origin + range * direction| <= 1, along one axis.
Span InSlab(float origin, float direction) {
  const float inverse = 1 / direction;
  return {-origin * inverse - std::abs(inverse),
          -origin * inverse + std::abs(inverse)};
}

// Where a range^2 + 2 b range + c <= 0. A miss gives an empty span.
Span InQuadric(float a, float b, float c) {
  const float root = std::sqrt(std::max(b * b - a * c, 0.0F));
  const float inverse = 1 / a;
  return {(-b - root) * inverse, (-b + root) * inverse};
}

// Rays [first, end) against one solid, in coordinates that make it a unit
// cube, cylinder or sphere. Branch-free, so that the loop vectorises.
template <Shape kShape>
void Intersect(const Solid& solid, const Eigen::Vector3f& offset_m,
               const Fan& __restrict fan, int first, int end,
               const float* __restrict depths, Hits& __restrict hits) {
  const Eigen::Vector3f scale = solid.half_size_m.cwiseInverse();
  const float xx = solid.axis.x() * scale.x(), xy = solid.axis.y() * scale.x();
  const float yx = -solid.axis.y() * scale.y(), yy = solid.axis.x() * scale.y();
  const float zz = scale.z();
  const float zx = -solid.slope.x() * zz, zy = -solid.slope.y() * zz;
  const float ox = -(xx * offset_m.x() + xy * offset_m.y());
  const float oy = -(yx * offset_m.x() + yy * offset_m.y());
  const float oz = -(zx * offset_m.x() + zy * offset_m.y() + zz * offset_m.z());
  const float free_path_m = SurfaceOf(solid.material).free_path_m;
  const float reflectivity = SurfaceOf(solid.material).reflectivity *
                             (0.5F + (solid.texture & 0xff) / 256.0F);
  for (int i = first; i < end; ++i) {
    const float x = xx * fan.x[i] + xy * fan.y[i];
    const float y = yx * fan.x[i] + yy * fan.y[i];
    const float z = zx * fan.x[i] + zy * fan.y[i] + zz * fan.z[i];
    Span span;
    if constexpr (kShape == Shape::kBox) {
      span = InSlab(ox, x).Overlap(InSlab(oy, y)).Overlap(InSlab(oz, z));
    } else if constexpr (kShape == Shape::kCylinder) {
      span = InQuadric(x * x + y * y, ox * x + oy * y, ox * ox + oy * oy - 1)
                 .Overlap(InSlab(oz, z));
    } else {
      span = InQuadric(x * x + y * y + z * z, ox * x + oy * y + oz * z,
                       ox * ox + oy * oy + oz * oz - 1);
    }
    const float range_m = std::max(span.entry, 0.0F) + free_path_m * depths[i];
    const float old_range_m = hits.range_m[i];
    const float old_reflectivity = hits.reflectivity[i];
    const float limit_m = std::min(span.exit, old_range_m);
    const float weight = range_m < limit_m ? 1.0F : 0.0F;
    hits.range_m[i] = std::min(old_range_m, range_m < limit_m ? range_m : 1e9F);
    hits.reflectivity[i] =
        old_reflectivity + weight * (reflectivity - old_reflectivity);
  }
}

}  // namespace

RayCaster::RayCaster(const World& world, double time_s,
                     const Eigen::Vector3d& centre_m, float travel_m,
                     float max_range_m)
    : terrain_(world.motion().terrain), max_range_m_(max_range_m) {
  for (const Solid& solid :
       world.SolidsNear(centre_m.head<2>(), max_range_m, time_s)) {
    // No sweep lasts over a second.
    const float slack_m = travel_m + solid.velocity_m_per_s.norm() / 2;
    targets_.push_back({solid, solid.DistanceTo(centre_m.head<2>()) - slack_m});
  }
  std::ranges::stable_sort(targets_, {}, &Target::nearest_m);
}

void RayCaster::AimAt(const Fan& fan, float spread_rad) {
  constexpr float kTravelM = 0.3;
  const Blade blade(fan);
  aimed_at_.clear();
  for (const Target& target : targets_) {
    const Eigen::Vector3f offset_m = OffsetOf(target.solid, fan);
    const float farthest_m = offset_m.norm() + target.solid.half_size_m.norm();
    if (blade.Touches(target.solid, offset_m,
                      spread_rad * farthest_m + kTravelM)) {
      aimed_at_.push_back(&target);
    }
  }
}

// Finds each ray's crossing of the ground's profile under the middle ray, then
// corrects it by one Newton step on the ground itself.
void RayCaster::CastOnGround(const Fan& fan, Hits& hits) const {
  constexpr std::array<float, 12> kRunsM = {0,  4,  8,  13, 19, 26,
                                            35, 46, 60, 77, 97, 125};
  const Eigen::Vector2d origin_m = fan.origin_m.head<2>();
  const Eigen::Vector2d outward =
      fan.Ray(fan.size / 2).head<2>().cast<double>().normalized();
  const auto rise_at = [&](const Eigen::Vector2d& offset_m) -> float {
    return terrain_.HeightAt(origin_m + offset_m) - fan.origin_m.z();
  };
  std::array<float, kRunsM.size()> rises_m;
  // The steepest sight line to the ground so far.
  std::array<float, kRunsM.size()> horizon = {-1e30};
  for (int k = 0; k < kRunsM.size(); ++k) {
    rises_m[k] = rise_at(kRunsM[k] * outward);
    if (k > 0) horizon[k] = std::max(horizon[k - 1], rises_m[k] / kRunsM[k]);
  }
  int k = 1;
  for (int i = 0; i < fan.size; ++i) {
    const float run =
        std::sqrt(fan.x[i] * fan.x[i] + fan.y[i] * fan.y[i]) + 1e-9F;
    if (fan.z[i] >= horizon.back() * run) continue;
    while (fan.z[i] >= horizon[k] * run) ++k;
    while (k > 1 && fan.z[i] < horizon[k - 1] * run) --k;
    const float grade =
        (rises_m[k] - rises_m[k - 1]) / (kRunsM[k] - kRunsM[k - 1]);
    const float range_per_rise = 1 / (fan.z[i] - grade * run);
    float range_m = (rises_m[k] - grade * kRunsM[k]) * range_per_rise;
    if (!(range_m > 0 && range_m < max_range_m_)) continue;
    const float gap_m =
        rise_at({range_m * fan.x[i], range_m * fan.y[i]}) - range_m * fan.z[i];
    range_m += std::clamp(gap_m * range_per_rise, -2.0F, 2.0F);
    hits.range_m[i] = range_m;
    hits.reflectivity[i] = kAsphaltReflectivity;
  }
}

Hits RayCaster::Cast(const Fan& fan, Random& random) const {
  Hits hits;
  hits.range_m.fill(max_range_m_);
  hits.reflectivity.fill(0);
  CastOnGround(fan, hits);
  const Blade blade(fan);
  int first = 0;
  int end = fan.size;
  for (const Target* target : aimed_at_) {
    // Rays at either end that have already stopped can meet nothing farther.
    while (first < end && hits.range_m[first] < target->nearest_m) ++first;
    while (first < end && hits.range_m[end - 1] < target->nearest_m) --end;
    if (first == end) break;
    const Solid& solid = target->solid;
    const Eigen::Vector3f offset_m = OffsetOf(solid, fan);
    if (!blade.Touches(solid, offset_m, 0.01)) continue;
    const auto intersect = solid.shape == Shape::kBox ? Intersect<Shape::kBox>
                           : solid.shape == Shape::kCylinder
                               ? Intersect<Shape::kCylinder>
                               : Intersect<Shape::kEllipsoid>;
    intersect(solid, offset_m, fan, first, end, DrawDepths(random), hits);
  }
  return hits;
}

}  // namespace odobench::simulator
