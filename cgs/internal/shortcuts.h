// The commonest brackets, compiled without the Evaluator: one operator, assignment or comparison whose
// operands are FWI variables, FWI values in registers and integer constants. Most of a compilation's brackets
// are such, and this way takes a fifth of the time. Each function declines, having done nothing, what it does
// not know.
#pragma once

#include <span>

#include "cgs/internal/machine.h"
#include "cgs/internal/step.h"

namespace cil::cgs {

class Shortcuts {
 public:
  Shortcuts(Assembler& assembler, Values& values, Machine& machine)
      : assembler_(assembler), values_(values), machine_(machine) {}

  // a b operator, or none.
  ValueId expression(std::span<const Step> steps, bool traps_overflow);
  // variable a assign, or a b relation label go_if.
  bool statement(std::span<const Step> steps);

 private:
  struct Operand {
    Reg reg = no_register;
    ValueId value = ValueId::none;
    bool is_constant = false;
    std::uint32_t word = 0;  // the constant, or the variable's location
  };

  bool is_usual();
  bool decode(const Step& step, Operand& operand);
  bool is_disposable(const Operand& operand);
  void load(Reg reg, const Operand& operand);
  Reg use(const Operand& operand);
  void operate(Opcode rr, Opcode rx, Reg reg, const Operand& operand);
  bool assign(const Step& variable, const Step& source);
  bool compare_and_branch(std::span<const Step> steps);

  Assembler& assembler_;
  Values& values_;
  Machine& machine_;
};

}  // namespace cil::cgs
