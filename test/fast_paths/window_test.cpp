// A file that is scanned by lines never takes the window, so it shows what the window must give.
#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "runtime/fault.h"
#include "s360sim/arch/ebcdic.h"
#include "scanner/scanner.h"
#include "test/unit/catch.h"

namespace cil::scanner {
namespace {

using Instructions = Scanner::Instructions;
using s360::to_ebcdic;

Definition definition(std::string_view ignored, std::initializer_list<std::string_view> reserved) {
  Definition made;
  made.sets[static_cast<std::size_t>(Set::termin)] = to_ebcdic("<=>:;.()*\"");
  made.sets[static_cast<std::size_t>(Set::ignore)] = to_ebcdic(ignored);
  for (const Set set : {Set::digit, Set::idbeg, Set::idchar, Set::invtermin}) made.use_default(set);
  for (const std::string_view word : reserved) made.reserved.push_back(to_ebcdic(word));
  made.quotes = {{to_ebcdic("(*"), to_ebcdic("*)"), SymbolType::comment_quote},
                 {to_ebcdic("NOTE"), to_ebcdic(";"), SymbolType::comment_quote},
                 {to_ebcdic("\""), to_ebcdic("\""), SymbolType::string_quote}};
  return made;
}

std::string random_text(unsigned seed) {
  const std::vector<std::string> parts{" ",
                                       " ",
                                       " ",
                                       " ",
                                       "\n",
                                       "\t",
                                       "A",
                                       "b",
                                       "IF",
                                       "if",
                                       "EQ",
                                       ".EQ.",
                                       "0",
                                       "12",
                                       "<",
                                       "=",
                                       ">",
                                       ":",
                                       ";",
                                       ".",
                                       "(",
                                       ")",
                                       "*",
                                       "_",
                                       ":=",
                                       "\"s\"",
                                       "(* é *)",
                                       " NOTE x;",
                                       "FIFTEENLETTERSX"};
  std::mt19937 random(seed);
  std::string text;
  for (std::size_t count = random() % 3000; count > 0; --count) {
    const std::string& part = parts[random() % parts.size()];
    text += random() % 2000 == 0 ? std::string(random() % 5000, part[0]) : part;
  }
  return text + "*);Z\n";
}

// All that can be seen of scanning, while definitions, modes and types change at random.
std::string transcript(const std::string& text, unsigned seed, bool by_lines, Instructions instructions) {
  std::string seen;
  runtime::Sources sources;
  const runtime::SourceFile& file = sources.add("text", text);
  runtime::Diagnostics diagnostics(sources, [&](std::string_view message) { seen += message; });
  runtime::Atoms atoms;
  const runtime::CharacterMap characters;
  Input input(characters, {.by_lines = by_lines}, [&]() -> const runtime::SourceFile& { return file; });
  Scanner scanner({definition("_", {"IF", ":=", "<=", "<>", "==", "**"}),
                   definition("_", {".EQ.", "=>", ".."}), definition(" _", {"IF", ":="})},
                  atoms, input, diagnostics, instructions);
  std::mt19937 random(seed);
  try {
    for (;;) {
      const runtime::Token token = scanner.scan();
      if (token.symbol == runtime::Atom::end_of_file) break;
      seen += fmt::format("{} {} {} {} {}\n", index_of(token.symbol), index_of(token.text), scanner.offset(),
                          static_cast<std::uint32_t>(scanner.position()),
                          static_cast<int>(scanner.type(token.text)));
      const auto chance = random() % 200;
      if (chance < 3) scanner.use(chance);
      if (chance == 3) scanner.set_character_mode(true);
      if (chance > 100) scanner.set_character_mode(false);
      if (chance == 4) scanner.set_type(atoms.intern(to_ebcdic("AB")), SymbolType::reserved);
      if (chance == 5) scanner.set_type(atoms.intern(to_ebcdic("AB")), SymbolType::undefined);
    }
  } catch (const runtime::InputError& error) {
    seen += error.what();
  }
  return seen;
}

TEST_CASE("the window gives the symbols and positions of the general path") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const std::string text = random_text(seed);
    const std::string expected = transcript(text, seed, true, Instructions::best);
    for (const Instructions instructions : {Instructions::best, Instructions::portable}) {
      const std::string actual = transcript(text, seed, false, instructions);
      const auto same =
          static_cast<std::size_t>(std::ranges::mismatch(actual, expected).in1 - actual.begin());
      const std::size_t from = same - std::min<std::size_t>(same, 60);
      REQUIRE(actual.substr(from, 120) == expected.substr(from, 120));
    }
  }
}

}  // namespace
}  // namespace cil::scanner
