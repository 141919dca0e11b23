// Section V-B: correspondences in the last sweep.

#ifndef MODULES_LOAM_SWEEP_TARGET_H_
#define MODULES_LOAM_SWEEP_TARGET_H_

#include <memory>

#include "modules/loam/features.h"
#include "modules/loam/loam_options.pb.h"
#include "modules/loam/match.h"

namespace odobench::loam {

class SweepTarget : public MatchTarget {
 public:
  SweepTarget(const DenseFeatures& features, const OdometryOptions& options);
  ~SweepTarget() override;

  // Fig. 7a: through the nearest edge point and one on a consecutive ring.
  Match FindLine(const Eigen::Vector3d& point_m) const override;
  // Fig. 7b: through the nearest planar point, the next on its ring and one on
  // a consecutive ring.
  Match FindPlane(const Eigen::Vector3d& point_m) const override;

 private:
  class RingIndex;

  std::unique_ptr<const RingIndex> edges_;
  std::unique_ptr<const RingIndex> planes_;
  double max_twist_sine_;
};

}  // namespace odobench::loam

#endif  // MODULES_LOAM_SWEEP_TARGET_H_
