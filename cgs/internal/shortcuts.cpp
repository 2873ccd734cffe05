// Chooses the instructions that the Evaluator would, for the few cases that shortcuts.h names.
#include "cgs/internal/shortcuts.h"

namespace cil::cgs {

// No register awaits a use by name, and nothing has been put off.
inline bool Shortcuts::is_usual() {
  machine_.locked = 0;
  return (machine_.file().placed | machine_.named) == 0 && !machine_.is_unsettled();
}

inline bool Shortcuts::decode(const Step& step, Operand& operand) {
  operand.word = low_word(step.bits);
  if (step.code == Step::push_constant)
    return operand.is_constant = step.kind == Kind::fwi || step.kind == Kind::hwi;
  if (step.kind != Kind::fwi) return false;
  if (step.code == Step::push_place) {
    operand.reg = machine_.find_variable(Location::from_word(operand.word), Kind::fwi);
  } else if (step.code == Step::push_value) {
    operand.value = ValueId{operand.word};
    const Value& value = values_[operand.value];
    if (value.reg == no_register || value.kind != Kind::fwi || value.code_area != assembler_.area())
      return false;
    operand.reg = value.reg;
  } else {
    return false;
  }
  if (operand.reg != no_register) machine_.locked |= bit(operand.reg);
  return true;
}

inline bool Shortcuts::is_disposable(const Operand& operand) {
  const RegisterFile& file = machine_.file();
  if (operand.reg == no_register || ((file.fast | file.save | file.loaded) & bit(operand.reg)) != 0)
    return false;
  return operand.value != ValueId::none ? values_[operand.value].uses == 1
                                        : (file.live & bit(operand.reg)) == 0;
}

inline void Shortcuts::load(Reg reg, const Operand& operand) {
  if (operand.reg != no_register) return assembler_.rr(Opcode::lr, reg, operand.reg);
  if (operand.is_constant) return machine_.load_constant(reg, {Kind::fwi, operand.word});
  assembler_.rx(Opcode::l, reg, machine_.reach(Location::from_word(operand.word)));
}

inline Reg Shortcuts::use(const Operand& operand) {
  if (operand.reg != no_register) return operand.reg;
  const Reg reg = machine_.allocate(RegisterClass::general);
  load(reg, operand);
  machine_.file().used |= bit(reg);
  return reg;
}

inline void Shortcuts::operate(Opcode rr, Opcode rx, Reg reg, const Operand& operand) {
  if (operand.reg != no_register) {
    assembler_.rr(rr, reg, operand.reg);
    machine_.release(operand.value);
  } else {
    assembler_.rx(rx, reg,
                  operand.is_constant ? assembler_.literal(operand.word)
                                      : machine_.reach(Location::from_word(operand.word)));
  }
}

ValueId Shortcuts::expression(std::span<const Step> steps, bool traps_overflow) {
  if (steps.size() != 3 || steps[2].code != Step::binary || steps[2].option > number(Binary::multiply))
    return ValueId::none;
  const auto op = static_cast<Binary>(steps[2].option);
  Operand a;
  Operand b;
  if (!is_usual() || !decode(steps[0], a) || !decode(steps[1], b)) return ValueId::none;
  if (op != Binary::subtract && (a.is_constant || (!is_disposable(a) && is_disposable(b)))) std::swap(a, b);
  const bool is_shift = is_power_of_two(b.word);
  const bool is_small_factor = b.is_constant && b.word > 1 && b.word < 0x8000;
  if (op == Binary::multiply && (!is_small_factor || traps_overflow)) return ValueId::none;
  if (b.is_constant && (a.is_constant || b.word == 0)) return ValueId::none;

  Reg reg = a.reg;
  ValueId result = a.value;
  if (is_disposable(a)) {
    machine_.forget(bit(reg));
    if (result == ValueId::none) result = machine_.new_value(Kind::fwi, reg);
  } else {
    reg = machine_.allocate(RegisterClass::general);
    load(reg, a);
    machine_.release(a.value);
    machine_.file().used &= ~bit(reg);
    result = machine_.new_value(Kind::fwi, reg);
    values_[result].start = assembler_.last_instruction();
  }
  values_[result].clean = values_[result].used = values_[result].expires = false;

  if (op == Binary::multiply) {
    is_shift ? assembler_.shift(Opcode::sll, reg, lowest(b.word))
             : assembler_.rx(Opcode::mh, reg, assembler_.literal(b.word, 2));
  } else if (b.is_constant && !traps_overflow && b.word == (op == Binary::add ? ~0U : 1)) {
    assembler_.rr(Opcode::bctr, reg, 0);
  } else {
    op == Binary::add ? operate(Opcode::ar, Opcode::a, reg, b) : operate(Opcode::sr, Opcode::s, reg, b);
  }
  return result;
}

inline bool Shortcuts::assign(const Step& variable, const Step& source) {
  Operand value;
  if (variable.code != Step::push_place || variable.kind != Kind::fwi || !is_usual() ||
      !decode(source, value))
    return false;
  const Location at = Location::from_word(low_word(variable.bits));
  if (machine_.file().attached != 0 && machine_.find_resident(at, Kind::fwi) != no_register) return false;
  const Reg reg = use(value);
  assembler_.rx(Opcode::st, reg, machine_.reach(at));
  machine_.note_store(at, 4);
  machine_.note_copy(reg, at, Kind::fwi);
  machine_.release(value.value);
  return true;
}

inline bool Shortcuts::compare_and_branch(std::span<const Step> steps) {
  const Step& label = steps[3];
  if (steps[2].code != Step::binary || steps[2].option < number(Binary::equal) ||
      label.code != Step::push_label || label.kind != Kind::label || label.option != 0) {
    return false;
  }
  Operand a;
  Operand b;
  if (!is_usual() || !decode(steps[0], a) || !decode(steps[1], b) || a.is_constant) return false;
  Mask mask = mask_of(static_cast<Binary>(steps[2].option));
  if (a.reg == no_register && b.reg != no_register) {
    std::swap(a, b);
    mask = mirrored(mask);
  }
  const Reg reg = use(a);
  if (a.reg == no_register) machine_.note_copy(reg, Location::from_word(a.word), Kind::fwi);
  b.is_constant&& b.word == 0 ? assembler_.rr(Opcode::ltr, reg, reg) : operate(Opcode::cr, Opcode::c, reg, b);
  machine_.release(a.value);
  machine_.locked = 0;
  machine_.before_branch();
  assembler_.branch(steps[4].option != 0 ? mask : !mask, Label{low_word(label.bits)});
  return true;
}

bool Shortcuts::statement(std::span<const Step> steps) {
  if (steps.size() == 3 && steps[2].code == Step::assign) return assign(steps[0], steps[1]);
  return steps.size() == 5 && steps[4].code == Step::go_if && compare_and_branch(steps);
}

}  // namespace cil::cgs
