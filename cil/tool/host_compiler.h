// Makes emitted C into a native compiler, with the host's C compiler.
#pragma once

#include <string>

namespace cil::tool {

// Uses $CC, or cc, with -O2 and then $CFLAGS. Throws runtime::InputError.
void build_executable(const std::string& c_text, const std::string& path);

}  // namespace cil::tool
