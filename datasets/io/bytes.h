#ifndef DATASETS_IO_BYTES_H_
#define DATASETS_IO_BYTES_H_

#include <bit>
#include <cstring>

namespace odobench {

// The little-endian number at `bytes`, which need not be aligned.
template <typename Number>
Number LoadLittleEndian(const void* bytes) {
  static_assert(std::endian::native == std::endian::little);
  Number number;
  std::memcpy(&number, bytes, sizeof(number));
  return number;
}

}  // namespace odobench

#endif  // DATASETS_IO_BYTES_H_
