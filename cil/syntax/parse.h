// Reads a CIL program into a syntax tree.
#pragma once

#include "cil/syntax/tree.h"
#include "runtime/diagnostics.h"

namespace cil::syntax {

inline constexpr std::size_t deepest_nesting = 10'000;  // of statements, brackets and operators together

// The tree means nothing if errors were reported. With `strict`, &INCLUDE and &CONSTANT are errors.
Node parse(runtime::Sources& sources, const runtime::SourceFile& file, runtime::Diagnostics& diagnostics,
           bool strict = false);

}  // namespace cil::syntax
