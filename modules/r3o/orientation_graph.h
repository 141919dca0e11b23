#ifndef MODULES_R3O_ORIENTATION_GRAPH_H_
#define MODULES_R3O_ORIENTATION_GRAPH_H_

#include <vector>

namespace odobench::r3o {

// A measurement of orientation[to] - orientation[from].
struct RotationFactor {
  int from = 0;
  int to = 0;
  double yaw_rad = 0;
  double sigma_rad = 0;
};

// Minimises eq. 18 from the given orientations, holding the first.
void OptimizeOrientations(const std::vector<RotationFactor>& factors,
                          double cauchy_scale,
                          std::vector<double>& orientations_rad);

}  // namespace odobench::r3o

#endif  // MODULES_R3O_ORIENTATION_GRAPH_H_
