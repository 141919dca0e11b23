#include "modules/common/radar_features/kernels.h"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modules/common/radar_features/kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace odobench::radar_features::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Bytes = hn::CappedTag<uint8_t, 64>;
using Words = hn::CappedTag<uint32_t, kWeightBlock>;

HWY_INLINE hn::Vec<Words> LoadWidened(const uint8_t* values) {
  return hn::PromoteTo(Words(),
                       hn::LoadU(hn::Rebind<uint8_t, Words>(), values));
}

HWY_INLINE uint32_t Total(hn::Vec<Words> sums) {
  return hn::GetLane(hn::SumOfLanes(Words(), sums));
}

uint32_t SumKernel(const uint8_t* values, size_t size) {
  const Words d;
  auto sums = hn::Zero(d);
  size_t i = 0;
  for (; i + hn::Lanes(d) <= size; i += hn::Lanes(d)) {
    sums = hn::Add(sums, LoadWidened(values + i));
  }
  uint32_t sum = Total(sums);
  for (; i < size; ++i) sum += values[i];
  return sum;
}

Shortfall ShortfallKernel(const uint8_t* values, size_t size, uint8_t level) {
  const Words d;
  const auto levels = hn::Set(d, level);
  auto counts = hn::Zero(d);
  auto sums = hn::Zero(d);
  auto squares = hn::Zero(d);
  size_t i = 0;
  for (; i + hn::Lanes(d) <= size; i += hn::Lanes(d)) {
    const auto gaps = hn::Sub(levels, hn::Min(levels, LoadWidened(values + i)));
    counts = hn::Add(counts, hn::Min(gaps, hn::Set(d, 1)));
    sums = hn::Add(sums, gaps);
    squares = hn::Add(squares, hn::Mul(gaps, gaps));
  }
  Shortfall total = {Total(counts), Total(sums), Total(squares)};
  for (; i < size; ++i) {
    const uint32_t gap = level - std::min(level, values[i]);
    total.count += gap > 0 ? 1 : 0;
    total.sum += gap;
    total.sum_of_squares += gap * gap;
  }
  return total;
}

// Bit i is set where lane i of `a` is below that of `b`.
HWY_INLINE uint64_t BitsWhereBelow(hn::Vec<Bytes> a, hn::Vec<Bytes> b) {
  static_assert(std::endian::native == std::endian::little);
  uint64_t bits = 0;
  hn::StoreMaskBits(Bytes(), hn::Lt(a, b), reinterpret_cast<uint8_t*>(&bits));
  return bits;
}

// Loads one point at a time: on many processors, gathers take twice as long.
void SamplePolarKernel(const PolarGrid grid, const uint16_t* steps,
                       const int32_t* bins, int size, int16_t* samples) {
  constexpr int kBatch = 256;
  constexpr uint32_t kEvenBytes = 0x00FF00FF;
  // Two neighbouring bins of a row, and above them those of the next row.
  uint32_t corners[kQuadrants][kBatch];
  uint32_t row_weights[kQuadrants][kBatch];
  for (int first = 0; first < size; first += kBatch) {
    const int count = std::min(size - first, kBatch);
#if HWY_COMPILER_CLANG
#pragma clang loop vectorize(disable)
#endif
    for (int i = 0; i < count; ++i) {
      const uint8_t* power =
          grid.power + static_cast<uint16_t>(bins[first + i] >> 8);
      const MirroredRows& rows = grid.rows_by_step[steps[first + i]];
      for (int quadrant = 0; quadrant < kQuadrants; ++quadrant) {
        uint16_t pairs[2];
        hwy::CopyBytes<2>(power + rows[quadrant].offset, &pairs[0]);
        hwy::CopyBytes<2>(power + grid.row_bytes + rows[quadrant].offset,
                          &pairs[1]);
        corners[quadrant][i] = pairs[0] | uint32_t{pairs[1]} << 16;
        row_weights[quadrant][i] = rows[quadrant].next_weight;
      }
    }
    for (int quadrant = 0; quadrant < kQuadrants; ++quadrant) {
      for (int i = 0; i < count; ++i) {
        const uint32_t bin_weight = bins[first + i] & 255;
        const uint32_t row_weight = row_weights[quadrant][i];
        const uint32_t both_rows =
            (corners[quadrant][i] & kEvenBytes) * (256 - bin_weight) +
            (corners[quadrant][i] >> 8 & kEvenBytes) * bin_weight;
        const uint32_t sum = (both_rows & 0xFFFF) * (256 - row_weight) +
                             (both_rows >> 16) * row_weight;
        samples[quadrant * size + first + i] =
            bins[first + i] < 0 ? 0 : sum >> 9;
      }
    }
  }
}

void ScaleKernel(const int16_t* values, size_t size, uint8_t* scaled) {
  // Plain loops, which the compiler vectorises for each instruction set.
  int16_t peak = 1;
  for (size_t i = 0; i < size; ++i) peak = std::max(peak, values[i]);
  const float gain = 255.5F / peak;
  for (size_t i = 0; i < size; ++i)
    scaled[i] = static_cast<int>(values[i] * gain);
}

uint32_t WeightedSumKernel(const uint8_t* values, const uint32_t* weights,
                           size_t size) {
  const Words d;
  auto sums = hn::Zero(d);
  for (size_t i = 0; i < size; i += hn::Lanes(d)) {
    sums = hn::Add(sums,
                   hn::Mul(LoadWidened(values + i), hn::LoadU(d, weights + i)));
  }
  return Total(sums);
}

