// Any scanner definition and productions, run on any source. The three parts are divided by "%%".
#include <fmt/core.h>

#include "cil/compilation.h"
#include "test/fuzz/memory_file.h"

namespace {

constexpr std::string_view frame = R"(BEGIN CORELOAD 1 1
SCANNER ONE {} ENDSCAN
PASS 1 PRODLANG {} ENDSYNTAX
  STRUCTURE ENTRY (BYTE2 SYSTEM, BYTE2 SYMBOL, BYTE2 TEXT, FWI VALUE);
  ENTRY STACK 40 PARSED; MAIN STACK PARSED;
  FWI WORK;
  PROCEDURE COUNT; BEGIN WORK = WORK + 1; IF WORK > 2000 THEN HALT END;
  SYNTAX;
  SHOW: COUNT; &OUT(&TEXT(L0.SYMBOL), &TYPE(L0.SYMBOL), L4.VALUE); R0.VALUE = L1.VALUE + 1; SYNTAX;
  FLIP: COUNT; SIGNAL = NOT SIGNAL; SYNTAX;
  CHARS: COUNT; CHARMODE; SCAN; NORMODE; SYNTAX;
  DROP: COUNT; POP(PARSED); SYNTAX;
  DONE: COMPLETE
ENDPASS END)";

std::string_view take_part(std::string_view& text) {
  const std::string_view part = text.substr(0, text.find("%%"));
  text.remove_prefix(std::min(part.size() + 2, text.size()));
  return part;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string_view text(reinterpret_cast<const char*>(data), size);
  const std::string_view scanner = take_part(text), productions = take_part(text);
  if (productions.find("ENDSYNTAX") != std::string_view::npos) return 0;  // it could bring endless statements
  // The input also chooses between the engine and compiled productions, and how lines are read.
  const auto program = metacompile(fmt::format(frame, scanner, productions),
                                   size % 2 == 0 ? cil::ir::Parsing::by_engine : cil::ir::Parsing::compiled);
  const MemoryFile source(text);
  if (program) cil::run_at_once(*program, {.source = source.path(), .cards = size % 5 == 0});
  return 0;
}
