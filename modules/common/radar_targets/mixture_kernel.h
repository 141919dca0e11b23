// The sums over all components of a mixture, in vector instructions.

#ifndef MODULES_COMMON_RADAR_TARGETS_MIXTURE_KERNEL_H_
#define MODULES_COMMON_RADAR_TARGETS_MIXTURE_KERNEL_H_

#include <span>

namespace odobench::radar_targets {

inline constexpr int kBlockSize = 8;

// A mean and a covariance.
struct PackedGaussian {
  float x, y, xx, xy, yy;
};

struct alignas(32) ComponentBlock {
  float x[kBlockSize], y[kBlockSize];
  float xx[kBlockSize], xy[kBlockSize], yy[kBlockSize];
  float weight[kBlockSize];
};

// What the first pass over a block leaves for the second.
struct alignas(32) ScratchBlock {
  float distance[kBlockSize], scale_squared[kBlockSize];
  float by_x[kBlockSize], by_y[kBlockSize], by_turn[kBlockSize];
};

struct MixtureSums {
  // The likelihood is density * exp(-least_distance / 2): no underflow.
  float least_distance, density;
  // The largest term of `density`, and its component.
  float dominant_density;
  int dominant;
  // Derivatives of the negative log-likelihood by the target's position, and by
  // an angle that turns the target's covariance.
  float by_x, by_y, by_turn;
};

// `scratch` is as long as `blocks`.
MixtureSums SumMixture(std::span<const ComponentBlock> blocks,
                       const PackedGaussian& target,
                       std::span<ScratchBlock> scratch);

}  // namespace odobench::radar_targets

#endif  // MODULES_COMMON_RADAR_TARGETS_MIXTURE_KERNEL_H_
