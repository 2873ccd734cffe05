// An object deck as text for people.
#pragma once

#include <string>

#include "s360sim/link.h"

namespace s360::sim {

// The symbols, relocations and disassembly of each module. Throws DeckError.
std::string dump(const Deck& deck);

}  // namespace s360::sim
