// What the targets that run the metacompiler share.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <string>
#include <string_view>

#include "cil/compilation.h"
#include "runtime/fault.h"

// A pass that never ends is abandoned with what is on its stack. The sanitizer's own stack of locals cannot
// follow coroutines.
extern "C" [[gnu::weak]] const char* __asan_default_options() {  // NOLINT(misc-definitions-in-headers)
  return "detect_leaks=0:detect_stack_use_after_return=0";
}

class MemoryFile {
 public:
  explicit MemoryFile(std::string_view contents) : file_(memfd_create("input", 0)) {
    if (write(file_, contents.data(), contents.size()) != static_cast<ssize_t>(contents.size())) std::abort();
  }
  MemoryFile(const MemoryFile&) = delete;
  ~MemoryFile() { close(file_); }

  std::string path() const { return "/proc/self/fd/" + std::to_string(file_); }

 private:
  int file_;
};

// Null if the text has errors. One that would include files is left out, so that none of the host's is read.
inline std::unique_ptr<cil::Compilation> metacompile(std::string_view text, cil::ir::Parsing parsing) {
  try {
    const MemoryFile file(text);
    if (cil::syntax::upper_case(cil::runtime::Sources().load(file.path()).text).find("&INCLUDE") !=
        std::string::npos)
      return nullptr;
    return cil::compile(file.path(), {}, parsing, [](std::string_view) {});
  } catch (const cil::runtime::InputError&) {
    return nullptr;
  }
}
