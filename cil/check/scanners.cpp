// The program's characters and atoms, and its scanner definitions (section 12), which become plain data.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "cil/check/checker.h"
#include "runtime/encoding.h"

namespace cil::check {
namespace {

using runtime::Atom;
using scanner::Set;
using syntax::Clause;
using syntax::upper_case;
using syntax::Words;

constexpr std::uint8_t forbidden_code = 0x70;  // 12.2

std::optional<std::uint8_t> hex_character(std::string_view word) {
  std::uint8_t code = 0;
  if (word.size() != 5 || !word.starts_with("X'") || word[4] != '\'' ||
      std::from_chars(&word[2], &word[4], code, 16).ptr != &word[4])
    return std::nullopt;
  return code;
}

// Those that text files have for themselves: NUL, tab, form feed and the line ends.
bool is_text_control(std::size_t code) {
  return code == 0x00 || code == 0x05 || code == 0x0C || code == 0x0D || code == 0x15 || code == 0x25;
}

// The control codes that may be lent, the best last: those that the program names come first or not at all.
std::vector<std::uint8_t> spare_codes(const syntax::Program& program) {
  enum Use : std::uint8_t { unused, in_constant, in_scanner };
  std::array<Use, 256> uses{};
  for (const std::string& digits : program.hexadecimal_constants) {
    const std::string bytes = (digits.size() % 2 != 0 ? "0" : "") + digits;
    for (std::size_t at = 0; at < bytes.size(); at += 2)
      uses[hex_character("X'" + bytes.substr(at, 2) + "'").value_or(0)] = in_constant;
  }
  for (const syntax::Scanner& scanner : program.scanners) {
    for (const Clause& clause : scanner.clauses) {
      for (const Word& word : clause.words) uses[hex_character(word.text).value_or(0)] = in_scanner;
    }
  }
  std::vector<std::uint8_t> codes;
  for (const Use use : {in_constant, unused}) {
    for (std::uint8_t code = 0; code < runtime::CharacterMap::substitute; ++code) {
      if (uses[code] == use && !is_text_control(code)) codes.push_back(code);
    }
  }
  return codes;
}

bool is_identifier(std::string_view upper) {
  const bool starts_with_digit = upper[0] >= '0' && upper[0] <= '9';
  return !starts_with_digit &&
         upper.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ&0123456789") == std::string_view::npos;
}

}  // namespace

std::string Checker::encoded(Position position, std::string_view utf8, bool may_borrow) {
  runtime::CharacterMap& characters = image_.characters;
  std::string ebcdic;
  for (std::size_t offset = 0; offset < utf8.size();) {
    const char32_t character = runtime::next_character(utf8, offset);
    if (may_borrow && !characters.encode(character) && !spare_codes_.empty()) {
      characters.borrowed[spare_codes_.back()] = character;
      spare_codes_.pop_back();
    }
    const std::optional<std::uint8_t> code = characters.encode(character);
    if (!code) {
      diagnostics_.error(position, fmt::format("the character U+{:04X} is not in EBCDIC, and {}",
                                               static_cast<std::uint32_t>(character),
                                               may_borrow ? "no control code is left to stand for it"
                                                          : "no scanner definition names it"));
    }
    ebcdic += static_cast<char>(code.value_or(runtime::CharacterMap::substitute));
  }
  return ebcdic;
}

// The same text has the same atom throughout the program. An int's is not that of a symbol spelt like it.
Expr Checker::atom(Position position, const std::string& ebcdic, bool is_int) {
  if (ebcdic.size() == 1 && !is_int)
    return build_.scalar(static_cast<std::uint8_t>(ebcdic[0]), types_.byte2, position);
  const std::size_t next = runtime::index_of(Atom::first_free) + image_.atoms.size();
  const auto [entry, is_new] = (is_int ? ints_ : symbols_).try_emplace(ebcdic, next);
  if (is_new) image_.atoms.push_back({ebcdic, is_int});
  if (is_new && next == runtime::Atoms::limit)
    diagnostics_.error(position, "a program may have 65,536 atoms");
  return build_.scalar(entry->second, types_.byte2, position);
}

void Checker::declare_int(Scope& scope, const Word& name) {
  declare(scope, name, atom(name.position, encoded(name.position, name.text), true));
}

std::string Checker::scanner_word(const Word& word, bool may_be_synonym) {
  if (const std::optional<std::uint8_t> code = hex_character(word.text)) {
    if (code == forbidden_code) report(word, "a scanner definition cannot name X'70'");
    return {static_cast<char>(*code)};
  }
  const auto synonym = may_be_synonym ? synonym_texts_.find(upper_case(word.text)) : synonym_texts_.end();
  return synonym != synonym_texts_.end() ? synonym->second : encoded(word.position, word.text, true);
}

void Checker::synonyms(const Words& words) {
  for (std::size_t i = 0; i < words.size();) {
    const Word name{words[i].position, upper_case(words[i].text)};
    if (!is_identifier(name.text))
      report(name, "a synonym must be a name; the symbol that it stands for follows it");
    std::string text;
    do text += scanner_word(words[++i], false);
    while (++i < words.size() && words[i].text == "CAT");
    const auto [entry, is_new] = synonym_texts_.try_emplace(name.text, text);
    if (is_new || entry->second != text) declare(synonyms_, name, atom(name.position, text));
  }
}

void Checker::character_set(scanner::Definition& definition, Set set, const Words& words) {
  for (const Word& word : words) {
    if (word.text == "NONE") continue;
    // Among letters and digits, a letter is itself even if it is also a synonym.
    const std::string character = scanner_word(word, word.text.size() > 1 || set > Set::idchar);
    if (character.size() != 1) {
      NearestName keyword(word.text);
      for (const std::string_view each : scanner::set_names) keyword.consider(each);
      for (const char* each : {"SYN", "RES", "STRINGQ", "COMMENTQ", "ENDSCAN", "NONE"})
        keyword.consider(each);
      const std::string hint =
          word.text == "/*" ? "; a scanner definition cannot hold comments" : keyword.hint();
      return report(
          word,
          "expected one character" +
              (hint.empty() ? "; blanks separate those of a set, and longer symbols go under RES" : hint));
    }
    if (const std::optional<Set> other = definition.conflict(set, character[0])) {
      report(word, fmt::format("this character is in {} already",
                               scanner::set_names[static_cast<std::size_t>(*other)]));
    } else {
      definition.sets[static_cast<std::size_t>(set)] += character;
    }
  }
}

std::string Checker::reserved_word(const scanner::Definition& definition, const Word& word) {
  std::string text = scanner_word(word, true);
  if (!definition.can_reserve(text)) {
    const auto stray = std::ranges::find_if(text, [&](char each) {
      return !definition.has(Set::idbeg, each) && !definition.has(Set::idchar, each) &&
             !definition.has(Set::termin, each);
    });
    report(word,
           "this cannot be reserved: " +
               (stray != text.end()
                    ? fmt::format("'{}' is not in IDBEG, IDCHAR or TERMIN",
                                  image_.characters.to_utf8({&*stray, 1}))
                    : "it must be an identifier, two terminators, or an identifier after a terminator"));
  }
  atom(word.position, text);
  return text;
}

void Checker::quotes(scanner::Definition& definition, scanner::SymbolType type, const Words& words) {
  if (words.size() % 2 != 0) report(words.back(), "expected an end quote after this");
  for (std::size_t i = 0; i + 1 < words.size(); i += 2) {
    const scanner::Quotes pair{reserved_word(definition, words[i]), scanner_word(words[i + 1], true), type};
    if (std::ranges::count(definition.quotes, pair.begin, &scanner::Quotes::begin) > 0)
      report(words[i], "this begins a string or a comment already");
    if (!definition.can_end_quote(pair.end))
      report(words[i + 1], "an end quote must be one or two characters of TERMIN");
    definition.quotes.push_back(pair);
  }
}

void Checker::scanner(const syntax::Scanner& written) {
  if (std::ranges::count(image_.scanners, written.name.text, &scanner::Definition::name) > 0)
    report(written.name, "there is a scanner of this name already");
  scanner::Definition& definition = image_.scanners.emplace_back();
  definition.name = written.name.text;
  image_.preprocessors.emplace_back();
  preprocessor_names_.emplace_back();
  std::array<bool, scanner::set_names.size()> is_given{};
  for (const auto& [keyword, words] : written.clauses) {
    if (keyword.text == "SYN") synonyms(words);
    const auto set = static_cast<std::size_t>(std::ranges::find(scanner::set_names, keyword.text) -
                                              scanner::set_names.begin());
    if (set == is_given.size()) continue;
    is_given[set] = true;
    character_set(definition, static_cast<Set>(set), words);
  }
  for (std::size_t set = 0; set < is_given.size(); ++set) {
    if (!is_given[set]) definition.use_default(static_cast<Set>(set));
  }
  for (const auto& [keyword, words] : written.clauses) {
    if (keyword.text == "RES") {
      for (const Word& word : words) definition.reserved.push_back(reserved_word(definition, word));
    } else if (keyword.text == "STRINGQ") {
      quotes(definition, scanner::SymbolType::string_quote, words);
    } else if (keyword.text == "COMMENTQ") {
      quotes(definition, scanner::SymbolType::comment_quote, words);
    } else if (keyword.text == "BEGIN" && words.size() == 1) {
      preprocessor_names_.back() = words.data();
    } else if (keyword.text == "BEGIN") {
      report(keyword,
             "expected the name of a preprocessor after BEGIN; to reserve the word BEGIN, give it a synonym");
    }
  }
}

void Checker::scanners(const syntax::Program& written) {
  spare_codes_ = spare_codes(written);
  for (const syntax::Scanner& each : written.scanners) scanner(each);
  if (written.scanners.empty()) scanner({{written.position, ""}, {}});
  for (const scanner::Definition& each : image_.scanners) {
    for (const char& terminator : each.sets[static_cast<std::size_t>(Set::termin)])
      source_symbols_.insert(image_.characters.to_utf8({&terminator, 1}));
    for (const std::string& word : each.reserved) source_symbols_.insert(image_.characters.to_utf8(word));
  }
}

// A preprocessor is a global procedure, or one of the first pass that declares its name.
void Checker::preprocessors() {
  for (std::size_t i = 0; i < preprocessor_names_.size(); ++i) {
    const Entity* const entity = preprocessor_names_[i] && !image_.preprocessors[i]
                                     ? find(upper_case(preprocessor_names_[i]->text))
                                     : nullptr;
    const auto* procedure = entity ? std::get_if<Procedure>(&entity->meaning) : nullptr;
    if (procedure && procedure->now && procedure->now->parameters.empty() && !procedure->now->result)
      image_.preprocessors[i] = procedure->now->id;
  }
}

std::uint32_t Checker::scanner_number(const Word& name) {
  NearestName nearest(name.text);
  for (std::uint32_t number = 0; number < image_.scanners.size(); ++number) {
    if (!name.text.empty() && image_.scanners[number].name == upper_case(name.text)) return number;
    nearest.consider(image_.scanners[number].name);
  }
  report(name, "there is no scanner of this name" + nearest.hint());
  return 0;
}

}  // namespace cil::check
