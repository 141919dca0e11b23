// Not in the paper. A tunnel or a barrier of constant curvature looks the same
// all along, so the magnitude spectrum does not turn with the vehicle. Once the
// translation is known, the scans themselves show the missing turn.

#ifndef MODULES_R3O_ROTATION_CHECK_H_
#define MODULES_R3O_ROTATION_CHECK_H_

#include <vector>

#include "Eigen/Geometry"
#include "modules/r3o/cartesian.h"
#include "modules/r3o/strip_array.h"

namespace odobench::r3o {

// The further turn, about the radar, at which `echoes` overlap most with an
// earlier scan's image. `pixel_from_point` places them in it.
double MissedTurnRad(const std::vector<Echo>& echoes, const StripArray& image,
                     const Eigen::Affine2d& pixel_from_point);

}  // namespace odobench::r3o

#endif  // MODULES_R3O_ROTATION_CHECK_H_
