#include "cil/tool/compilation.h"

#include <fmt/format.h>

#include <set>

#include "cil/check/check.h"
#include "cil/interpret/interpreter.h"
#include "cil/tool/installation.h"
#include "runtime/coroutine.h"
#include "runtime/fault.h"

namespace cil::tool {
namespace {

namespace fs = std::filesystem;

// Enough for the deepest nesting that the parser allows.
constexpr std::size_t stack_size = std::size_t{128} << 20;

// A name with no folder and no suffix is a bundled compiler's, if there is one.
std::string file_of(const std::string& compiler) {
  std::error_code ignored;
  if (compiler == "-" || compiler.find_first_of("/.") != std::string::npos) return compiler;
  const fs::path bundled = examples_folder() / compiler / (compiler + ".cil");
  if (fs::exists(bundled, ignored)) return bundled;
  if (fs::exists(compiler, ignored)) return compiler;
  std::set<std::string> names;
  for (const fs::path& folder : fs::directory_iterator(examples_folder(), ignored)) {
    if (fs::exists(folder / (folder.filename() += ".cil"), ignored)) names.insert(folder.filename());
  }
  throw runtime::InputError(
      fmt::format("{} is neither a file nor a bundled compiler ({})", compiler, fmt::join(names, ", ")));
}

}  // namespace

std::unique_ptr<Compilation> compile(const std::string& compiler, const syntax::Options& options,
                                     ir::Parsing parsing) {
  auto result = std::make_unique<Compilation>();
  runtime::Diagnostics diagnostics(result->sources);
  const auto work = [&] {
    const std::unique_ptr<syntax::Tree> tree =
        syntax::parse(result->sources, file_of(compiler), diagnostics, options);
    if (diagnostics.error_count() > 0) return;
    const std::unique_ptr<check::Program> program = check::check(tree->program, diagnostics, options.strict);
    if (diagnostics.error_count() > 0) return;
    result->functions = ir::lower(*program, parsing);
    result->image = std::move(program->image);
  };
  runtime::Coroutine(work, stack_size).resume();
  if (diagnostics.error_count() > 0) result.reset();
  return result;
}

std::string make_rule(const std::string& target, const Compilation& compilation) {
  const auto escaped = [](const std::string& path) {
    std::string text;
    for (const char c : path) text.append(c == ' ' || c == '#' ? "\\" : c == '$' ? "$" : "") += c;
    return text;
  };
  std::string rule = escaped(target) + ':';
  for (const runtime::SourceFile& file : compilation.sources.files()) rule += ' ' + escaped(file.name);
  return rule + '\n';
}

ir::Outcome run_at_once(Compilation& compilation, const ir::RunOptions& options) {
  const cil::interpret::Interpreter interpreter(compilation.functions);
  return ir::run(compilation.image, compilation.sources, options,
                 [&](ir::Core& core, ir::FunctionId function) { interpreter.run(core, function); });
}

}  // namespace cil::tool
