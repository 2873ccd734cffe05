// Getting at operands: finding them in registers, loading them, and working out their addresses (14.3.4).
#include "cgs/internal/evaluator.h"

namespace cil::cgs {
namespace {

RegisterClass class_of(Kind kind) {
  return is_float(kind) ? RegisterClass::floating : RegisterClass::general;
}

}  // namespace

Item Evaluator::constant(Datum datum) {
  Item item = Item::of(datum);
  if (has_length(datum.kind)) item.length = constants_.type_of(datum).length;
  return item;
}

Item Evaluator::named_register(Reg reg) {
  const RegisterFile& file = machine_.file();
  Kind kind = reg < first_float ? Kind::fwi : Kind::dwf;
  if ((file.live & bit(reg)) != 0) {
    kind = values_[file[reg].value].kind;
  } else if (((file.variable | file.address | file.attached | file.placed | file.loaded) & bit(reg)) != 0 &&
             is_scalar(file[reg].kind)) {
    kind = file[reg].kind;
  }
  return {.mode = Mode::reg, .kind = kind, .bits = reg};
}

// A value that is in its temporary, as a variable. The result is no further use of it.
Item Evaluator::stored_form(const Item& item) {
  if (item.mode != Mode::value) return item;
  const Value& value = values_[item.base];
  if (!value.is_stored()) return item;
  Item place = Item::at(value.location(), {is_float(item.kind) ? item.kind : value.kind, item.length});
  place.base = item.base;
  return place;
}

// The register that holds the item, apart from its addend.
Reg Evaluator::find(const Item& item) {
  switch (item.mode) {
    case Mode::value: {
      const Value& value = values_[item.base];
      return value.is_stored() ? machine_.find_variable(value.location(), value.kind) : value.reg;
    }
    case Mode::place:
      return item.is_direct() ? machine_.find_variable(item.location(), item.kind) : no_register;
    case Mode::reg: return low_word(item.bits);
    default: return no_register;
  }
}

// Whether the register that holds the item may be overwritten.
bool Evaluator::is_disposable(const Item& item, Reg reg) {
  const RegisterFile& file = machine_.file();
  if (((file.fast | file.save | file.placed | file.loaded | machine_.named | machine_.reserved()) &
       bit(reg)) != 0)
    return false;
  if ((file.live & bit(reg)) == 0) return true;
  return item.mode == Mode::value && item.base == file[reg].value && values_[item.base].uses == 1;
}

// What the compiler placed in a register is &USED once it has been read, unless it awaits a call.
void Evaluator::note_read(const Item& item, Reg reg) {
  machine_.locked |= bit(reg);
  RegisterFile& file = machine_.file();
  if ((file.placed & bit(reg)) == 0) return;
  if (item.mode != Mode::reg && (parameter_registers & bit(reg)) != 0) return;
  file.placed &= ~bit(reg);
  file.used |= bit(reg);
}

Reg Evaluator::use(Item& item) {
  if (item.mode == Mode::value && item.offset != 0) return own(item, item.kind);
  const Reg reg = find(item);
  if (reg == no_register) {
    const Item source = stored_form(item);
    const Reg loaded = load_new(item, item.kind);
    if (source.mode == Mode::place && source.is_direct())
      machine_.note_copy(loaded, source.location(), source.kind);
    return loaded;
  }
  note_read(item, reg);
  ValueId id = machine_.file()[reg].value;
  if (item.mode == Mode::value && item.base == id) return reg;
  if ((machine_.file().live & bit(reg)) != 0) {
    machine_.retain(id);
  } else {
    id = machine_.new_value(item.kind, reg);
  }
  discard(item);
  item = Item::of(id, item.kind);
  return reg;
}

// Loads the item into a register of its own, which may be one that only served to address it.
Reg Evaluator::load_new(Item& item, Kind kind) {
  Reg reg = no_register;
  if ((item.mode == Mode::place || item.mode == Mode::address) && !is_float(item.kind)) {
    for (const ValueId id : {item.base, item.index}) {
      const Reg holder = id != ValueId::none ? values_[id].reg : no_register;
      if (holder != no_register && holder != 0 && is_disposable(Item::of(id, Kind::fwi), holder))
        reg = holder;
    }
  }
  if (reg == no_register) {
    if (const Reg source = find(item); source != no_register) machine_.locked |= bit(source);
    reg = machine_.allocate(class_of(item.kind));
  }
  const std::uint32_t addend = item.mode == Mode::value ? std::exchange(item.offset, 0) : 0;
  machine_.locked |= bit(reg);
  const RegMask locked = machine_.locked;
  load_into(reg, item);
  machine_.locked = locked;
  const std::uint32_t start = assembler_.last_instruction();
  add_constant(reg, addend);
  const bool is_clean =
      addend == 0 && (item.mode == Mode::address || item.mode == Mode::label ||
                      (item.is_constant() ? item.bits <= address_mask : item.kind <= Kind::byte3));
  discard(item);
  machine_.forget(bit(reg));
  item = result(kind, reg);
  values_[item.base].start = start;
  values_[item.base].clean = is_clean;
  return reg;
}

Reg Evaluator::own(Item& item, Kind result_kind) {
  Reg reg = find(item);
  if (reg == no_register || !is_disposable(item, reg)) {
    reg = load_new(item, result_kind);
    values_[item.base].clean = false;
    return reg;
  }
  const std::uint32_t addend = item.mode == Mode::value ? std::exchange(item.offset, 0) : 0;
  use(item);
  machine_.forget(bit(reg));
  add_constant(reg, addend);
  Value& value = values_[item.base];
  value.kind = item.kind = result_kind;
  value.clean = value.used = value.expires = false;
  return reg;
}

void Evaluator::load_into(Reg reg, const Item& item) {
  if (!is_scalar(item.kind)) misuse("a run-time {} cannot be held in a register", name_of(item.kind));
  if (const Reg source = find(item); source != no_register) {
    note_read(item, source);
    if (source != reg)
      assembler_.rr(reg < first_float        ? Opcode::lr
                    : item.kind == Kind::fwf ? Opcode::ler
                                             : Opcode::ldr,
                    reg, source);
  } else if (const Item stored = stored_form(item); stored.mode == Mode::place) {
    if (is_float(stored.kind)) {
      assembler_.rx(stored.kind == Kind::fwf ? Opcode::le : Opcode::ld, reg, memory(stored));
    } else {
      machine_.load_word(reg, stored.kind, memory(stored));
    }
  } else if (item.is_constant()) {
    machine_.load_constant(reg, item.datum());
  } else if (item.mode == Mode::address || item.mode == Mode::label) {
    load_address(reg, item);
  } else if (item.mode == Mode::any_register) {
    misuse("&GREG and &FREG can only be assigned to");
  } else {
    misuse("this value is no longer in its register");
  }
  if (item.mode == Mode::value) add_constant(reg, item.offset);
}

void Evaluator::load_address(Reg reg, const Item& item) {
  if (item.mode == Mode::label) {
    return assembler_.rx(Opcode::l, reg,
                         assembler_.address_literal(forward_reference(Label{low_word(item.bits)})));
  }
  const Location at = item.location();
  const bool is_near = at.area == Area::main_data && at.offset < page_size;
  if (item.is_direct() && !is_near && areas_.existing(at.area).area_class != AreaClass::dynamic_data) {
    return assembler_.rx(Opcode::l, reg, assembler_.address_literal(at));
  }
  assembler_.rx(Opcode::la, reg, memory(item));
}

void Evaluator::add_constant(Reg reg, std::uint32_t addend) {
  if (addend == ~0U) return assembler_.rr(Opcode::bctr, reg, 0);
  if (addend != 0) assembler_.rx(Opcode::a, reg, assembler_.literal(addend));
}

Memory Evaluator::memory(const Item& place, std::uint32_t offset) {
  if (place.is_direct()) return machine_.reach(place.location() + offset);
  if (place.index != ValueId::none && values_[place.index].reg != no_register)
    machine_.locked |= bit(values_[place.index].reg);
  const RegMask outer = machine_.locked;
  const Memory start =
      place.area != Area{}
          ? machine_.reach(place.location() + offset)
          : machine_.displace(place.base != ValueId::none ? machine_.address_register(place.base) : 0,
                              place.offset + offset);
  if (place.index == ValueId::none) return start;
  const Memory based = machine_.without_index(start);
  machine_.locked = outer | bit(based.base);
  return machine_.add_index(based, machine_.address_register(place.index));
}

// Uses the operand where it lies, if an instruction can.
void Evaluator::operate(Opcodes opcodes, Reg reg, Item operand) {
  const LockScope scope(machine_);
  const bool has_addend = operand.mode == Mode::value && operand.offset != 0;
  const Reg source = has_addend ? no_register : find(operand);
  const Item stored = stored_form(operand);
  const bool in_storage = source == no_register && !has_addend && stored.mode == Mode::place;
  if (source != no_register) {
    note_read(operand, source);
    assembler_.rr(opcodes.rr, reg, source);
  } else if (operand.is_constant()) {
    assembler_.rx(opcodes.rx, reg, assembler_.literal(operand.bits, operand.kind == Kind::dwf ? 8 : 4));
  } else if (in_storage && width_of({stored.kind}) >= 4) {
    assembler_.rx(opcodes.rx, reg, memory(stored));
  } else if (in_storage && stored.kind == Kind::hwi && opcodes.halfword != Opcode{}) {
    assembler_.rx(opcodes.halfword, reg, memory(stored));
  } else {
    assembler_.rr(opcodes.rr, reg, use(operand));
  }
  discard(operand);
}

Item Evaluator::load(Item item) {
  if (item.is_constant() || item.mode == Mode::value || item.mode == Mode::label || is_code(item.kind))
    return item;
  if (item.mode == Mode::address) return item;
  if (!is_scalar(item.kind)) {
    if (item.extent == ValueId::none) return copy_to_temporary(item, item.type());
    Item held = temporary_field({item.kind, longest_field});
    move_variable_length(held, item, item.extent);
    held.extent = std::exchange(item.extent, ValueId::none);
    discard(item);
    return held;
  }
  const LockScope scope(machine_);
  use(item);
  return item;
}

Item Evaluator::exact_value(Item item) {
  const LockScope scope(machine_);
  if (item.mode != Mode::value || item.offset != 0) use(item);
  if (values_[item.base].kind != item.kind) own(item, item.kind);
  return item;
}

Item Evaluator::to_place(Item item) {
  switch (item.mode) {
    case Mode::place: return item;
    case Mode::constant: {
      if (!is_scalar(item.kind)) return Item::at(constants_.location_of(item.datum()), item.type());
      const std::uint32_t size = item.kind == Kind::dwf ? 8 : 4;
      return Item::at(assembler_.pooled(item.bits, size, false) + (size - size_of(item.type())), item.type());
    }
    case Mode::label:
      if (is_code(item.kind)) {
        const Kind kind = std::exchange(item.kind, Kind::pointer);
        return indirect(item, {kind});
      }
      [[fallthrough]];
    default: break;
  }
  item = exact_value(item);
  if (values_[item.base].reg != no_register) machine_.spill(item.base);
  if (!values_[item.base].is_stored()) misuse("this value is no longer in its register");
  return stored_form(item);
}

// A constant, or a value that may still have an addend.
Item Evaluator::as_index(Item item) {
  if (!is_word(item.kind)) item = convert(item, {Kind::fwi});
  if (item.is_constant() || item.mode == Mode::value) return item;
  const LockScope scope(machine_);
  use(item);
  return item;
}

Item Evaluator::subscript(Item variable, Item offset) {
  if (variable.mode == Mode::reg) misuse("a register has no address; &INDIR gives what it points at");
  offset = as_index(offset);
  Item place = to_place(variable);
  if (place.kind == Kind::pointer) place.flag = true;
  place.offset += offset.is_constant() ? low_word(offset.bits) : std::exchange(offset.offset, 0);
  if (offset.is_constant()) return place;
  if (place.index != ValueId::none) {
    const LockScope scope(machine_);
    Item sum = Item::of(place.index, values_[place.index].kind);
    prefer_left(sum, offset);
    operate({Opcode::alr, Opcode::al}, own(sum, Kind::fwi), offset);
    offset = sum;
  }
  place.index = offset.base;
  return place;
}

// An address, or a constant or value that serves as one. Storage of any kind is taken to hold a pointer.
Item Evaluator::as_pointer(Item item) {
  if (item.mode == Mode::label && item.kind == Kind::pointer) {
    const LockScope scope(machine_);
    use(item);
  }
  if (item.mode == Mode::place || item.mode == Mode::label) {
    item = to_place(item);
    machine_.release(std::exchange(item.extent, ValueId::none));
    if (!is_word(item.kind) || find(item) == no_register || size_of(item.type()) != 4)
      item.kind = Kind::pointer;
  }
  return item.mode == Mode::address ? item : as_index(item);
}

Item Evaluator::indirect(Item pointer, Type type) {
  const bool keeps_type = type.kind == Kind::undefined;
  if (keeps_type) type = pointer.type();
  const ValueId extent = keeps_type ? std::exchange(pointer.extent, ValueId::none) : ValueId::none;
  Item place = as_pointer(pointer);
  if (place.is_constant()) place.offset = low_word(place.bits);
  place.mode = Mode::place;
  place.kind = type.kind;
  place.length = type.length;
  place.extent = extent;
  place.flag = type.kind == Kind::pointer;
  return place;
}

Item Evaluator::address(Item variable) {
  if (variable.mode == Mode::reg) misuse("a register has no address");
  if (variable.mode != Mode::label || !is_code(variable.kind)) {
    variable = to_place(variable);
    machine_.release(std::exchange(variable.extent, ValueId::none));
    variable.mode = Mode::address;
  }
  variable.kind = Kind::pointer;
  variable.length = 0;
  variable.flag = false;
  return variable;
}

Item Evaluator::fix_address(Item variable) {
  if (variable.mode != Mode::place || (variable.area == Area{} && variable.base != ValueId::none &&
                                       variable.index == ValueId::none && variable.offset == 0))
    return variable;
  if (variable.area != Area{})
    machine_.retain(variable.base);  // a temporary, whose last use can no longer be seen
  const ValueId extent = std::exchange(variable.extent, ValueId::none);
  Item fixed = indirect(exact_value(address(variable)), variable.type());
  fixed.extent = extent;
  return fixed;
}

Item Evaluator::view(Item item, Type type, std::uint32_t offset) {
  item = to_place(item);
  machine_.release(std::exchange(item.extent, ValueId::none));
  item.kind = type.kind;
  item.length = type.length;
  item.offset += offset;
  item.flag = type.kind == Kind::pointer;
  return item;
}

}  // namespace cil::cgs
