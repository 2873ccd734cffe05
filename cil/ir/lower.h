// Turns a checked program into IR functions, and completes its image.
#pragma once

#include <vector>

#include "cil/check/tree.h"
#include "cil/ir/function.h"

namespace cil::ir {

std::vector<Function> lower(check::Program& program);

}  // namespace cil::ir
