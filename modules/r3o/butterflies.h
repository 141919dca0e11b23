#ifndef MODULES_R3O_BUTTERFLIES_H_
#define MODULES_R3O_BUTTERFLIES_H_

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

}  // namespace odobench::r3o

#endif  // MODULES_R3O_BUTTERFLIES_H_
