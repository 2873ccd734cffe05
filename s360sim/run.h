// Running a linked program or a core image from start to end, with tracing, statistics and error messages.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "s360sim/channels.h"
#include "s360sim/link.h"
#include "s360sim/processor.h"

namespace s360::sim {

struct RunOptions {
  Engine engine = Engine::automatic;
  std::optional<std::uint64_t> max_instructions;
  bool trace = false;  // these two write to the channel for messages
  bool stats = false;
};

// Gives the program's return code, or 255 if that is not from 0 to 255. After an error, which is written to
// the channel for messages, gives 1.
int run_program(const Program& program, Channels& channels, const RunOptions& options = {});

// Runs the bare machine on an image of at most 16 MiB. Gives 0 at a wait PSW, or 1 after an error. Either way
// `image` becomes the same length of storage as it is at the end.
int run_image(std::string& image, Channels& channels, const RunOptions& options = {});

struct RunResult {
  int status;
  std::string output;
  std::string messages;
};

// Links and runs one deck. Throws DeckError.
RunResult run_deck(std::string deck, std::string input = {}, const RunOptions& options = {});

}  // namespace s360::sim
