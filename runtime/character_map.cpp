#include "runtime/character_map.h"

#include <algorithm>

#include "runtime/encoding.h"
#include "s360sim/arch/ebcdic.h"

namespace cil::runtime {

std::optional<std::uint8_t> CharacterMap::encode(char32_t character) const {
  if (character < s360::latin1_to_ebcdic.size()) return s360::latin1_to_ebcdic[character];
  const auto* const found = std::ranges::find(borrowed, character);
  if (found == borrowed.end()) return std::nullopt;
  return static_cast<std::uint8_t>(found - borrowed.begin());
}

char32_t CharacterMap::decode(std::uint8_t code) const {
  return code < borrowed.size() && borrowed[code] != 0 ? borrowed[code] : s360::ebcdic_to_latin1[code];
}

std::string CharacterMap::to_utf8(std::string_view ebcdic) const {
  std::string text;
  for (const char code : ebcdic) append_utf8(text, decode(static_cast<std::uint8_t>(code)));
  return text;
}

}  // namespace cil::runtime
