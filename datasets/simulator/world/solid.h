#ifndef DATASETS_SIMULATOR_WORLD_SOLID_H_
#define DATASETS_SIMULATOR_WORLD_SOLID_H_

#include <cstdint>

#include "Eigen/Core"

namespace odobench::simulator {

enum class Shape : uint8_t { kBox, kCylinder, kEllipsoid };

enum class Material : uint8_t {
  // A wall with windows, and rooms behind them.
  kBuilding,
  kConcrete,
  kPaving,
  kMetal,
  kVehicle,
  kWood,
  kFoliage,
  kGrass,
};

// Everything in the world but the ground is made of these, standing upright.
struct Solid {
  // `vector` along the solid's own x and y axes.
  Eigen::Vector2f ToOwnAxes(const Eigen::Vector2f& vector) const {
    return {axis.dot(vector), axis.x() * vector.y() - axis.y() * vector.x()};
  }
  Eigen::Vector2f ToWorldAxes(const Eigen::Vector2f& vector) const {
    return vector.x() * axis +
           vector.y() * Eigen::Vector2f(-axis.y(), axis.x());
  }
  // From the footprint to a point; 0 inside.
  float DistanceTo(const Eigen::Vector2d& position_m) const {
    const Eigen::Vector2f own_m =
        ToOwnAxes((position_m - centre_m.head<2>()).cast<float>());
    return (own_m.cwiseAbs() - half_size_m.head<2>()).cwiseMax(0).norm();
  }
  float radius_m() const { return half_size_m.head<2>().norm(); }

  Shape shape = Shape::kBox;
  Material material = Material::kConcrete;
  Eigen::Vector3d centre_m = Eigen::Vector3d::Zero();
  Eigen::Vector3f half_size_m = Eigen::Vector3f::Ones();
  // The direction of its own x axis.
  Eigen::Vector2f axis = Eigen::Vector2f::UnitX();
  // A vertical shear, rise over run, that lets it lie on a slope.
  Eigen::Vector2f slope = Eigen::Vector2f::Zero();
  Eigen::Vector2f velocity_m_per_s = Eigen::Vector2f::Zero();
  // Seeds what stays the same from scan to scan, such as where it scatters.
  uint64_t texture = 0;
};

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_WORLD_SOLID_H_
