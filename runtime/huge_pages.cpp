#include "runtime/huge_pages.h"

#include <sys/mman.h>

#include <cstdlib>
#include <memory>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace cil::runtime {

void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page_size, huge_page_size, start, size)) madvise(start, size, MADV_HUGEPAGE);
#endif
}

// Makes malloc take one large stretch of address space, keep it, and serve large blocks from it too.
void prefer_huge_pages_for_heap() {
#ifdef __GLIBC__
  constexpr int stretch = 256 << 20;
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 2 * stretch);
  void* const heap = std::malloc(stretch);
  if (heap != nullptr) prefer_huge_pages(heap, stretch);
  std::free(heap);
#endif
}

}  // namespace cil::runtime
