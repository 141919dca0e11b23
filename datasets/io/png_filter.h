// The row filters of PNG (section 9 of its specification), at a byte a pixel.

#ifndef DATASETS_IO_PNG_FILTER_H_
#define DATASETS_IO_PNG_FILTER_H_

#include <cstddef>
#include <cstdint>

namespace odobench::png_filter {

enum Type : uint8_t { kNone, kSub, kUp, kAverage, kPaeth };

// Restores `row` in place, given the restored row `above`. False for an unknown
// type.
bool Undo(uint8_t type, const uint8_t* above, uint8_t* row, size_t width);

}  // namespace odobench::png_filter

#endif  // DATASETS_IO_PNG_FILTER_H_
