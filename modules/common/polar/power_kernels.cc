#include "modules/common/polar/power_kernels.h"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modules/common/polar/power_kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace odobench::polar::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// So that a mask fits one 64-bit word.
using Bytes = hn::CappedTag<uint8_t, 64>;

int Count(const uint8_t* power, int size, uint8_t level) {
  const Bytes tag;
  const int lanes = hn::Lanes(tag);
  const auto levels = hn::Set(tag, level);
  int count = 0;
  int i = 0;
  while (i + lanes <= size) {
    // Each lane counts in one byte.
    const int end = std::min(size, i + 255 * lanes);
    auto counts = hn::Zero(tag);
    for (; i + lanes <= end; i += lanes) {
      counts = hn::Sub(
          counts,
          hn::VecFromMask(tag, hn::Gt(hn::LoadU(tag, power + i), levels)));
    }
    auto sums = hn::SumsOf8(counts);
    count += hn::GetLane(hn::SumOfLanes(hn::DFromV<decltype(sums)>(), sums));
  }
  // The rest lies at the end of the last whole vector, if there is one.
  if (size >= lanes) {
    const auto above = hn::Gt(hn::LoadU(tag, power + size - lanes), levels);
    return count +
           hn::CountTrue(tag,
                         hn::AndNot(hn::FirstN(tag, i + lanes - size), above));
  }
  for (; i < size; ++i) count += power[i] > level;
  return count;
}

int Find(const uint8_t* power, int size, uint8_t level, int* indices) {
  const Bytes tag;
  const int lanes = hn::Lanes(tag);
  const auto levels = hn::Set(tag, level);
  int count = 0;
  int i = 0;
  for (; i + lanes <= size; i += lanes) {
    uint64_t bits = 0;
    hn::StoreMaskBits(tag, hn::Gt(hn::LoadU(tag, power + i), levels),
                      reinterpret_cast<uint8_t*>(&bits));
    for (; bits != 0; bits &= bits - 1) {
      indices[count++] = i + std::countr_zero(bits);
    }
  }
  for (; i < size; ++i) {
    if (power[i] > level) indices[count++] = i;
  }
  return count;
}

}  // namespace odobench::polar::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace odobench::polar {

HWY_EXPORT(Count);
HWY_EXPORT(Find);

int CountAbove(const uint8_t* power, int size, uint8_t level) {
  return HWY_DYNAMIC_DISPATCH(Count)(power, size, level);
}

int FindAbove(const uint8_t* power, int size, uint8_t level, int* indices) {
  return HWY_DYNAMIC_DISPATCH(Find)(power, size, level, indices);
}

}  // namespace odobench::polar
#endif
