// Small assembler programs as object decks.
#pragma once

#include <algorithm>
#include <string>

#include "s360sim/library/assembler.h"
#include "s360sim/run.h"

namespace s360::sim::test {

// Statements are separated by semicolons; one with no label starts with a blank. Register 12 is the base, and
// CALL calls an external routine.
inline std::string deck_of(std::string body, const std::string& data = "") {
  std::string source = "MAIN CSECT; LR 12,15; USING MAIN,12; ST 14,BACK;" + body +
                       "; SR 15,15;DONE L 14,BACK; BR 14;BACK DS F;" + data + "; END";
  std::ranges::replace(source, ';', '\n');
  return write_deck(assemble(source, " MACRO CALL\n&L L 15,=V(&1)\n BALR 14,15\n MEND"));
}

inline RunResult run_source(const std::string& body, const std::string& input = "",
                            const std::string& data = "") {
  return run_deck(deck_of(body, data), input);
}

}  // namespace s360::sim::test
