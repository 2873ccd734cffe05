// Takes out of a function what lowering leaves behind, and the interpreter would otherwise pay for.
#pragma once

#include "cil/ir/function.h"

namespace cil::ir {

// Removes jumps to jumps, code that is never reached, repeated tests for a zero pointer and needless moves.
void tidy(Function& function);

}  // namespace cil::ir
