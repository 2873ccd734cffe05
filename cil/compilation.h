// A compiler written in CIL, made ready to run.
#pragma once

#include <memory>

#include "cil/ir/lower.h"
#include "cil/ir/run.h"
#include "cil/syntax/parse.h"

namespace cil {

struct Compilation {
  runtime::Sources sources;
  ir::Image image;
  std::vector<ir::Function> functions;
};

// Gives null after reporting errors. Throws runtime::InputError if the file cannot be read.
std::unique_ptr<Compilation> compile(const std::string& path, const syntax::Options& options,
                                     ir::Parsing parsing, runtime::Diagnostics::Sink sink = {});

// Says to make or ninja that `target` depends on the compiler's files.
std::string make_rule(const std::string& target, const Compilation& compilation);

ir::Outcome run_at_once(Compilation& compilation, const ir::RunOptions& options);

}  // namespace cil
