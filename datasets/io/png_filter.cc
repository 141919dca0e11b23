#include "datasets/io/png_filter.h"

#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "datasets/io/png_filter.cc"
#include "hwy/foreach_target.h"  // Must come before highway.h.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
// NOLINTNEXTLINE(readability-identifier-naming): Highway names the namespace.
namespace odobench::png_filter::HWY_NAMESPACE {

// A running sum: four shifted additions sum 16 bytes, and only the addition of
// their total waits for the block before.
void UndoSub(uint8_t* row, size_t width) {
  size_t x = 0;
#if HWY_TARGET != HWY_SCALAR
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::Full128<uint8_t> block;
  const auto last_lane = hn::Set(block, 15);
  auto carry = hn::Zero(block);
  for (; x + 16 <= width; x += 16) {
    auto sums = hn::LoadU(block, row + x);
    sums = hn::Add(sums, hn::ShiftLeftBytes<1>(block, sums));
    sums = hn::Add(sums, hn::ShiftLeftBytes<2>(block, sums));
    sums = hn::Add(sums, hn::ShiftLeftBytes<4>(block, sums));
    sums = hn::Add(sums, hn::ShiftLeftBytes<8>(block, sums));
    hn::StoreU(hn::Add(sums, carry), block, row + x);
    carry = hn::Add(carry, hn::TableLookupBytes(sums, last_lane));
  }
#endif
  for (x += x == 0; x < width; ++x) row[x] += row[x - 1];
}

}  // namespace odobench::png_filter::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace odobench::png_filter {
namespace {

HWY_EXPORT(UndoSub);

void UndoAverage(const uint8_t* above, uint8_t* row, size_t width) {
  uint8_t left = 0;
  for (size_t x = 0; x < width; ++x) {
    left = row[x] += (left + above[x]) >> 1;
  }
}

void UndoPaeth(const uint8_t* above, uint8_t* row, size_t width) {
  int left = 0;
  int corner = 0;
  for (size_t x = 0; x < width; ++x) {
    const int up = above[x];
    const int from_left = std::abs(up - corner);
    const int from_up = std::abs(left - corner);
    const int from_corner = std::abs(left + up - 2 * corner);
    const int nearer = from_up < from_left ? up : left;
    const int from_nearer = from_up < from_left ? from_up : from_left;
    left = row[x] += from_corner < from_nearer ? corner : nearer;
    corner = up;
  }
}

}  // namespace

bool Undo(uint8_t type, const uint8_t* above, uint8_t* row, size_t width) {
  switch (type) {
    case kNone:
      return true;
    case kSub:
      HWY_DYNAMIC_DISPATCH(UndoSub)(row, width);
      return true;
    case kUp:
      for (size_t x = 0; x < width; ++x) row[x] += above[x];
      return true;
    case kAverage:
      UndoAverage(above, row, width);
      return true;
    case kPaeth:
      UndoPaeth(above, row, width);
      return true;
    default:
      return false;
  }
}

}  // namespace odobench::png_filter
#endif  // HWY_ONCE
