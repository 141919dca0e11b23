#ifndef MODULES_R3O_LARGE_PAGES_H_
#define MODULES_R3O_LARGE_PAGES_H_

#include <sys/mman.h>

#include <cstddef>
#include <new>

namespace odobench::r3o {

// Asks for large memory pages for arrays of megabytes. Faulting in small ones
// takes as long as three scans do.
template <typename T>
struct LargePageAllocator {
  using value_type = T;

  static T* allocate(size_t count) {
    void* memory = ::operator new(count * sizeof(T), Alignment(count));
    // Only advice: the memory works either way.
    if (IsLarge(count)) madvise(memory, count * sizeof(T), MADV_HUGEPAGE);
    return static_cast<T*>(memory);
  }
  static void deallocate(T* memory, size_t count) {
    ::operator delete(memory, Alignment(count));
  }
  bool operator==(const LargePageAllocator&) const = default;

 private:
  static constexpr size_t kLargePageBytes = 2 << 20;
  static constexpr size_t kCacheLineBytes = 64;

  static bool IsLarge(size_t count) {
    return count * sizeof(T) >= kLargePageBytes;
  }
  static std::align_val_t Alignment(size_t count) {
    return std::align_val_t{IsLarge(count) ? kLargePageBytes : kCacheLineBytes};
  }
};

}  // namespace odobench::r3o

#endif  // MODULES_R3O_LARGE_PAGES_H_
