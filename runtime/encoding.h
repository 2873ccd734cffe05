// Text files as people save them, and UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace cil::runtime {

// Gives UTF-8 with line feeds, from UTF-8, UTF-16, UTF-32, Latin-1 or EBCDIC card images with any line ends.
// Form feeds and no-break spaces become blanks. Throws InputError, naming the file, for what is no text.
std::string decode_text(std::string bytes, const std::string& name);

bool is_ascii(std::string_view text);
void append_utf8(std::string& text, char32_t character);
// Reads a character of valid UTF-8 and moves on.
char32_t next_character(std::string_view text, std::size_t& offset);
constexpr bool is_continuation(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0) == 0x80;
}
std::size_t count_characters(std::string_view text);
// Removes the first line from the text, and gives it without its line feed.
std::string_view take_line(std::string_view& text);

// What to do about a typographic quote or dash, as a clause that starts with "; ". Empty for other
// characters.
std::string_view advice_on(char32_t character);

}  // namespace cil::runtime
