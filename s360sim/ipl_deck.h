// A deck of cards that boots on a bare System/360 or System/370 and runs one program.
#pragma once

#include <string>

#include "s360sim/link.h"

namespace s360::sim {

// 80-byte cards: a loader, the supervisor of library/supervisor.asm, the program, and a card for each line of
// `input`. The printer is device 00E. Throws DeckError if a line does not fit a card.
std::string make_ipl_deck(const Program& program, std::string input = {});

}  // namespace s360::sim
