// A small assembler in IBM's notation, which is enough for the run-time library and the booted supervisor.
//
// A source is one CSECT. It may use every instruction, the extended branch mnemonics, ENTRY, USING (one
// register at a time), EQU, ORG, DC, DS, END, literals, and macros with one operand. Constants are of types
// A, V, C, X, H, F and D. Expressions have + and -. The lengths of SS operands are always written out.
#pragma once

#include <string_view>

#include "s360sim/arch/object_module.h"

namespace s360::sim {

// Throws std::invalid_argument with the line at fault. `macros` holds only definitions and comments.
ObjectModule assemble(std::string_view source, std::string_view macros = {});

}  // namespace s360::sim
