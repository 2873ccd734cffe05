// A definition as 256-byte translate-and-test tables, indexed by the bytes of the Input.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "runtime/character_map.h"
#include "scanner/byte_set.h"
#include "scanner/definition.h"

namespace cil::scanner {

struct Tables {
  // With `has_line_ends`, tabs and line feeds stand in the input and read as blanks.
  Tables(const Definition& definition, bool has_line_ends);

  bool is_in(Set set, std::uint8_t byte) const { return (sets[byte] >> static_cast<unsigned>(set) & 1) != 0; }

  std::array<std::uint8_t, 256> code{};    // in EBCDIC
  std::array<std::uint8_t, 256> folded{};  // the same, but in the other case if only that is in a set
  std::array<std::uint8_t, 256> sets{};    // a bit for each Set

  // For cutting the text into pieces. An ignored character may be inside any symbol, so it joins the piece.
  ByteSet blank, in_word, first_of_pair, second_of_pair;
  std::array<bool, 256> starts_long_compound{};  // such as 'BEGIN', which spans pieces

  std::vector<std::string> compounds;  // the reserved words that start with a terminator, longest first
};

// The text of --dump=tables.
std::string dump(const Definition& definition, const runtime::CharacterMap& characters);

}  // namespace cil::scanner
