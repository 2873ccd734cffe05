// Any bytes as a source program of the compiler whose file $CIL_COMPILER names.
#include "cil/compilation.h"
#include "test/fuzz/memory_file.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const path = std::getenv("CIL_COMPILER");
  static const std::unique_ptr<cil::Compilation> compiler =
      path != nullptr ? cil::compile(path, {}, cil::ir::Parsing::by_engine) : nullptr;
  if (!compiler) std::abort();
  static const cil::runtime::Sources own_text = compiler->sources;
  compiler->sources = own_text;
  const MemoryFile source(std::string(data, data + size));
  cil::run_at_once(*compiler, {.source = source.path()});
  return 0;
}
