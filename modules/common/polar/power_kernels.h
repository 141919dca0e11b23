// Vector loops over one azimuth's power.

#ifndef MODULES_COMMON_POLAR_POWER_KERNELS_H_
#define MODULES_COMMON_POLAR_POWER_KERNELS_H_

#include <cstdint>

namespace odobench::polar {

int CountAbove(const uint8_t* power, int size, uint8_t level);

// Writes the indices of the values above `level`, in order, and returns how
// many there are.
int FindAbove(const uint8_t* power, int size, uint8_t level, int* indices);

}  // namespace odobench::polar

#endif  // MODULES_COMMON_POLAR_POWER_KERNELS_H_
