#include "cil/tool/compiler_commands.h"

#include <CLI/CLI.hpp>
#include <cstdio>

#include "cil/emit/c_emitter.h"
#include "cil/ir/builtins/table.h"
#include "cil/tool/compilation.h"
#include "cil/tool/host_compiler.h"
#include "cil/tool/machine_commands.h"
#include "runtime/files.h"

namespace cil::tool {
namespace {

struct Options {
  std::string compiler, output, dump;
  bool strict = false, emits_c = false;
  ir::RunOptions run;
  SimulatorOptions simulator;

  std::unique_ptr<Compilation> compiled() const { return compile(compiler, {strict, run.cards}); }
};

CLI::App& add_command(CLI::App& app, const char* name, const char* summary, Options& options) {
  CLI::App& command = *app.add_subcommand(name, summary);
  command.add_option("COMPILER", options.compiler, "a .cil file, or the name of a bundled compiler")
      ->required();
  command.add_flag("--strict", options.strict, "reject the additions to the 1969 language");
  command.add_flag("--cards", options.run.cards, "read columns 1 to 72, list them, and fold output at 132");
  return command;
}

void add_run_options(CLI::App& command, ir::RunOptions& options) {
  command.add_option("SOURCE", options.source, "the program to compile; - or none is standard input");
  command.add_flag("--listing", options.listing, "echo the source lines");
  command.add_flag("--code-listing", options.code_listing,
                   "show the generated instructions under their source lines");
}

int check(const Options& options) {
  const std::unique_ptr<Compilation> compilation = options.compiled();
  if (!compilation) return 1;
  if (options.dump == "ir") std::fputs(ir::dump(compilation->functions).c_str(), stdout);
  return 0;
}

int build(const Options& options) {
  const std::unique_ptr<Compilation> compilation = options.compiled();
  if (!compilation) return 1;
  const std::string c_text = emit::emit_c(compilation->functions, compilation->image, compilation->sources);
  options.emits_c ? runtime::write_file(options.output, c_text) : build_executable(c_text, options.output);
  return 0;
}

ir::Outcome run(const Options& options) {
  const std::unique_ptr<Compilation> compilation = options.compiled();
  return compilation ? run_at_once(*compilation, options.run) : ir::Outcome{1, {}};
}

}  // namespace

void add_compiler_commands(CLI::App& app, int& status) {
  const auto options = std::make_shared<Options>();

  CLI::App& checking = add_command(app, "check", "Report a CIL program's errors and warnings", *options);
  checking.add_option("--dump", options->dump, "show what was built")->check(CLI::IsMember({"ir"}));
  checking.callback([options, &status] { status = check(*options); });

  CLI::App& running = add_command(app, "run", "Run a CIL program at once", *options);
  add_run_options(running, options->run);
  running.add_option("-o,--output", options->output, "write the object deck to this file");
  running.callback([options, &status] {
    const ir::Outcome outcome = run(*options);
    if (!outcome.deck.empty() && !options->output.empty()) runtime::write_file(options->output, outcome.deck);
    status = outcome.status;
  });

  CLI::App& building = add_command(app, "build", "Make a CIL program into a native compiler", *options);
  building.add_option("-o,--output", options->output, "the program to write")->type_name("EXE")->required();
  building.add_flag("--emit-c", options->emits_c, "write its C text instead");
  building.callback([options, &status] { status = build(*options); });

  CLI::App& going =
      add_command(app, "go", "Run a CIL program, and simulate the code that it generates", *options);
  add_run_options(going, options->run);
  add_simulator_options(going, options->simulator);
  going.callback([options, &status] {
    const ir::Outcome outcome = run(*options);
    const s360::sim::Deck deck{options->run.source, outcome.deck};
    std::fflush(stdout);
    status = outcome.deck.empty() ? outcome.status : simulate({&deck, 1}, options->simulator);
  });

  app.add_subcommand("builtins", "Print the reference page of the built-ins")->callback([] {
    std::fputs(ir::builtins_reference().c_str(), stdout);
  });
}

}  // namespace cil::tool
