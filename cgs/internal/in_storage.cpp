// Operations that one instruction does on a variable where it lies: X = X op Y, and tests of a byte's bits.
#include "cgs/internal/evaluator.h"

namespace cil::cgs {
namespace {

bool is_bit_operator(Binary op) {
  return op >= Binary::bit_and && op <= Binary::bit_xor;
}

bool is_byte_constant(const Item& item) {
  return item.is_constant() && is_integer(item.kind) && item.bits <= 0xFF;
}

Opcode bit_opcode(Binary op, Opcode for_and, Opcode for_or, Opcode for_xor) {
  return op == Binary::bit_and ? for_and : op == Binary::bit_or ? for_or : for_xor;
}

}  // namespace

bool Evaluator::is_same_variable(const Item& a, const Item& b) {
  const auto is_plain = [](const Item& item) {
    return item.mode == Mode::place && item.is_direct() && item.base == ValueId::none &&
           item.extent == ValueId::none;
  };
  return is_plain(a) && is_plain(b) && a.kind == b.kind && a.length == b.length &&
         a.location().word() == b.location().word();
}

bool Evaluator::update(Binary op, const Item& variable, Item operand) {
  if (variable.kind == Kind::byte && is_bit_operator(op) && is_byte_constant(operand) &&
      machine_.find_resident(variable.location(), Kind::byte) == no_register) {
    assembler_.si(bit_opcode(op, Opcode::ni, Opcode::oi, Opcode::xi), field(variable),
                  low_byte(operand.bits));
  } else if (variable.kind == Kind::bytes && is_bit_operator(op) && operand.kind == Kind::bytes &&
             operand.length == variable.length && operand.extent == ValueId::none &&
             (operand.is_constant() || (operand.mode == Mode::place && !may_overlap(variable, operand)))) {
    operand = to_place(operand);
    move(bit_opcode(op, Opcode::nc, Opcode::oc, Opcode::xc), variable, 0, operand, 0, variable.length);
  } else if (variable.kind == Kind::dec && op <= Binary::subtract &&
             (operand.kind == Kind::dec || is_integer(operand.kind))) {
    operand = to_place(convert(operand, {Kind::dec}));
    decimal_instruction(op == Binary::add ? Opcode::ap : Opcode::sp, variable, operand);
  } else {
    return false;
  }
  note_store(variable);
  discard(operand);
  return true;
}

std::optional<Item> Evaluator::test_bits(const Item& variable, const Item& mask) {
  if (variable.mode != Mode::place || variable.kind != Kind::byte || !is_byte_constant(mask) ||
      find(variable) != no_register) {
    return std::nullopt;
  }
  assembler_.si(Opcode::tm, field(variable), low_byte(mask.bits));
  discard(variable);
  return pending({Mask::not_equal});
}

}  // namespace cil::cgs
