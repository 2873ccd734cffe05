// The commands that work on object decks: sim, link and dump.
#pragma once

#include <span>

#include "s360sim/run.h"

namespace CLI {
class App;
}

namespace cil::tool {

using SimulatorOptions = s360::sim::RunOptions;

// The command that runs sets `status`.
void add_machine_commands(CLI::App& app, int& status);

// --engine, --max-instructions and --stats.
void add_simulator_options(CLI::App& command, SimulatorOptions& options);

// Links and runs decks on the process's standard streams, and gives the exit status. Throws s360::DeckError.
int simulate(std::span<const s360::sim::Deck> decks, const SimulatorOptions& options);

}  // namespace cil::tool
