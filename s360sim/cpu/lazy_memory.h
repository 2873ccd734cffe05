// Large zero-filled objects whose pages cost nothing until they are touched.
#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <memory>
#include <new>

namespace s360::sim {

struct Unmap {
  template <class T>
  void operator()(T* object) const {
    munmap(object, sizeof(T));
  }
};

template <class T>
using LazyPointer = std::unique_ptr<T, Unmap>;

// Asks for huge pages but for the start, so that only a large program pays for clearing one.
inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 4096;
  constexpr std::size_t small_part = 64 * page;
  const std::size_t skipped = small_part - reinterpret_cast<std::uintptr_t>(memory) % page;
  madvise(static_cast<char*>(memory) + skipped, (size - skipped) / page * page, MADV_HUGEPAGE);
#endif
}

// No constructor runs: all zeros must be a valid T.
template <class T>
LazyPointer<T> make_lazy() {
  static_assert(std::is_trivially_copyable_v<T>);
  void* memory =
      mmap(nullptr, sizeof(T), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  return LazyPointer<T>(static_cast<T*>(memory));
}

}  // namespace s360::sim
