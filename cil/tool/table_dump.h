// The text of --dump=tables: the scanners' and the productions' tables.
#pragma once

#include "cil/compilation.h"

namespace cil::tool {

std::string dump_tables(const Compilation& compilation);

}  // namespace cil::tool
