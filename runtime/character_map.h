// Between Unicode and the EBCDIC inside a CIL program: code page 037, plus the characters outside it that
// the program's scanner definitions name, each of which borrows a control code.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace cil::runtime {

struct CharacterMap {
  static constexpr std::uint8_t substitute = 0x3F;  // what a character with no code reads as

  std::array<char32_t, substitute> borrowed{};  // by control code; 0 where it is not lent

  std::optional<std::uint8_t> encode(char32_t character) const;
  char32_t decode(std::uint8_t code) const;
  std::string to_utf8(std::string_view ebcdic) const;
};

}  // namespace cil::runtime
