#ifndef MODULES_RANSAC_MOTION_MODELS_H_
#define MODULES_RANSAC_MOTION_MODELS_H_

#include <span>
#include <vector>

#include "Eigen/Geometry"
#include "modules/common/radar_features/keypoint.h"

namespace odobench::ransac {

// A hypothesis of how the sensor moved between two scans.
class MotionModel {
 public:
  virtual ~MotionModel() = default;

  // Becomes the least-squares fit to the chosen matches, two or more.
  virtual void Fit(const std::vector<radar_features::Match>& matches,
                   std::span<const int> chosen) = 0;

  virtual Eigen::Vector2d Residual(
      const radar_features::Match& match) const = 0;
  virtual Eigen::Isometry2d PreviousFromCurrent() const = 0;
};

// Takes each scan for a snapshot: e = q - (R p + t).
class RigidModel : public MotionModel {
 public:
  void Fit(const std::vector<radar_features::Match>& matches,
           std::span<const int> chosen) override;
  Eigen::Vector2d Residual(const radar_features::Match& match) const override;
  Eigen::Isometry2d PreviousFromCurrent() const override { return motion_; }

 private:
  Eigen::Isometry2d motion_ = Eigen::Isometry2d::Identity();
};

// One constant velocity w through both sweeps: e = q - Exp((t_p - t_q) w) p,
// after correcting q and p for the Doppler shift that w causes.
class ConstantVelocityModel : public MotionModel {
 public:
  // `interval_s` lies between the scans' stamps. A beta of zero ignores
  // Doppler.
  ConstantVelocityModel(double interval_s, double doppler_beta_s)
      : interval_s_(interval_s), doppler_beta_s_(doppler_beta_s) {}

  void Fit(const std::vector<radar_features::Match>& matches,
           std::span<const int> chosen) override;
  Eigen::Vector2d Residual(const radar_features::Match& match) const override {
    return ResidualAt(velocity_, match);
  }
  Eigen::Isometry2d PreviousFromCurrent() const override;

 private:
  Eigen::Vector2d ResidualAt(const Eigen::Vector3d& velocity,
                             const radar_features::Match& match) const;
  double CostAt(const Eigen::Vector3d& velocity,
                const std::vector<radar_features::Match>& matches,
                std::span<const int> chosen) const;
  Eigen::Vector3d GaussNewtonStep(
      const std::vector<radar_features::Match>& matches,
      std::span<const int> chosen) const;

  double interval_s_;
  double doppler_beta_s_;
  // Forward, left and yaw.
  Eigen::Vector3d velocity_ = Eigen::Vector3d::Zero();
};

}  // namespace odobench::ransac

#endif  // MODULES_RANSAC_MOTION_MODELS_H_
