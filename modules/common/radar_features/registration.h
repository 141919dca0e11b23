#ifndef MODULES_COMMON_RADAR_FEATURES_REGISTRATION_H_
#define MODULES_COMMON_RADAR_FEATURES_REGISTRATION_H_

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "Eigen/Geometry"
#include "modules/common/radar_features/keypoint.h"

namespace odobench::radar_features {

// What a solver makes of a list of matches.
struct Registration {
  Eigen::Isometry2d previous_from_current = Eigen::Isometry2d::Identity();
  // Indices of the matches that agree with the motion, ascending. Empty when
  // the solver found nothing.
  std::vector<int> inliers;
  std::map<std::string, double> diagnostics;
};

// Where a static target really is. An FMCW radar reads the range short by beta
// times its own speed towards the target (ORORA section II-D).
inline Eigen::Vector2d CorrectDoppler(const Eigen::Vector2d& position_m,
                                      const Eigen::Vector2d& velocity_m_per_s,
                                      double doppler_beta_s) {
  const double range_squared = position_m.squaredNorm();
  if (range_squared == 0) return position_m;
  return position_m * (1 + doppler_beta_s * velocity_m_per_s.dot(position_m) /
                               range_squared);
}

// The least-squares rotation that takes each added `from` to its `to`.
class RotationFit {
 public:
  void Add(const Eigen::Vector2d& from, const Eigen::Vector2d& to,
           double weight = 1) {
    sine_sum_ += weight * (from.x() * to.y() - from.y() * to.x());
    cosine_sum_ += weight * from.dot(to);
  }

  double AngleRad() const { return std::atan2(sine_sum_, cosine_sum_); }

 private:
  double sine_sum_ = 0;
  double cosine_sum_ = 0;
};

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_REGISTRATION_H_
