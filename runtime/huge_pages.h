// A compilation touches much fresh memory once, and the page faults can take longer than the work. A huge
// page takes one fault for 512 ordinary ones. Where the system has none, these functions do nothing.
#pragma once

#include <cstddef>

namespace cil::runtime {

inline constexpr std::size_t huge_page_size = std::size_t{2} << 20;

// For memory that will be filled from its start.
void prefer_huge_pages(void* start, std::size_t size);

// Changes malloc for the whole process, so it is for main to call.
void prefer_huge_pages_for_heap();

}  // namespace cil::runtime
