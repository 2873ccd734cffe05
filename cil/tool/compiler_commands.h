// The commands that work on compilers written in CIL.
#pragma once

namespace CLI {
class App;
}

namespace cil::tool {

// The command that runs sets `status`.
void add_compiler_commands(CLI::App& app, int& status);

}  // namespace cil::tool
