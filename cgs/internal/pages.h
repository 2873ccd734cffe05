// The sizes, in bytes, by which the Assembler plans a page.
#pragma once

#include <cstdint>

namespace cil::cgs::pages {

constexpr std::uint32_t stub_size = 20;    // three instructions and two addresses
constexpr std::uint32_t literal_size = 8;  // at most
constexpr std::uint32_t closing = 24;      // the jump to the next page, and alignment
constexpr std::uint32_t after_label = 32;
constexpr std::uint32_t unbroken_run = 320;  // the longest string, with room to spare

}  // namespace cil::cgs::pages
