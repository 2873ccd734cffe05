// Turns a checked program into IR functions, and completes its image.
#pragma once

#include <vector>

#include "cil/check/tree.h"
#include "cil/ir/function.h"

namespace cil::ir {

// Scanning and productions are best left to built-ins and the engine when the IR is interpreted or traced,
// and compiled when it becomes C.
enum class Parsing : std::uint8_t { by_engine, compiled };

std::vector<Function> lower(check::Program& program, Parsing parsing);

}  // namespace cil::ir
