// The vector loops, for which the instruction set is chosen at run time. They
// use no fused multiply-adds, so every instruction set gives the same bits.

#ifndef MODULES_R3O_KERNELS_H_
#define MODULES_R3O_KERNELS_H_

#include <complex>

namespace odobench::r3o {

inline constexpr int kBundleSize = 16;

// One complex sample from each of several signals. With a signal to a vector
// lane, their transforms need no shuffles.
struct alignas(64) Bundle {
  float re[kBundleSize];
  float im[kBundleSize];
};

// The forward DFT, in place, of samples stored in bit-reversed order. `length`
// is a power of two from 2, and twiddles[j] = exp(-2 pi i j / length).
void RunButterflies(const std::complex<float>* twiddles, int length,
                    Bundle* samples);

// Interpolates a StripArray's values bilinearly, at kBundleSize radii from
// `first_radius` on each of several rays. Rays start in row 0 at
// `center_column`; a direction's real part runs along the columns.
// `strip_size` is the number of values in a strip.
void SampleRays(const float* values, int strip_size, int center_column,
                const std::complex<float>* directions, int num_rays,
                int first_radius, float* samples);

}  // namespace odobench::r3o

#endif  // MODULES_R3O_KERNELS_H_
