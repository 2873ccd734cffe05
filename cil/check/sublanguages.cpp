// Scanner definitions (section 12) and productions (section 13), which become plain data in the image.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "cil/check/checker.h"
#include "prodlang/analysis.h"
#include "runtime/encoding.h"

namespace cil::check {
namespace {

using prodlang::SetId;
using prodlang::Verb;
using runtime::Atom;
using syntax::Clause;
using syntax::upper_case;
using syntax::Words;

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

// The rightmost place of a left part that has this word.
std::optional<std::uint8_t> place_of(const Words& left, const Word& word) {
  for (std::size_t place = left.size(); place-- > 0;) {
    if (upper_case(left[place].text) == upper_case(word.text)) return static_cast<std::uint8_t>(place);
  }
  return std::nullopt;
}

}  // namespace

std::string Checker::encoded(Position position, std::string_view utf8, bool may_borrow) {
  runtime::CharacterMap& characters = image_.characters;
  std::string ebcdic;
  for (std::size_t offset = 0; offset < utf8.size();) {
    const char32_t character = runtime::next_character(utf8, offset);
    for (std::size_t code = named_codes_.size(); may_borrow && !characters.encode(character) && code-- > 0;) {
      if (!named_codes_[code] && characters.borrowed[code] == 0 && !is_text_control(code))
        characters.borrowed[code] = character;
    }
    const std::optional<std::uint8_t> code = characters.encode(character);
    if (!code)
      diagnostics_.error(
          position,
          fmt::format("the character U+{:04X} is neither in EBCDIC nor named by a scanner definition",
                      static_cast<std::uint32_t>(character)));
    ebcdic += static_cast<char>(code.value_or(runtime::CharacterMap::substitute));
  }
  return ebcdic;
}

Atom Checker::atom(const std::string& ebcdic, Position position) {
  if (ebcdic.size() == 1) return Atom{static_cast<std::uint8_t>(ebcdic[0])};
  const auto [entry, is_new] = atoms_.try_emplace(
      ebcdic, static_cast<Atom>(runtime::index_of(Atom::first_free) + image_.atoms.size()));
  if (is_new && runtime::index_of(Atom::first_free) + image_.atoms.size() == runtime::Atoms::limit) {
    diagnostics_.error(position, "a program may have 65,536 atoms");
  } else if (is_new) {
    image_.atoms.push_back({ebcdic, false});
  }
  return entry->second;
}

void Checker::declare_int(Scope& scope, const Word& name) {
  const std::size_t number = runtime::index_of(Atom::first_free) + image_.atoms.size();
  if (number >= runtime::Atoms::limit) return report(name, "a program may have 65,536 atoms");
  declare(scope, name, build_.scalar(number, types_.byte2, name.position));
  image_.atoms.push_back({encoded(name.position, name.text), true});
}

// ---- Scanner definitions ----

std::string Checker::scanner_word(const Word& word) {
  if (const std::optional<std::uint8_t> code = hex_character(word.text)) return {static_cast<char>(*code)};
  const auto synonym =
      word.text.size() > 1 ? synonym_texts_.find(upper_case(word.text)) : synonym_texts_.end();
  return synonym != synonym_texts_.end() ? synonym->second : encoded(word.position, word.text, true);
}

void Checker::synonyms(const Words& words) {
  for (std::size_t i = 0; i < words.size();) {
    const Word name{words[i].position, upper_case(words[i].text)};
    std::string text;
    do {
      ++i;
      text += hex_character(words[i].text) ? scanner_word(words[i])
                                           : encoded(words[i].position, words[i].text, true);
    } while (++i < words.size() && words[i].text == "CAT");
    const auto [entry, is_new] = synonym_texts_.try_emplace(name.text, text);
    if (is_new || entry->second != text)
      declare(synonyms_, name,
              build_.scalar(runtime::index_of(atom(text, name.position)), types_.byte2, name.position));
  }
}

void Checker::character_set(scanner::Definition& definition, scanner::Set set, const Words& words) {
  for (const Word& word : words) {
    if (word.text == "NONE") continue;
    const std::string character = scanner_word(word);
    if (character.size() != 1) {
      report(word, "expected one character; blanks separate those of a set, and longer symbols go under RES");
    } else if (const std::optional<scanner::Set> other = definition.conflict(set, character[0])) {
      report(word, fmt::format("this character is in {} already",
                               scanner::set_names[static_cast<std::size_t>(*other)]));
    } else {
      definition.sets[static_cast<std::size_t>(set)] += character;
    }
  }
}

void Checker::scanner(const syntax::Scanner& written) {
  if (std::ranges::count(image_.scanners, written.name.text, &scanner::Definition::name) > 0)
    report(written.name, "there is a scanner of this name already");
  scanner::Definition& definition = image_.scanners.emplace_back();
  definition.name = written.name.text;
  image_.preprocessors.emplace_back();
  preprocessor_names_.emplace_back();
  for (const Clause& clause : written.clauses) {
    for (const Word& word : clause.words) {
      if (const std::size_t code = hex_character(word.text).value_or(0); code < named_codes_.size())
        named_codes_[code] = true;
    }
  }
  for (const Clause& clause : written.clauses) {
    const auto set = std::ranges::find(scanner::set_names, clause.keyword.text);
    if (clause.keyword.text == "SYN") synonyms(clause.words);
    if (set != scanner::set_names.end())
      character_set(definition, static_cast<scanner::Set>(set - scanner::set_names.begin()), clause.words);
  }
  for (std::size_t set = 0; set < scanner::set_names.size(); ++set) {
    if (std::ranges::none_of(written.clauses, [set](const Clause& clause) {
          return clause.keyword.text == scanner::set_names[set];
        }))
      definition.use_default(static_cast<scanner::Set>(set));
  }
  const auto reserved = [&](const Word& word) {
    std::string text = scanner_word(word);
    if (!definition.can_reserve(text))
      report(word,
             "this cannot be reserved: it must be an identifier, two terminators, or an identifier after a "
             "terminator");
    atom(text, word.position);
    return text;
  };
  for (const Clause& clause : written.clauses) {
    const Words& words = clause.words;
    if (clause.keyword.text == "RES") {
      for (const Word& word : words) definition.reserved.push_back(reserved(word));
    } else if (clause.keyword.text == "BEGIN") {
      if (words.size() == 1)
        preprocessor_names_.back() = words.data();
      else
        report(
            clause.keyword,
            "expected the name of a preprocessor after BEGIN; to reserve the word BEGIN, give it a synonym");
    } else if (clause.keyword.text.ends_with('Q')) {
      if (words.size() % 2 != 0) report(words.back(), "expected an end quote after this");
      for (std::size_t i = 0; i + 1 < words.size(); i += 2) {
        const auto type = clause.keyword.text == "STRINGQ" ? scanner::SymbolType::string_quote
                                                           : scanner::SymbolType::comment_quote;
        definition.quotes.push_back({reserved(words[i]), scanner_word(words[i + 1]), type});
        if (!definition.can_end_quote(definition.quotes.back().end))
          report(words[i + 1], "an end quote must be one or two terminators");
      }
    }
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
  const auto found = std::ranges::find(image_.scanners, upper_case(name.text), &scanner::Definition::name);
  if (found == image_.scanners.end()) report(name, "there is no scanner of this name");
  return static_cast<std::uint32_t>(found - image_.scanners.begin());
}

// ---- Productions ----

std::optional<Atom> Checker::symbol(const Word& word) {
  const std::string& text = word.text;
  if (text.size() > 1 && text[0] == '$') return atom(encoded(word.position, text.substr(1)), word.position);
  if (text == "I" || text == "N" || text == "S")
    return text == "I" ? Atom::identifier : text == "N" ? Atom::number : Atom::string;
  const std::string ebcdic = encoded(word.position, text);
  const auto is_its_symbol = [&](const scanner::Definition& each) {
    return (ebcdic.size() == 1 && each.has(scanner::Set::termin, ebcdic[0])) ||
           std::ranges::count(each.reserved, ebcdic) > 0;
  };
  if (std::ranges::any_of(image_.scanners, is_its_symbol)) return atom(ebcdic, word.position);
  const Entity* const entity = find(upper_case(text));
  const Expr* constant = entity ? std::get_if<Expr>(&entity->meaning) : nullptr;
  if (constant && (*constant)->type == types_.byte2)
    return static_cast<Atom>((*constant)->as<Constant>()->word);
  if (ebcdic.size() == 1 && (upper_case(text)[0] < 'A' || upper_case(text)[0] > 'Z'))
    return atom(ebcdic, word.position);
  report(word, text + " is no int, class or synonym, and no scanner definition has it as a symbol");
  return std::nullopt;
}

std::uint32_t Checker::semantic_routine(const Word& word) {
  Label* const label = find<Label>(Word{word.position, upper_case(word.text)});
  if (label == nullptr || label->loop != 0) {
    report(word, word.text + (label ? " is inside an iterative statement, where EXEC cannot go"
                                    : " is not a label of this pass"));
    return 0;
  }
  std::vector<const Label*>& routines = routine_->semantic_routines;
  if (!std::exchange(label->is_used, true)) {
    routines.push_back(label);
    pass_->routines.push_back(image_.add_site(label->position, label->name));
  }
  return static_cast<std::uint32_t>(std::find(routines.rbegin(), routines.rend(), label).base() -
                                    routines.begin() - 1);
}

void Checker::symbol_class(const Clause& clause) {
  const Words& words = clause.words;
  const std::size_t stride = clause.keyword.text == "CLASSLAB" ? 2 : 1;
  if (words.size() < 2 || (words.size() - 1) % stride != 0) {
    return report(clause.keyword, stride == 1 ? "expected a name and symbols"
                                              : "expected a name, and a label after each symbol");
  }
  prodlang::SymbolSet set;
  for (std::size_t i = 1; i < words.size(); i += stride) {
    set.symbols.push_back(symbol(words[i]).value_or(Atom{}));
    if (stride == 2) set.routines.push_back(semantic_routine(words[i + 1]));
  }
  std::vector<prodlang::SymbolSet>& sets = pass_->productions.sets;
  if (!classes_.emplace(upper_case(words[0].text), static_cast<SetId>(sets.size())).second)
    report(words[0], "this class is declared twice");
  sets.push_back(std::move(set));
}

prodlang::Action Checker::action(const Clause& clause, const Words& left,
                                 const std::unordered_map<std::string, std::uint32_t>& labels) {
  const std::string& verb = clause.keyword.text;
  if (verb == "RETURN") return {Verb::leave};
  if (verb == "ERROR" || verb == "HALT" || verb == "SCAN" || verb == "UNSTK") {
    std::uint32_t count = verb == "HALT" ? 0 : 1;
    if (!clause.words.empty() &&
        std::from_chars(clause.words[0].text.data(),
                        clause.words[0].text.data() + clause.words[0].text.size(), count)
                .ec != std::errc{}) {
      report(clause.words[0], "expected a number");
    }
    return {verb == "ERROR"  ? Verb::error
            : verb == "HALT" ? Verb::halt
            : verb == "SCAN" ? Verb::scan
                             : Verb::unstack,
            count};
  }
  const Word& operand = clause.words[0];
  if (verb == "SCANNER") return {Verb::scanner, scanner_number(operand)};
  if (verb == "STAK" && operand.text == "SCANSYM") return {Verb::stack_scansym};
  if (verb == "STAK") return {Verb::stack, static_cast<std::uint32_t>(symbol(operand).value_or(Atom{}))};
  if (verb == "EXEC") {
    const auto found = classes_.find(upper_case(operand.text));
    if (found == classes_.end() || pass_->productions.set(found->second).routines.empty())
      return {Verb::exec, semantic_routine(operand)};
    const std::optional<std::uint8_t> place = place_of(left, operand);
    if (!place) report(operand, "this class must also be in the left part");
    return {Verb::exec_class, place.value_or(0)};
  }
  const auto target = labels.find(upper_case(operand.text));
  if (target == labels.end()) report(operand, "no production has the label " + operand.text);
  return {verb == "GO"     ? Verb::go
          : verb == "CALL" ? Verb::call
                           : Verb::go_if_signal,
          target == labels.end() ? 0 : target->second};
}

prodlang::Production Checker::production(const syntax::Production& written) {
  const Words right = written.right.value_or(Words{});
  std::vector<prodlang::SymbolSet>& sets = pass_->productions.sets;
  prodlang::Production made;
  made.site = static_cast<std::uint32_t>(image_.add_site(written.left[0].position, routine_->name));
  made.has_right = written.right.has_value();
  if (written.left.size() > prodlang::longest_left_part)
    report(written.left[0], "a left part may have five symbols");
  if (right.size() > prodlang::longest_right_part) report(right[0], "a right part may have three symbols");
  for (const Word& word : written.left) {
    if (const auto found = classes_.find(upper_case(word.text));
        found != classes_.end() || word.text == "ANY") {
      made.left.push_back(word.text == "ANY" ? SetId::any : found->second);
      continue;
    }
    // A symbol is a class of one, under a name that no word can have.
    const Atom one = symbol(word).value_or(Atom{});
    const auto [entry, is_new] =
        classes_.try_emplace(fmt::format(" {}", runtime::index_of(one)), static_cast<SetId>(sets.size()));
    if (is_new) sets.push_back({{one}, {}});
    made.left.push_back(entry->second);
  }
  for (const Word& word : right) {
    const bool is_matched = word.text == "ANY" || word.text == "I" || word.text == "N" || word.text == "S" ||
                            classes_.contains(upper_case(word.text));
    const std::optional<std::uint8_t> place = is_matched ? place_of(written.left, word) : 0;
    if (!place) report(word, word.text + " must also be in the left part");
    made.right.push_back(
        {is_matched, place.value_or(0), is_matched ? Atom{} : symbol(word).value_or(Atom{})});
  }
  return made;
}

void Checker::productions(const syntax::Productions& written) {
  if (main_stack_ == nullptr) report(written, "a pass with productions needs a MAIN STACK");
  if (written.list.empty()) report(written, "expected at least one production");
  for (const Clause& clause : written.declarations) {
    if (clause.keyword.text != "INT") symbol_class(clause);
  }
  const std::vector<syntax::Production>& list = written.list;
  std::unordered_map<std::string, std::uint32_t> labels;
  for (std::uint32_t i = 0; i < list.size(); ++i) {
    for (const Word& label : list[i].labels) {
      if (!labels.emplace(upper_case(label.text), i).second)
        report(label, "another production has this label");
    }
  }
  for (const syntax::Production& each : list) {
    prodlang::Production made = production(each);
    for (const Clause& clause : each.actions) made.actions.push_back(action(clause, each.left, labels));
    pass_->productions.list.push_back(std::move(made));
  }
  if (diagnostics_.error_count() > 0) return;
  for (const prodlang::DeadProduction& dead : prodlang::find_dead_productions(pass_->productions)) {
    diagnostics_.warning(list[dead.index].left[0].position,
                         dead.shadowed_by ? "an earlier production always shadows this one"
                                          : "nothing reaches this production");
    if (dead.shadowed_by) diagnostics_.note(list[*dead.shadowed_by].left[0].position, "it is this one");
  }
}

}  // namespace cil::check
