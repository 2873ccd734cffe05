// A definition as 256-byte translate-and-test tables, indexed by the bytes of the Input.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "runtime/character_map.h"
#include "scanner/byte_set.h"
#include "scanner/definition.h"

namespace cil::scanner {

// What the first character says about a symbol. Anything `unusual` takes the scanner's general path.
enum class Start : std::uint8_t { unusual, blank, letter, digit, terminator, pair };

struct Tables {
  // With `has_line_ends`, tabs and line feeds stand in the input and read as blanks.
  Tables(const Definition& definition, bool has_line_ends);

  bool is_in(Set set, std::uint8_t byte) const { return (sets[byte] >> static_cast<unsigned>(set) & 1) != 0; }

  std::array<std::uint8_t, 256> code{};    // in EBCDIC
  std::array<std::uint8_t, 256> folded{};  // the same, but in the other case if only that is in a set
  std::array<std::uint8_t, 256> sets{};    // a bit for each Set
  std::array<Start, 256> start{};
  std::array<bool, 256> ends_symbol{};  // nothing after this character can belong to the symbol before it
  ByteSet blanks, identifier, digits;
  ByteSet second_of_pair;
  std::vector<std::string> compounds;  // the reserved words that start with a terminator, longest first
};

// The text of --dump=tables.
std::string dump(const Definition& definition, const runtime::CharacterMap& characters);

}  // namespace cil::scanner
