// Any bytes as a CIL program: decoded, parsed, checked, lowered and written as C.
#include "cil/emit/c_emitter.h"
#include "test/fuzz/memory_file.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (const auto program = metacompile(std::string(data, data + size), cil::ir::Parsing::compiled))
    cil::emit::emit_c(program->functions, program->image, program->sources);
  return 0;
}
