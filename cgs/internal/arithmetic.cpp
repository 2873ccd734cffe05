// The arithmetic and bit operators (8.2.4, 8.2.5, Appendix A).
#include <algorithm>

#include "cgs/internal/evaluator.h"

namespace cil::cgs {
namespace {

bool fits_halfword(std::uint32_t word) {
  return narrow(word, Kind::hwi) == word;
}

bool overflows(Binary op, std::int64_t a, std::int64_t b) {
  const std::int64_t exact = op == Binary::add        ? a + b
                             : op == Binary::subtract ? a - b
                             : op == Binary::multiply ? a * b
                             : b == -1                ? -a
                                                      : 0;
  return exact != static_cast<std::int32_t>(exact);
}

void require_number(Kind kind) {
  if (!is_data(kind) || kind == Kind::string || kind == Kind::pointer) {
    misuse("a run-time {} cannot be an operand of this operator", name_of(kind));
  }
}

}  // namespace

Kind Evaluator::common_kind(Binary op, Kind a, Kind b) {
  require_number(a);
  require_number(b);
  for (const Kind kind : {Kind::dwf, Kind::fwf, Kind::dec}) {
    if (a == kind || b == kind) return kind;
  }
  return op == Binary::divide ? Kind::dwf : Kind::fwi;
}

Item Evaluator::unary(Unary op, Item item) {
  if (op == Unary::logical_not) {
    if (item.is_constant() && item.kind != Kind::string) return Item::truth(constants_.is_zero(item.datum()));
    return pending(!to_condition(item));
  }
  if (op == Unary::plus && item.kind == Kind::pointer) return item;
  require_number(item.kind);
  if (op == Unary::plus) return item;
  if (item.kind == Kind::dec)
    return decimal_operation(Binary::subtract, convert(Item::integer(0), {Kind::dec}), item);
  if (item.is_constant() && is_float(item.kind)) return Item::of(constants_.negate(item.datum()));
  if (item.kind == Kind::bytes) item = convert(item, {Kind::fwi});
  if (item.is_constant()) return integer_operation(Binary::subtract, Item::integer(0), item);
  const Kind kind = is_float(item.kind) ? item.kind : Kind::fwi;
  const Opcode opcode = kind == Kind::fwi ? Opcode::lcr : kind == Kind::fwf ? Opcode::lcer : Opcode::lcdr;
  const Reg source = use(item);
  if (is_disposable(item, source)) {
    assembler_.rr(opcode, own(item, kind), source);
    return item;
  }
  const Reg reg = machine_.allocate(kind == Kind::fwi ? RegisterClass::general : RegisterClass::floating);
  assembler_.rr(opcode, reg, source);
  discard(item);
  return result(kind, reg);
}

Item Evaluator::binary(Binary op, Item a, Item b) {
  if (op >= Binary::equal) return relation(op, a, b);
  if (op <= Binary::remainder && op != Binary::divide && is_integer(a.kind) && is_integer(b.kind))
      [[likely]] {
    return integer_operation(op, a, b);
  }
  if (op == Binary::catenate) return catenate(a, b);
  if (op >= Binary::bit_and) return bit_operation(op, a, b);
  if (op == Binary::power) return power(a, b);
  if (op <= Binary::subtract && (a.kind == Kind::pointer || b.kind == Kind::pointer))
    return pointer_operation(op, a, b);
  const Kind kind = common_kind(op, a.kind, b.kind);
  a = convert(a, {kind});
  b = convert(b, {kind});
  if (kind == Kind::fwi) return integer_operation(op, a, b);
  return kind == Kind::dec ? decimal_operation(op, a, b) : float_operation(op, a, b);
}

// For an operator that commutes: the left operand is the one to be overwritten.
void Evaluator::prefer_left(Item& a, Item& b) {
  const auto merit = [this](const Item& item) {
    if (item.is_constant()) return 0;
    const Reg reg = find(item);
    if (reg != no_register) return is_disposable(item, reg) ? 3 : 1;
    return item.mode == Mode::place && item.kind <= Kind::byte3 ? 2 : 1;  // which must be loaded anyway
  };
  if (merit(b) > merit(a)) std::swap(a, b);
}

// ---- Integers. The operands are words of any kind but POINTER, and the result is FWI. ----

Item Evaluator::integer_operation(Binary op, Item a, Item b) {
  if (a.is_constant() && b.is_constant() &&
      !(traps_overflow && overflows(op, a.datum().integer(), b.datum().integer()))) {
    if (const auto folded = constants_.calculate(op, {Kind::fwi, a.bits}, {Kind::fwi, b.bits}))
      return Item::of(*folded);
  }
  if (op == Binary::multiply) return multiply(a, b);
  if (op <= Binary::subtract) return add(op == Binary::subtract, a, b);
  return divide(op, a, b);
}

// Constant terms are collected and added last, or end up in a displacement.
Item Evaluator::add(bool subtracts, Item a, Item b) {
  if (!subtracts) prefer_left(a, b);
  std::uint32_t addend = 0;
  if (!traps_overflow) {
    if (b.is_constant()) addend = low_word(b.bits);
    if (b.mode == Mode::value) addend = std::exchange(b.offset, 0);
    if (subtracts) addend = 0 - addend;
    if (a.mode == Mode::value) addend += std::exchange(a.offset, 0);
  }
  if (b.is_constant() && (!traps_overflow || b.bits == 0)) {
    if (a.mode != Mode::value) use(a);
    a.kind = Kind::fwi;
  } else {
    const Opcodes opcodes =
        subtracts ? Opcodes{Opcode::sr, Opcode::s, Opcode::sh} : Opcodes{Opcode::ar, Opcode::a, Opcode::ah};
    operate(opcodes, own(a, Kind::fwi), b);
  }
  a.offset = addend;
  return a;
}

Item Evaluator::multiply_by_constant(Item a, std::uint32_t factor) {
  if (factor == 0) {
    discard(a);
    return Item::integer(0);
  }
  if (factor == 1) return add(false, a, Item::integer(0));
  if (factor == ~0U) return unary(Unary::minus, a);
  const std::uint32_t addend = a.mode == Mode::value ? std::exchange(a.offset, 0) * factor : 0;
  const Reg reg = own(a, Kind::fwi);
  if (is_power_of_two(factor)) {
    assembler_.shift(traps_overflow ? Opcode::sla : Opcode::sll, reg, lowest(factor));
  } else {
    assembler_.rx(Opcode::mh, reg, assembler_.literal(factor & 0xFFFF, 2));
  }
  a.offset = addend;
  return a;
}

// Loads the item into the even (0) or odd (1) half of a pair, and gives the even register.
Reg Evaluator::load_pair(Item item, unsigned half) {
  const Reg holder = find(item);
  Reg even = holder & ~1U;
  if (holder != no_register && holder > 1 && is_disposable(item, holder) && machine_.is_spare(holder ^ 1)) {
    machine_.locked |= 3 * bit(even);
  } else {
    even = machine_.allocate_pair();
  }
  const LockScope scope(machine_);
  load_into(even + half, item);
  discard(item);
  machine_.forget(3 * bit(even));
  return even;
}

Item Evaluator::multiply(Item a, Item b) {
  prefer_left(a, b);
  if (b.is_constant()) {
    const std::uint32_t factor = low_word(b.bits);
    const bool is_simple = factor <= 1 || factor == ~0U || (is_power_of_two(factor) && factor != 0x80000000);
    if (is_simple || (!traps_overflow && fits_halfword(factor))) return multiply_by_constant(a, factor);
  }
  const auto is_stored_halfword = [this](const Item& item) {
    return item.mode == Mode::place && item.kind == Kind::hwi && find(item) == no_register && !traps_overflow;
  };
  if (is_stored_halfword(a)) std::swap(a, b);
  if (is_stored_halfword(b)) {
    operate({Opcode::mr, Opcode::m, Opcode::mh}, own(a, Kind::fwi), b);
    return a;
  }
  const Reg even = load_pair(a, 1);
  operate({Opcode::mr, Opcode::m}, even, b);
  if (!traps_overflow) return result(Kind::fwi, even + 1);
  assembler_.shift(Opcode::slda, even, 32);
  return result(Kind::fwi, even);
}

Item Evaluator::divide(Binary op, Item a, Item b) {
  if (b.is_constant() && (b.bits == 1 || b.bits == 0xFFFFFFFF)) {
    return multiply_by_constant(a, op == Binary::remainder ? 0 : low_word(b.bits));
  }
  if (b.is_constant() && a.kind <= Kind::byte3 && is_power_of_two(b.bits) && b.datum().integer() > 0) {
    const Reg reg = own(a, Kind::fwi);  // which is not negative
    if (op == Binary::remainder) {
      assembler_.rx(Opcode::n, reg, assembler_.literal(b.bits - 1));
    } else {
      assembler_.shift(Opcode::srl, reg, lowest(low_word(b.bits)));
    }
    return a;
  }
  const Reg even = load_pair(a, 0);
  assembler_.shift(Opcode::srda, even, 32);
  operate({Opcode::dr, Opcode::d}, even, b);
  return result(Kind::fwi, op == Binary::remainder ? even : even + 1);
}

Item Evaluator::pointer_operation(Binary op, Item a, Item b) {
  if (op == Binary::add && a.kind != Kind::pointer) std::swap(a, b);
  if (op == Binary::subtract && a.kind == b.kind) {
    a = convert(a, {Kind::fwi});
    return integer_operation(op, a, convert(b, {Kind::fwi}));
  }
  if (a.kind != Kind::pointer || !(is_integer(b.kind) || b.kind == Kind::bytes)) {
    misuse("only an integer can be added to a pointer or taken from it");
  }
  if (op == Binary::subtract) b = unary(Unary::minus, b);
  if (a.is_constant() && b.is_constant()) {
    return Item::of({Kind::pointer, narrow(low_word(a.bits + convert(b, {Kind::fwi}).bits), Kind::pointer)});
  }
  return address(subscript(indirect(a, {Kind::byte}), b));
}

// ---- Floating point and DEC. The operands have the same kind. ----

Item Evaluator::float_operation(Binary op, Item a, Item b) {
  const Kind kind = a.kind;
  if (a.is_constant() && b.is_constant()) {
    if (const auto folded = constants_.calculate(op, a.datum(), b.datum())) return Item::of(*folded);
  }
  if (op == Binary::remainder) {
    Item quotient = float_operation(Binary::integer_divide, copy(a), copy(b));
    machine_.locked = 0;
    quotient = float_operation(Binary::multiply, quotient, b);
    machine_.locked = 0;
    return float_operation(Binary::subtract, a, quotient);
  }
  static constexpr Opcodes short_forms[] = {{Opcode::aer, Opcode::ae},
                                            {Opcode::ser, Opcode::se},
                                            {Opcode::mer, Opcode::me},
                                            {Opcode::der, Opcode::de}};
  static constexpr Opcodes long_forms[] = {{Opcode::adr, Opcode::ad},
                                           {Opcode::sdr, Opcode::sd},
                                           {Opcode::mdr, Opcode::md},
                                           {Opcode::ddr, Opcode::dd}};
  if (op == Binary::add || op == Binary::multiply) prefer_left(a, b);
  const Reg reg = own(a, kind);
  const unsigned form = number(op == Binary::integer_divide ? Binary::divide : op);
  operate(kind == Kind::fwf ? short_forms[form] : long_forms[form], reg, b);
  if (op == Binary::integer_divide) {
    // An unnormalised sum drops the fraction, and adding zero normalises what is left.
    const bool is_short = kind == Kind::fwf;
    assembler_.rx(is_short ? Opcode::au : Opcode::aw, reg,
                  is_short ? assembler_.literal(0x46000000) : assembler_.literal(0x4E00000000000000, 8));
    assembler_.rx(is_short ? Opcode::ae : Opcode::ad, reg, assembler_.literal(0, 8));
  }
  return a;
}

Item Evaluator::decimal_operation(Binary op, Item a, Item b) {
  if (a.is_constant() && b.is_constant()) {
    if (const auto folded = constants_.calculate(op, a.datum(), b.datum())) return Item::of(*folded);
  }
  if (op > Binary::subtract) {
    pass_operand(header::first_operand, a);
    pass_operand(header::second_operand, b);
    return call_support(op == Binary::multiply    ? Routine::decimal_multiply
                        : op == Binary::remainder ? Routine::decimal_remainder
                                                  : Routine::decimal_divide,
                        Kind::dec);
  }
  const bool is_last_use = a.mode == Mode::place && a.is_direct() && a.base != ValueId::none &&
                           values_[a.base].uses == 1 &&
                           assembler_.may_rewrite_from(values_[a.base].slot.born);
  const Item sum = is_last_use ? a : copy_to_temporary(a, {Kind::dec});
  b = to_place(b);
  decimal_instruction(op == Binary::add ? Opcode::ap : Opcode::sp, sum, b);
  discard(b);
  return sum;
}

Item Evaluator::power(Item a, Item b) {
  const bool integer_base = common_kind(Binary::power, a.kind, a.kind) == Kind::fwi;
  const bool integer_exponent = common_kind(Binary::power, b.kind, b.kind) == Kind::fwi;
  b = convert(b, {integer_exponent ? Kind::fwi : Kind::dwf});
  if (!integer_exponent || !b.is_constant() || b.datum().integer() <= 0) {
    a = convert(a, {Kind::dwf});
    pass_operand(header::first_operand, a);
    pass_operand(header::second_operand, b);
    return call_support(integer_exponent ? Routine::integer_power : Routine::real_power, Kind::dwf);
  }
  // Square and multiply, from the exponent's lowest bit up.
  const auto times = [this](Item x, Item y) {
    const LockScope scope(machine_);
    return binary(Binary::multiply, x, y);
  };
  Item square = load(convert(a, {integer_base ? Kind::fwi : Kind::dwf}));
  std::optional<Item> product;
  for (std::uint64_t exponent = b.bits; exponent > 1; exponent >>= 1) {
    if ((exponent & 1) != 0) product = product ? times(*product, copy(square)) : copy(square);
    square = times(copy(square), square);
  }
  return product ? times(*product, square) : square;
}

// ---- Bits ----

Item Evaluator::bit_operation(Binary op, Item a, Item b) {
  for (const Kind kind : {a.kind, b.kind}) {
    if (!is_integer(kind) && kind != Kind::bytes)
      misuse("a run-time {} cannot be an operand of a bit operator", name_of(kind));
  }
  const auto apply = [op](auto x, auto y) {
    return op == Binary::bit_and ? x & y : op == Binary::bit_or ? x | y : x ^ y;
  };
  const std::uint32_t length = std::max(longest_length(a), longest_length(b));
  if (length > 4) {
    const Type type{Kind::bytes, length};
    if (a.is_constant() && b.is_constant()) {
      std::string bytes = constants_.bytes_of(convert(a, type).datum());
      const std::string other = constants_.bytes_of(convert(b, type).datum());
      for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<char>(apply(bytes[i], other[i]));
      return constant(constants_.from_bytes(Kind::bytes, bytes));
    }
    const Item target = copy_to_temporary(a, type);
    b = as_field(convert(b, type));
    move(op == Binary::bit_and  ? Opcode::nc
         : op == Binary::bit_or ? Opcode::oc
                                : Opcode::xc,
         target, 0, b, 0, length);
    discard(b);
    return target;
  }
  const auto kind = static_cast<Kind>(length);  // BYTE to BYTE4
  for (Item* item : {&a, &b}) {
    if (item->kind == Kind::hwi || item->kind == Kind::bytes) *item = convert(*item, {kind});
  }
  if (a.is_constant() && b.is_constant()) return Item::of({kind, apply(a.bits, b.bits)});
  prefer_left(a, b);
  const Opcodes opcodes = op == Binary::bit_and  ? Opcodes{Opcode::nr, Opcode::n}
                          : op == Binary::bit_or ? Opcodes{Opcode::or_, Opcode::o}
                                                 : Opcodes{Opcode::xr, Opcode::x};
  operate(opcodes, own(a, kind), b);
  return a;
}

}  // namespace cil::cgs
