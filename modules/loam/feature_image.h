#ifndef MODULES_LOAM_FEATURE_IMAGE_H_
#define MODULES_LOAM_FEATURE_IMAGE_H_

#include "modules/api/odometry.pb.h"
#include "modules/api/run_context.h"
#include "modules/loam/features.h"

namespace odobench::loam {

// A sweep and its features as measured, seen from above the body (fig. 5).
RgbImage DrawFeatures(const Sensor& lidar, const PointCloud& sweep,
                      const Features& features);

}  // namespace odobench::loam

#endif  // MODULES_LOAM_FEATURE_IMAGE_H_
