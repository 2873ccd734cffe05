#include "runtime/cards.h"

#include <algorithm>
#include <cctype>

#include "runtime/encoding.h"

namespace cil::runtime {
namespace {

constexpr std::size_t number_columns = card_columns - program_columns, lines_examined = 40;

// A number may start with the deck's name, as in PROG0010.
bool is_numbered(std::string_view line) {
  if (count_characters(line) != card_columns) return false;
  const std::string_view field = line.substr(line.size() - number_columns);
  return std::ranges::all_of(field, [](unsigned char c) { return c == ' ' || std::isalnum(c) != 0; }) &&
         std::ranges::all_of(field.substr(number_columns - 2),
                             [](unsigned char c) { return std::isdigit(c); });
}

}  // namespace

std::optional<std::size_t> first_sequence_number(std::string_view text) {
  const char* const start = text.data();
  std::optional<std::size_t> first;
  std::size_t lines = 0, numbered = 0;
  for (; !text.empty() && lines < lines_examined; ++lines) {
    const std::string_view line = take_line(text);
    if (is_numbered(line) && ++numbered == 1)
      first = static_cast<std::size_t>(line.data() - start) + line.size() - number_columns;
  }
  return numbered >= 2 && 2 * numbered > lines ? first : std::nullopt;
}

std::string without_sequence_numbers(std::string_view text) {
  std::string kept;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    std::size_t end = 0;
    for (std::size_t column = 0; column < program_columns && end < line.size(); ++column)
      next_character(line, end);
    kept.append(line.substr(0, end)) += '\n';
  }
  return kept;
}

}  // namespace cil::runtime
