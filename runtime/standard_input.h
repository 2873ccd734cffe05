// The data that a CIL program reads beside its source program, as an interpreter must.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "runtime/character_map.h"
#include "runtime/output.h"

namespace cil::runtime {

class StandardInput {
 public:
  // `prompts` is flushed before each line is waited for.
  StandardInput(const CharacterMap& characters, Output& prompts)
      : characters_(characters), prompts_(prompts) {}

  // The next character in EBCDIC, with a blank for a tab; none at the end. Throws InputError for what is no
  // text.
  std::optional<std::uint8_t> get();

 private:
  void read_line();

  const CharacterMap& characters_;
  Output& prompts_;
  std::string line_;  // UTF-8
  std::size_t offset_ = 0;
};

}  // namespace cil::runtime
