// Unsigned numbers in storage, most significant byte first.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace s360 {

template <class Unsigned>
constexpr Unsigned swap_to_big(Unsigned value) {
  if constexpr (std::endian::native == std::endian::big || sizeof value == 1) {
    return value;
  } else if constexpr (sizeof value == 2) {
    return __builtin_bswap16(value);
  } else if constexpr (sizeof value == 4) {
    return __builtin_bswap32(value);
  } else {
    return __builtin_bswap64(value);
  }
}

template <class Unsigned>
Unsigned load_big(const std::uint8_t* at) {
  Unsigned value;
  std::memcpy(&value, at, sizeof value);
  return swap_to_big(value);
}

template <class Unsigned>
void store_big(std::uint8_t* at, Unsigned value) {
  value = swap_to_big(value);
  std::memcpy(at, &value, sizeof value);
}

inline std::uint32_t load_big24(const std::uint8_t* at) {
  return std::uint32_t{at[0]} << 16 | load_big<std::uint16_t>(at + 1);
}

inline void store_big24(std::uint8_t* at, std::uint32_t value) {
  at[0] = static_cast<std::uint8_t>(value >> 16);
  store_big(at + 1, static_cast<std::uint16_t>(value));
}

}  // namespace s360
