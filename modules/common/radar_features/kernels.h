#ifndef MODULES_COMMON_RADAR_FEATURES_KERNELS_H_
#define MODULES_COMMON_RADAR_FEATURES_KERNELS_H_

#include <array>
#include <cstdint>
#include <span>
#include <vector>

// The front end's vector loops. All are in integers, so every instruction set
// gives the same answers.
namespace odobench::radar_features {

// Over the values below a level: their number, and the sums of `level - value`
// and of its square.
struct Shortfall {
  uint32_t count = 0;
  uint32_t sum = 0;
  uint32_t sum_of_squares = 0;
};

// These two take fewer than 2^16 values.
uint32_t SumOf(std::span<const uint8_t> values);
Shortfall ShortfallBelow(std::span<const uint8_t> values, uint8_t level);

// Replaces `indices` by those of the values above `level`, in order.
void FindAbove(std::span<const uint8_t> values, uint8_t level,
               std::vector<int>& indices);

inline constexpr int kWeightBlock = 16;

// The number of weights must be a multiple of kWeightBlock.
uint32_t WeightedSum(const uint8_t* values, std::span<const uint32_t> weights);

using Descriptor = std::array<uint8_t, 32>;

// Hamming distances saturate at 255. Of equally near candidates, the first
// wins.
struct TwoNearest {
  int index = -1;
  uint8_t distance = 255;
  uint8_t second_distance = 255;

  bool operator==(const TwoNearest&) const = default;
};

// Exhaustive search: an answer for each query.
std::vector<TwoNearest> FindTwoNearest(std::span<const Descriptor> queries,
                                       std::span<const Descriptor> candidates);

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_KERNELS_H_
