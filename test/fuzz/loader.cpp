// Any bytes as an object deck: dumped, linked, punched for booting, and run under the supervisor.
// Only a DeckError may come of it.
#include "s360sim/dump.h"
#include "s360sim/ipl_deck.h"
#include "s360sim/run.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace s360::sim;
  const Deck decks[] = {{"deck", std::string(data, data + size)}};
  try {
    dump(decks[0]);
    const Program program = link(decks);
    make_ipl_deck(program);
    StringChannels channels;
    channels.input = "12 -3.5E2 text\n";
    run_program(program, channels, {.max_instructions = 300});
  } catch (const s360::DeckError&) {
    return 0;
  }
  return 0;
}
