// The loops over every point of a ring. Each gives the same result at every
// vector width.

#ifndef MODULES_LOAM_KERNELS_H_
#define MODULES_LOAM_KERNELS_H_

#include <array>
#include <limits>

namespace odobench::loam {

// A kernel may read and write this many places past the end it is given.
inline constexpr int kKernelPadding = 64;

// The cost of a point that cannot be selected.
inline constexpr float kBarred = std::numeric_limits<float>::infinity();

// Pointers to the x, y and z of consecutive points.
using Coordinates = std::array<const float*, 3>;

struct SmoothnessRule {
  int neighbors;
  float threshold;
  float range_noise_m;
  float cos_grazing_angle;
  float cos_bend_angle;
};

// For the points [begin, end), which have `rule.neighbors` more on each side:
// the c of eq. 1 as an edge point's cost -c or a planar point's cost c. The
// other cost is kBarred, and both are on a patch parallel to the beam (fig.
// 4a).
void ComputeCosts(const Coordinates& points_m, const float* ranges_m, int begin,
                  int end, const SmoothnessRule& rule, float* edge_costs,
                  float* plane_costs);

// The first lowest cost in [begin, end), or -1 if all are barred.
int Cheapest(const float* costs, int begin, int end);

struct Neighbor {
  int index = -1;
  float squared_distance_m2;
};

// The first nearest point in [begin, end) if it is nearer than `best`, which is
// returned otherwise.
Neighbor Nearest(const Coordinates& points_m, int begin, int end,
                 const std::array<float, 3>& query_m, Neighbor best);

}  // namespace odobench::loam

#endif  // MODULES_LOAM_KERNELS_H_
