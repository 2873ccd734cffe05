#include "scanner/tables.h"

#include <fmt/core.h>

#include <algorithm>

#include "s360sim/arch/ebcdic.h"

namespace cil::scanner {
namespace {

std::uint8_t other_case(std::uint8_t latin1) {
  const int lower = latin1 | 0x20;
  const bool is_letter = (lower >= 'a' && lower <= 'z') || (lower >= 0xE0 && lower <= 0xFE && lower != 0xF7);
  return is_letter ? latin1 ^ 0x20 : latin1;
}

}  // namespace

Tables::Tables(const Definition& definition, bool has_line_ends) {
  std::array<std::uint8_t, 256> sets_by_code{};
  for (std::size_t set = 0; set < definition.sets.size(); ++set) {
    for (const char each : definition.sets[set])
      sets_by_code[static_cast<std::uint8_t>(each)] |= static_cast<std::uint8_t>(1 << set);
  }
  for (const std::string& word : definition.reserved) compounds.push_back(word);
  for (const Quotes& quotes : definition.quotes) compounds.push_back(quotes.begin);
  std::erase_if(compounds, [&](const std::string& word) {
    return word.size() < 2 || !definition.has(Set::termin, word[0]);
  });
  std::ranges::stable_sort(compounds, std::greater{}, &std::string::size);

  std::array<bool, 256> is_first{}, is_second{}, is_first_of_long{};  // by code
  for (const std::string& word : compounds) {
    const auto first = static_cast<std::uint8_t>(word[0]);
    if (definition.can_end_quote(word)) {
      is_first[first] = is_second[static_cast<std::uint8_t>(word[1])] = true;
    } else {
      is_first_of_long[first] = true;
    }
  }

  for (std::size_t i = 0; i < code.size(); ++i) {
    const auto byte = static_cast<std::uint8_t>(i);
    code[i] =
        has_line_ends && (byte == '\n' || byte == '\t') ? s360::ebcdic_blank : s360::latin1_to_ebcdic[i];
    const std::uint8_t other = s360::latin1_to_ebcdic[other_case(byte)];
    folded[i] =
        sets_by_code[code[i]] == 0 && sets_by_code[other] != 0 && other_case(byte) != byte ? other : code[i];
    sets[i] = sets_by_code[folded[i]];
    const bool is_ignored = is_in(Set::ignore, byte);
    if (is_in(Set::invtermin, byte)) blank.add(byte);
    if (is_in(Set::idbeg, byte) || is_in(Set::idchar, byte) || is_in(Set::digit, byte) || is_ignored)
      in_word.add(byte);
    if (is_first[folded[i]]) first_of_pair.add(byte);
    if (is_second[folded[i]] || is_ignored) second_of_pair.add(byte);
    starts_long_compound[i] = is_first_of_long[folded[i]];
  }
}

std::string dump(const Definition& definition, const runtime::CharacterMap& characters) {
  const auto shown = [&](std::string_view text) {
    const bool is_visible = std::ranges::all_of(
        text, [&](char each) { return characters.decode(static_cast<std::uint8_t>(each)) > ' '; });
    return is_visible || text.size() > 1 ? characters.to_utf8(text)
                                         : fmt::format("X'{:02X}'", static_cast<std::uint8_t>(text[0]));
  };
  std::string text = fmt::format("scanner {}\n", definition.name);
  for (std::size_t set = 0; set < set_names.size(); ++set) {
    text += fmt::format("  {:02X} {:9}", 1 << set, set_names[set]);
    for (const char& each : definition.sets[set]) text += ' ' + shown({&each, 1});
    text += '\n';
  }
  text += "  reserved    ";
  for (const std::string& word : definition.reserved) text += ' ' + shown(word);
  for (const Quotes& quotes : definition.quotes) {
    text += fmt::format("\n  {:12} {} {}", quotes.type == SymbolType::string_quote ? "string" : "comment",
                        shown(quotes.begin), shown(quotes.end));
  }
  text += "\n  the sets of each EBCDIC code:";
  const Tables tables(definition, false);
  for (std::size_t code = 0; code < 256; ++code) {
    if (code % 16 == 0) text += fmt::format("\n    {:X}x ", code / 16);
    const std::uint8_t sets = tables.sets[s360::ebcdic_to_latin1[code]];
    text += sets == 0 ? " .." : fmt::format(" {:02X}", sets);
  }
  return text + "\n\n";
}

}  // namespace cil::scanner
