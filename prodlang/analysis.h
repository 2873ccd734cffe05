// Finds the productions that can never match.
#pragma once

#include <optional>
#include <vector>

#include "prodlang/productions.h"

namespace cil::prodlang {

struct DeadProduction {
  std::size_t index;
  std::optional<std::size_t> shadowed_by;  // else nothing leads to it
};

// Of a run of productions that nothing leads to, only the first is given.
std::vector<DeadProduction> find_dead_productions(const Productions& productions);

}  // namespace cil::prodlang
