// The inner loops of TR and TRT: each byte of a text looked up in a table of 256, which lies apart from it.
// With AVX-512 the table fits in four registers, and 64 bytes are looked up at once.
#pragma once

#include <cstdint>
#include <span>

namespace s360::sim {

void replace_by_table(std::span<std::uint8_t> text, const std::uint8_t* table);
unsigned count_leading_zero_entries(std::span<const std::uint8_t> text, const std::uint8_t* table);

}  // namespace s360::sim
