#ifndef MODULES_COMMON_RADAR_FEATURES_KERNELS_H_
#define MODULES_COMMON_RADAR_FEATURES_KERNELS_H_

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

// The front end's vector loops. Every instruction set gives the same answers.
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

// Between the row that starts at `offset` and the next, in 256ths.
struct RowPosition {
  uint32_t offset;
  uint32_t next_weight;
};

// Of a bearing and its mirror images.
inline constexpr int kQuadrants = 4;
using MirroredRows = std::array<RowPosition, kQuadrants>;

struct PolarGrid {
  const uint8_t* power;
  int row_bytes;
  // By the step of a bearing.
  const MirroredRows* rows_by_step;
};

// A bin that gives zero. Others are in 256ths, and not negative.
inline constexpr int32_t kOutOfRange = std::numeric_limits<int32_t>::min();

// 128 times the bilinear interpolation at each bearing step and bin, for one
// quadrant after the other. It reads the next bin and the next row even where
// their weight is zero.
void SamplePolar(const PolarGrid& grid, const uint16_t* steps,
                 const int32_t* bins, std::span<int16_t> samples);

// Scales values that are not negative so that the largest becomes 255.
void ScaleToBytes(std::span<const int16_t> values, uint8_t* scaled);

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
