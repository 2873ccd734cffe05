// The lines of --trace=scan,parse,code.
#pragma once

#include "cil/ir/recording.h"

namespace cil::tool {

struct Traced {
  bool scan = false, parse = false, code = false;

  bool any() const { return scan || parse || code; }
};

// Prints to standard error: as the steps happen, or at the end if code is traced, since only then are the
// instructions' addresses known.
class Trace {
 public:
  Trace(const runtime::Sources& sources, Traced traced);

  ir::Recording& recording() { return recording_; }
  void finish();

 private:
  void print(const ir::Step& step) const;
  std::string place(runtime::Position position) const;

  const runtime::Sources& sources_;
  Traced traced_;
  ir::Recording recording_;
};

}  // namespace cil::tool
