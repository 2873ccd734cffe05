#include "runtime/standard_input.h"

#include <cstdio>

#include "runtime/encoding.h"

namespace cil::runtime {

std::optional<std::uint8_t> StandardInput::get() {
  if (offset_ == line_.size()) read_line();
  if (line_.empty()) return std::nullopt;
  const char32_t character = next_character(line_, offset_);
  return characters_.encode(character == '\t' ? U' ' : character).value_or(CharacterMap::substitute);
}

void StandardInput::read_line() {
  prompts_.flush();
  std::string bytes;
  for (int byte = 0; byte != '\n' && (byte = std::getchar()) != EOF;) bytes += static_cast<char>(byte);
  line_ = decode_text(std::move(bytes), "standard input");
  offset_ = 0;
}

}  // namespace cil::runtime
