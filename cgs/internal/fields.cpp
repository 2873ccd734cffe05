// Operands that only storage can hold: bytes, strings and DEC, with lengths known now or at run time
// (14.3.5). A run-time length is dealt with by padding to the longest one, so that the rest knows constant
// lengths only.
#include <algorithm>

#include "cgs/internal/evaluator.h"

namespace cil::cgs {

std::uint32_t Evaluator::longest_length(const Item& item) {
  return item.extent != ValueId::none ? longest_field : width_of(item.type());
}

Item Evaluator::temporary_field(Type type) {
  const ValueId id = machine_.new_temporary(type.kind, size_of(type));
  Item item = Item::at(values_[id].slot.at, type);
  item.base = id;
  note_store(item);
  return item;
}

Memory Evaluator::field(const Item& item, std::uint32_t offset) {
  const RegMask outer = machine_.locked;
  const Memory based = machine_.without_index(memory(item, offset), ~outer);
  machine_.locked = outer | bit(based.base);
  return based;
}

// Bytes or a string in storage, of constant length.
Item Evaluator::as_field(Item item) {
  if (item.extent != ValueId::none) {
    const Item padded = temporary_field({item.kind, longest_field});
    fill(padded, 0, longest_field, item.kind);
    const Item target = item.kind == Kind::string ? copy(padded) : last_bytes(padded, item.extent);
    move_variable_length(target, item, item.extent);
    discard(target);
    discard(item);
    return padded;
  }
  if (has_length(item.kind)) return to_place(item);
  if (!is_word(item.kind) || item.kind == Kind::pointer) item = convert(item, {Kind::fwi});
  if (item.mode == Mode::place && item.is_direct() &&
      machine_.find_resident(item.location(), item.kind) != no_register) {
    item = load(item);
  }
  const std::uint32_t width = width_of(item.type());
  return view(item, {Kind::bytes, width}, size_of(item.type()) - width);
}

// The part of a field of the longest length that a right-adjusted field of length extent + 1 takes up.
Item Evaluator::last_bytes(const Item& longest, ValueId extent) {
  const LockScope scope(machine_);
  const Item length = copy(Item::of(extent, values_[extent].kind));
  return subscript(copy(longest), add(true, Item::integer(longest_field - 1), length));
}

void Evaluator::move(Opcode op, const Item& to, std::uint32_t to_offset, const Item& from,
                     std::uint32_t from_offset, std::uint32_t length) {
  for (std::uint32_t done = 0; done < length; done += longest_field) {
    const LockScope scope(machine_);
    const Memory first = field(to, to_offset + done);
    assembler_.ss(op, first, std::min(length - done, longest_field), field(from, from_offset + done));
  }
}

void Evaluator::move_variable_length(const Item& to, const Item& from, ValueId extent) {
  const LockScope scope(machine_);
  const Memory first = field(to);
  const Memory second = field(from);
  const Reg length = machine_.address_register(extent);
  assembler_.rr(Opcode::ltr, length, length);
  assembler_.skip(Mask::low, 4);
  assembler_.execute(Opcode::mvc, first, length, second);
}

void Evaluator::fill(const Item& to, std::uint32_t offset, std::uint32_t length, Kind kind) {
  if (kind != Kind::string) return move(Opcode::xc, to, offset, to, offset, length);
  if (length == 0) return;
  {
    const LockScope scope(machine_);
    assembler_.si(Opcode::mvi, field(to, offset), blank);
  }
  move(Opcode::mvc, to, offset + 1, to, offset, length - 1);
}

void Evaluator::clear(Item variable) {
  if (variable.mode != Mode::place || is_scalar(variable.kind) || variable.extent != ValueId::none) {
    return assign(variable, Item::of({Kind::byte, 0}));
  }
  fill(variable, 0, size_of(variable.type()), Kind::bytes);
  note_store(variable);
  discard(variable);
}

// Whether moving from left to right might overwrite bytes before they are read. Only a whole structure is
// longer than one instruction moves, and two of those are the same or apart.
bool Evaluator::may_overlap(const Item& to, const Item& from) {
  const auto is_temporary = [](const Item& item) {
    return item.area != Area{} && item.base != ValueId::none;
  };
  const std::uint32_t length = std::min(to.length, from.length);
  if (length <= 1 || length > longest_field || (is_temporary(to) != is_temporary(from))) return false;
  if (is_temporary(to) && to.base != from.base) return false;
  if (!to.is_direct() || !from.is_direct()) return true;
  if (to.area != from.area) return !machine_.is_distinct(to.area) || !machine_.is_distinct(from.area);
  const std::uint32_t start = to.location().offset;
  return start < from.location().offset + from.length && from.location().offset < start + to.length;
}

void Evaluator::store_field(Item destination, Item source) {
  const Kind kind = destination.kind;
  check_convertible(source.kind, kind);
  if (kind == Kind::dec) {
    source = to_place(convert(source, {Kind::dec}));
    move(Opcode::mvc, destination, 0, source, 0, decimal_size);
  } else if (destination.extent != ValueId::none) {
    const Item padded = copy_to_temporary(source, {kind, longest_field});
    source = kind == Kind::string ? copy(padded) : last_bytes(padded, destination.extent);
    move_variable_length(destination, source, destination.extent);
    discard(padded);
  } else {
    constexpr std::uint32_t padded_constant = 16;  // longer ones are padded at run time
    const bool is_constant = source.is_constant();
    if (is_constant && destination.length <= padded_constant) source = convert(source, destination.type());
    if (source.extent != ValueId::none) source.kind = kind;  // which says on which side it is padded
    source = as_field(source);
    if (!is_constant && may_overlap(destination, source)) source = copy_to_temporary(source, source.type());
    const std::uint32_t length = std::min(destination.length, source.length);
    const std::uint32_t padding = destination.length - length;
    const bool is_string = kind == Kind::string;
    move(Opcode::mvc, destination, is_string ? 0 : padding, source, is_string ? 0 : source.length - length,
         length);
    fill(destination, is_string ? length : 0, padding, kind);
  }
  note_store(destination);
  discard(source);
  discard(destination);
}

Item Evaluator::copy_to_temporary(Item item, Type type) {
  const Item temporary = temporary_field(type);
  store_field(copy(temporary), item);
  return temporary;
}

Item Evaluator::unshared(Item item) {
  const bool is_resident = item.mode == Mode::place && item.is_direct() &&
                           machine_.find_resident(item.location(), item.kind) != no_register;
  if (!item.is_constant() && !is_resident) return item;
  const Item temporary = temporary_field(item.type());
  assign(copy(temporary), item);
  return temporary;
}

Item Evaluator::with_length(Item item, Kind kind, Item length_minus_1) {
  if (kind == Kind::undefined) kind = item.kind == Kind::string ? Kind::string : Kind::bytes;
  length_minus_1 = as_index(length_minus_1);
  Item sized = view(item, {kind, longest_field}, 0);
  if (!length_minus_1.is_constant()) {
    sized.extent = exact_value(length_minus_1).base;
    return sized;
  }
  const std::int32_t given = length_minus_1.datum().integer();
  if (given < (kind == Kind::string ? -1 : 0) || given >= static_cast<std::int32_t>(longest_field)) {
    misuse("a length must be 1 to {} bytes, not {}", longest_field, std::int64_t{given} + 1);
  }
  sized.length = low_word(length_minus_1.bits) + 1;
  return sized;
}

Item Evaluator::length_of(Item item) {
  const ValueId extent = std::exchange(item.extent, ValueId::none);
  discard(item);
  if (extent == ValueId::none) return Item::integer(width_of(item.type()));
  return add(false, Item::of(extent, values_[extent].kind), Item::integer(1));
}

Item Evaluator::catenate(Item a, Item b) {
  for (Item* item : {&a, &b}) {
    if (!has_length(item->kind))
      misuse("at run time CAT takes strings and &BYTES, not a {}", name_of(item->kind));
    item->kind = Kind::string;
  }
  if (a.is_constant() && b.is_constant()) {
    return constant(
        constants_.from_bytes(Kind::string, constants_.bytes_of(a.datum()) + constants_.bytes_of(b.datum())));
  }
  const bool is_variable = a.extent != ValueId::none || b.extent != ValueId::none;
  Item joined = temporary_field({Kind::string, longest_length(a) + longest_length(b)});
  Item total = Item::integer(0);
  for (const Item& part : {to_place(a), to_place(b)}) {
    const LockScope scope(machine_);
    const Item target = subscript(copy(joined), copy(total));
    if (part.extent != ValueId::none) {
      move_variable_length(target, part, part.extent);
    } else {
      move(Opcode::mvc, target, 0, part, 0, part.length);
    }
    discard(target);
    machine_.locked = scope.outer();
    total = integer_operation(Binary::add, total, length_of(part));
  }
  if (!is_variable) return joined;
  total = add(true, total, Item::integer(1));
  const Reg reg = own(total, Kind::fwi);
  assembler_.rx(Opcode::c, reg, assembler_.literal(longest_field - 1));
  assembler_.skip(Mask::not_high, 4);
  assembler_.rx(Opcode::la, reg, {0, longest_field - 1});
  joined.extent = total.base;
  joined.length = longest_field;
  return joined;
}

// Sets the condition code. The operands have the same kind and a constant length.
void Evaluator::compare_fields(Item a, Item b) {
  a = as_field(a);
  b = as_field(b);
  if (a.length == 0) {
    assembler_.rr(Opcode::cr, 0, 0);
  } else if (a.length <= longest_field) {
    move(Opcode::clc, a, 0, b, 0, a.length);
  } else {
    const Label decided = assembler_.new_label();
    for (std::uint32_t done = 0; done < a.length; done += longest_field) {
      move(Opcode::clc, a, done, b, done, std::min(a.length - done, longest_field));
      machine_.before_branch();
      assembler_.branch(Mask::not_equal, decided);
    }
    machine_.place_label(decided, LabelForm::join);
  }
  discard(a);
  discard(b);
}

void Evaluator::decimal_instruction(Opcode op, const Item& a, const Item& b) {
  const LockScope scope(machine_);
  const Memory first = field(a);
  assembler_.decimal(op, first, decimal_size, field(b), decimal_size);
}

}  // namespace cil::cgs
