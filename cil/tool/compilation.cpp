#include "cil/tool/compilation.h"

#include <filesystem>

#include "cil/check/check.h"
#include "cil/interpret/interpreter.h"
#include "cil/ir/lower.h"
#include "cil/syntax/parse.h"
#include "runtime/coroutine.h"

namespace cil::tool {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t stack_size = std::size_t{128}
                                   << 20;  // enough for the deepest nesting that the parser allows

// Bundled compilers lie under the installation that this program belongs to, or else in its source tree.
std::string file_of(const std::string& compiler) {
  std::error_code ignored;
  if (compiler.find_first_of("/.") != std::string::npos) return compiler;
  const fs::path installed =
      fs::read_symlink("/proc/self/exe", ignored).parent_path().parent_path() / "share/cil/examples";
  for (const fs::path& examples : {installed, fs::path(CIL_EXAMPLES)}) {
    const fs::path file = examples / compiler / (compiler + ".cil");
    if (fs::exists(file, ignored)) return file;
  }
  return compiler;
}

}  // namespace

std::unique_ptr<Compilation> compile(const std::string& compiler, bool strict) {
  auto result = std::make_unique<Compilation>();
  runtime::Diagnostics diagnostics(result->sources);
  const auto work = [&] {
    const syntax::Node tree =
        syntax::parse(result->sources, result->sources.load(file_of(compiler)), diagnostics, strict);
    if (diagnostics.error_count() > 0) return;
    const std::unique_ptr<check::Program> program = check::check(tree, diagnostics, strict);
    if (diagnostics.error_count() > 0) return;
    result->functions = ir::lower(*program);
    result->image = std::move(program->image);
  };
  runtime::Coroutine(work, stack_size).resume();
  if (diagnostics.error_count() > 0) result.reset();
  return result;
}

ir::Outcome run_at_once(Compilation& compilation, const ir::RunOptions& options) {
  const cil::interpret::Interpreter interpreter(compilation.functions);
  return ir::run(compilation.image, compilation.sources, options,
                 [&](ir::Core& core, ir::FunctionId function) { interpreter.run(core, function); });
}

}  // namespace cil::tool