// Row a, column b: the Hamming distance between the nibbles a and b.
alignas(16) constexpr auto kNibbleDistances = [] {
  std::array<uint8_t, 256> table = {};
  for (unsigned i = 0; i < 256; ++i) table[i] = std::popcount(i / 16 ^ i % 16);
  return table;
}();

// With one candidate in each lane, a single shuffle does the XOR and the bit
// count of a nibble for all of them.
HWY_INLINE void AddNibbleDistances(int query_nibble, const uint8_t* nibbles,
                                   hn::Vec<Bytes>& distances) {
  const Bytes d;
  const uint8_t* table = &kNibbleDistances[16 * query_nibble];
#if HWY_TARGET == HWY_SCALAR
  const auto found = hn::Set(d, table[*nibbles]);
#else
  const auto found =
      hn::TableLookupBytes(hn::LoadDup128(d, table), hn::LoadU(d, nibbles));
#endif
  distances = hn::SaturatedAdd(distances, found);
}

// Lane i holds the distance of candidate `first + i`, if that is below `end`.
HWY_INLINE void KeepNearest(hn::Vec<Bytes> distances, size_t first, size_t end,
                            TwoNearest& nearest) {
  const Bytes d;
  uint64_t bits =
      BitsWhereBelow(distances, hn::Set(d, nearest.second_distance));
  if (bits == 0) return;
  uint8_t lanes[hn::MaxLanes(d)];
  hn::StoreU(distances, d, lanes);
  for (; bits != 0; bits &= bits - 1) {
    const int lane = std::countr_zero(bits);
    if (first + lane >= end) return;
    nearest.second_distance = std::min(nearest.second_distance,
                                       std::max(nearest.distance, lanes[lane]));
    if (lanes[lane] < nearest.distance) nearest.index = first + lane;
    nearest.distance = std::min(nearest.distance, lanes[lane]);
  }
}

// Takes four vectors of candidates at a time, transposed so that they stay in
// the first-level cache while all queries pass.
void TwoNearestKernel(const Descriptor* queries, size_t num_queries,
                      const Descriptor* candidates, size_t num_candidates,
                      TwoNearest* nearest) {
  const Bytes d;
  const size_t lanes = hn::Lanes(d);
  HWY_ALIGN uint8_t nibbles[2 * sizeof(Descriptor)][4 * hn::MaxLanes(d)] = {};
  for (size_t first = 0; first < num_candidates; first += 4 * lanes) {
    for (size_t i = 0; i < std::min(4 * lanes, num_candidates - first); ++i) {
      for (size_t byte = 0; byte < sizeof(Descriptor); ++byte) {
        nibbles[2 * byte][i] = candidates[first + i][byte] % 16;
        nibbles[2 * byte + 1][i] = candidates[first + i][byte] / 16;
      }
    }
    for (size_t query = 0; query < num_queries; ++query) {
      auto sum0 = hn::Zero(d), sum1 = sum0, sum2 = sum0, sum3 = sum0;
      HWY_UNROLL(8)
      for (size_t k = 0; k < 2 * sizeof(Descriptor); ++k) {
        const int nibble = (queries[query][k / 2] >> (k % 2 * 4)) & 15;
        AddNibbleDistances(nibble, nibbles[k], sum0);
        AddNibbleDistances(nibble, nibbles[k] + lanes, sum1);
        AddNibbleDistances(nibble, nibbles[k] + 2 * lanes, sum2);
        AddNibbleDistances(nibble, nibbles[k] + 3 * lanes, sum3);
      }
      KeepNearest(sum0, first, num_candidates, nearest[query]);
      KeepNearest(sum1, first + lanes, num_candidates, nearest[query]);
      KeepNearest(sum2, first + 2 * lanes, num_candidates, nearest[query]);
      KeepNearest(sum3, first + 3 * lanes, num_candidates, nearest[query]);
    }
  }
}

}  // namespace odobench::radar_features::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace odobench::radar_features {

HWY_EXPORT(SumKernel);
HWY_EXPORT(ShortfallKernel);
HWY_EXPORT(SamplePolarKernel);
HWY_EXPORT(ScaleKernel);
HWY_EXPORT(WeightedSumKernel);
HWY_EXPORT(TwoNearestKernel);

uint32_t SumOf(std::span<const uint8_t> values) {
  return HWY_DYNAMIC_DISPATCH(SumKernel)(values.data(), values.size());
}

Shortfall ShortfallBelow(std::span<const uint8_t> values, uint8_t level) {
  return HWY_DYNAMIC_DISPATCH(ShortfallKernel)(values.data(), values.size(),
                                               level);
}

void SamplePolar(const PolarGrid& grid, const uint16_t* steps,
                 const int32_t* bins, std::span<int16_t> samples) {
  HWY_DYNAMIC_DISPATCH(SamplePolarKernel)
  (grid, steps, bins, samples.size() / kQuadrants, samples.data());
}

void ScaleToBytes(std::span<const int16_t> values, uint8_t* scaled) {
  HWY_DYNAMIC_DISPATCH(ScaleKernel)(values.data(), values.size(), scaled);
}

uint32_t WeightedSum(const uint8_t* values, std::span<const uint32_t> weights) {
  return HWY_DYNAMIC_DISPATCH(WeightedSumKernel)(values, weights.data(),
                                                 weights.size());
}

std::vector<TwoNearest> FindTwoNearest(std::span<const Descriptor> queries,
                                       std::span<const Descriptor> candidates) {
  std::vector<TwoNearest> nearest(queries.size());
  HWY_DYNAMIC_DISPATCH(TwoNearestKernel)
  (queries.data(), queries.size(), candidates.data(), candidates.size(),
   nearest.data());
  return nearest;
}

}  // namespace odobench::radar_features
#endif  // HWY_ONCE
