// Uses the code generation system from C++, with no CIL: compiles
//   FOR I = 1 UNTIL 10 DO BEGIN &REG(1) = I * I; PUTINT; PUTLN END
// to an object deck, and runs the deck on the simulator.
#include <cstdio>

#include "cgs/generator.h"
#include "runtime/storage.h"
#include "s360sim/arch/object_module.h"
#include "s360sim/run.h"

int main() {
  using namespace cil::cgs;
  cil::runtime::Storage storage;  // where the DESCRIPTORs live
  Generator cgs(storage);

  const Descriptor i = cgs.allocate(Kind::fwi);
  const Descriptor put_integer = cgs.create(Kind::procedure);
  const Descriptor end_line = cgs.create(Kind::procedure);
  cgs.external(put_integer, "PUTINT");
  cgs.external(end_line, "PUTLN");

  cgs.open();
  cgs.push(i);
  cgs.duplicate();
  cgs.push(Constant::integer(1));
  cgs.assign();
  cgs.push(Constant::integer(1));   // the step
  cgs.push(Constant::integer(10));  // the limit
  cgs.begin_for();
  cgs.push(Register{1});
  cgs.push(i);
  cgs.push(i);
  cgs.binary(Binary::multiply);
  cgs.assign();
  for (const Descriptor procedure : {put_integer, end_line}) {
    cgs.push(procedure);
    cgs.call();
  }
  cgs.end_for();
  cgs.close();

  const s360::sim::RunResult result = s360::sim::run_deck(s360::write_deck(*cgs.finish()));
  std::fputs(result.output.c_str(), stdout);
  return result.status;
}
