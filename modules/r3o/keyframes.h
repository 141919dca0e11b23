// Keyframe selection and local orientation (sections IV-C2 and IV-C3).

#ifndef MODULES_R3O_KEYFRAMES_H_
#define MODULES_R3O_KEYFRAMES_H_

#include <functional>
#include <vector>

#include "modules/r3o/options.pb.h"
#include "modules/r3o/rotation.h"

namespace odobench::r3o {

// What the window decided about a scan.
struct Orientation {
  bool is_kept = true;
  // False when the scan has nothing in common with the reference.
  bool is_related = true;
  // Whether the rotation passed the fixed threshold.
  bool is_certain = true;
  // Since the kept scan before it. Zero for a dropped scan.
  double step_yaw_rad = 0;
  // As measured against the reference.
  Rotation rotation;
};

// Measures the rotation between two scans of a window; 0 is the reference.
using MeasureRotation =
    std::function<Rotation(int first, int second, double expected_rad)>;

// Decides on scans 1, 2, ... of `num_scans` after the reference. The answer
// ends with the last kept scan, which is the next reference.
std::vector<Orientation> OrientWindow(int num_scans,
                                      const MeasureRotation& measure,
                                      const KeyframeOptions& options);

}  // namespace odobench::r3o

#endif  // MODULES_R3O_KEYFRAMES_H_
