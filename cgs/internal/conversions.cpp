// Run-time conversions between kinds (8.2.3), and calls of the support routines that do the longer ones.
#include "cgs/internal/evaluator.h"

namespace cil::cgs {
namespace {

// Floating-point numbers whose last digit is the units digit.
constexpr std::uint64_t unnormalised_zero = 0x4E00000000000000, unnormalised_bias = 0x4E00000080000000;

}  // namespace

Item Evaluator::convert(Item item, Type to) {
  if (item.kind == to.kind &&
      (!has_length(to.kind) || (item.length == to.length && item.extent == ValueId::none))) {
    return item;
  }
  check_convertible(item.kind, to.kind);
  if (item.is_constant()) return constant(constants_.convert(item.datum(), to));
  const LockScope scope(machine_);
  if (is_word(to.kind)) return convert_word(to_word(item), to.kind);
  if (is_float(to.kind)) return to_float(item, to.kind);
  if (to.kind == Kind::dec) return to_decimal(item);
  return copy_to_temporary(item, to);
}

// Some kind of word, with the value or the last four bytes of the item.
Item Evaluator::to_word(Item item) {
  if (is_word(item.kind)) return item;
  if (is_float(item.kind)) return float_to_integer(item);
  if (item.kind == Kind::dec) {
    pass_operand(header::first_operand, item);
    return call_support(Routine::decimal_to_integer, Kind::fwi);
  }
  item.kind = Kind::bytes;
  if (item.extent == ValueId::none && item.length == 1) return view(item, {Kind::byte}, 0);
  // The bytes may lie on any boundary.
  store_field(Item::at({Area::main_data, header::work}, {Kind::bytes, 4}), item);
  return load(Item::at({Area::main_data, header::work}, {Kind::byte4}));
}

Item Evaluator::clean(Item pointer) {
  if (pointer.mode == Mode::address || pointer.mode == Mode::label) use(pointer);
  if (pointer.is_constant() || (pointer.mode == Mode::value && values_[pointer.base].clean)) return pointer;
  Item address = indirect(pointer, {Kind::pointer});
  address.mode = Mode::address;
  use(address);
  return address;
}

Item Evaluator::convert_word(Item item, Kind to) {
  if (item.kind == to) return item;
  if (item.kind == Kind::pointer) {
    item = clean(item);
    item.kind = Kind::byte3;
  }
  const Kind from = item.kind;
  const std::uint32_t from_width = width_of({from});
  if (from_width == 4 && width_of({to}) == 4 && item.mode == Mode::place && find(item) == no_register) {
    item.kind = to;
    return item;
  }
  const bool loses_sign = from == Kind::hwi && is_bits(to);
  const bool fits =
      to == Kind::hwi ? from == Kind::byte : to == Kind::pointer || from_width <= width_of({to});
  if (fits && !loses_sign) {
    if (item.mode != Mode::value || to == Kind::pointer) use(item);
    item.kind = to;
    return item;
  }
  const Reg reg = own(item, to);
  if (to == Kind::hwi) {
    assembler_.shift(Opcode::sll, reg, 16);
    assembler_.shift(Opcode::sra, reg, 16);
  } else {
    assembler_.rx(Opcode::n, reg, assembler_.literal(narrow(loses_sign ? 0xFFFF : ~0U, to)));
    values_[item.base].clean = true;
  }
  return item;
}

// Adding an unnormalised zero shifts the fraction out. It cannot shift left, so a support routine takes over
// for numbers of more than 14 hexadecimal digits: those whose characteristic is then not X'4E'.
Item Evaluator::float_to_integer(Item item) {
  item = convert(item, {Kind::dwf});
  const Reg number_register = own(item, Kind::dwf);
  const Memory sum = in_header(header::first_operand);
  assembler_.rx(Opcode::aw, number_register, assembler_.literal(unnormalised_zero, 8));
  assembler_.rx(Opcode::std, number_register, sum);
  discard(item);
  {
    const LockScope scope(machine_);
    machine_.take_linkage_registers();
    assembler_.si(Opcode::tm, sum, 0x31);
    assembler_.skip(Mask::equal, 6);
    support_.call(Routine::shift_large_float);
  }
  const Reg reg = machine_.allocate(RegisterClass::general);
  assembler_.rx(Opcode::l, reg, in_header(header::first_operand + 4));
  assembler_.si(Opcode::tm, sum, 0x80);
  assembler_.skip(Mask::equal, 2);
  assembler_.rr(Opcode::lcr, reg, reg);
  return result(Kind::fwi, reg);
}

Item Evaluator::to_float(Item item, Kind to) {
  if (item.kind == Kind::fwf) {
    if (const Reg source = find(item); source != no_register) machine_.locked |= bit(source);
    const Reg reg = machine_.allocate(RegisterClass::floating);
    assembler_.rr(Opcode::sdr, reg, reg);
    load_into(reg, item);
    discard(item);
    return result(Kind::dwf, reg);
  }
  if (item.kind == Kind::dec) {
    pass_operand(header::first_operand, item);
    item = call_support(Routine::decimal_to_float, Kind::dwf);
  } else if (item.kind != Kind::dwf) {
    // With its sign bit inverted, the integer is the end of an unnormalised number that is 2 ** 31 too large.
    item = to_word(item);
    const Reg word = own(item, Kind::fwi);
    assembler_.rx(Opcode::x, word, assembler_.literal(0x80000000));
    assembler_.rx(Opcode::st, word, in_header(header::conversion + 4));
    discard(item);
    const Reg reg = machine_.allocate(RegisterClass::floating);
    assembler_.rx(Opcode::ld, reg, in_header(header::conversion));
    assembler_.rx(Opcode::sd, reg, assembler_.literal(unnormalised_bias, 8));
    item = result(Kind::dwf, reg);
  } else if (item.mode != Mode::place || find(item) != no_register) {
    use(item);
  }
  item.kind = to;  // a FWF is the first half of a DWF
  return item;
}

Item Evaluator::to_decimal(Item item) {
  if (is_float(item.kind)) {
    pass_operand(header::first_operand, convert(item, {Kind::dwf}));
    return call_support(Routine::float_to_decimal, Kind::dec);
  }
  item = to_word(item);
  assembler_.rx(Opcode::cvd, use(item), in_header(header::work));
  discard(item);
  const Item decimal = temporary_field({Kind::dec});
  assembler_.decimal(Opcode::zap, field(decimal), decimal_size, in_header(header::work), 8);
  return decimal;
}

void Evaluator::pass_operand(std::uint32_t slot, Item item) {
  const LockScope scope(machine_);
  assign(Item::at({Area::main_data, slot}, item.type()), item);
}

// The routine leaves its result where its first operand was, and changes no register but 14 and 15.
Item Evaluator::call_support(Routine routine, Kind result_kind) {
  {
    const LockScope scope(machine_);
    machine_.take_linkage_registers();
    support_.call(routine);
  }
  machine_.note_store({Area::main_data, header::work}, header::support_save - header::work);
  return load(Item::at({Area::main_data, header::first_operand}, {result_kind}));
}

}  // namespace cil::cgs
