// Assignment to variables and to registers (14.6.2).
#include "cgs/internal/evaluator.h"

namespace cil::cgs {
namespace {

// Whether a register that holds a `from` also holds what would be read back from a `to`.
bool survives_storing(Kind from, Kind to) {
  if (from == to || size_of({to}) == 4) return to != Kind::byte3 || from <= Kind::byte3;
  return from == Kind::byte;
}

bool is_plain_load(Opcode op) {
  switch (op) {
    case Opcode::lr:
    case Opcode::l:
    case Opcode::lh:
    case Opcode::la:
    case Opcode::ldr:
    case Opcode::ld:
    case Opcode::ler:
    case Opcode::le: return true;
    default: return false;
  }
}

// Whether it changes R1 and nothing else, apart from the condition code.
bool works_in_r1(const s360::InstructionInfo& info) {
  switch (info.opcode) {
    case Opcode::st:
    case Opcode::sth:
    case Opcode::stc:
    case Opcode::ste:
    case Opcode::std:
    case Opcode::cvd:
    case Opcode::ex:
    case Opcode::bal:
    case Opcode::balr:
    case Opcode::bct: return false;
    default: break;
  }
  const bool single = info.r1 == s360::RegisterUse::general || info.r1 == s360::RegisterUse::floating;
  return single && (info.format == s360::Format::rr || info.format == s360::Format::rx ||
                    info.format == s360::Format::rs_shift);
}

Reg register_in_field(const s360::InstructionInfo& info, unsigned field) {
  return info.r1 == s360::RegisterUse::floating ? first_float + field / 2 : field;
}

// The registers that an instruction names after R1.
RegMask other_registers(const s360::InstructionInfo& info, const s360::Instruction& instruction) {
  if (info.format == s360::Format::rr) {
    return info.opcode == Opcode::bctr ? 0 : bit(register_in_field(info, instruction.r2()));
  }
  return (bit(instruction.r2()) | bit(instruction.address().base)) & ~bit(0);
}

}  // namespace

void Evaluator::assign(Item destination, Item source) {
  switch (destination.mode) {
    case Mode::reg: return assign_register(low_word(destination.bits), source);
    case Mode::any_register: {
      const auto register_class = static_cast<RegisterClass>(destination.bits);
      source = convert(source, {register_class == RegisterClass::floating              ? Kind::dwf
                                : source.kind == Kind::pointer || is_word(source.kind) ? source.kind
                                                                                       : Kind::fwi});
      const Reg reg = find(source);
      return assign_register(
          reg != no_register && is_disposable(source, reg) ? reg : machine_.allocate(register_class), source);
    }
    case Mode::value:
      if (destination.offset != 0) break;
      if (const Reg reg = values_[destination.base].reg;
          reg != no_register && (machine_.file().save & bit(reg)) != 0) {
        values_[destination.base].expires = true;
        assign_register(reg, source);
        return discard(destination);
      }
      return assign(to_place(destination), source);
    case Mode::place:
      if (!is_data(destination.kind)) break;
      return is_scalar(destination.kind) ? store_scalar(destination, source)
                                         : store_field(destination, source);
    default: break;
  }
  misuse("the left side of this assignment is not a run-time variable");
}

void Evaluator::note_store(const Item& place) {
  if (place.is_direct() && place.extent == ValueId::none) {
    machine_.note_store(place.location(), size_of(place.type()));
  } else if (place.area == Area{} || place.base == ValueId::none) {
    machine_.note_store_anywhere();
  } else {
    machine_.note_store(values_[place.base].slot.at, values_[place.base].slot.size);
  }
}

void Evaluator::store_scalar(Item destination, Item source) {
  const Kind kind = destination.kind;
  if (destination.is_direct() && machine_.file().attached != 0) {
    if (const Reg home = machine_.find_resident(destination.location(), kind); home != no_register) {
      assign_register(home, source);
      return discard(destination);
    }
  }
  // A store cuts a word by itself, but does not clear what lies before a halfword or a pointer.
  const bool widens =
      size_of({kind}) == 4 && (source.kind == Kind::hwi ? is_bits(kind) : source.kind == Kind::pointer);
  if (source.kind != kind && (!is_word(source.kind) || !is_word(kind) || widens || source.is_constant())) {
    source = convert(source, {kind});
  }
  if (source.is_constant() && kind == Kind::byte) {
    assembler_.si(Opcode::mvi, field(destination), low_byte(source.bits));
    note_store(destination);
    return discard(destination);
  }
  const Reg reg = use(source);
  machine_.store(reg, kind, memory(destination), destination.flag);
  note_store(destination);
  if (destination.is_direct() && survives_storing(source.kind, kind) &&
      (machine_.file().placed & bit(reg)) == 0) {
    machine_.note_copy(reg, destination.location(), kind);
  }
  discard(source);
  discard(destination);
}

// If a value was loaded into one register and worked on there just now, has that done in `reg` instead. So
// I = I * 4 + J, for an I that lives in a register, moves nothing.
bool Evaluator::retarget(const Item& source, Reg reg) {
  constexpr std::uint32_t furthest = 64;
  if (source.mode != Mode::value) return false;
  const Value& value = values_[source.base];
  const Reg from = value.reg;
  const std::uint32_t start = value.start;
  if (from == no_register || from == reg || start == 0 || !is_disposable(source, from) ||
      (machine_.file().live & bit(reg)) != 0 || !assembler_.may_rewrite_from(start) ||
      assembler_.offset() - start > furthest) {
    return false;
  }
  for (const bool rewrites : {false, true}) {
    for (std::uint32_t at = start; at < assembler_.offset();) {
      std::uint8_t* bytes = assembler_.code_at(at);
      const s360::Instruction instruction = s360::decode(bytes);
      const s360::InstructionInfo& info = s360::info(instruction.opcode());
      const Reg r1 = register_in_field(info, instruction.r1());
      if (rewrites) {
        if (r1 == from) bytes[1] = low_byte(field_of(reg) << 4 | instruction.r2());
      } else if (at == start) {
        if (!is_plain_load(info.opcode) || r1 != from) return false;
      } else if (!works_in_r1(info) || r1 == reg ||
                 (other_registers(info, instruction) & (bit(reg) | bit(from))) != 0) {
        return false;
      }
      at += instruction.length();
    }
  }
  const s360::Instruction first = s360::decode(assembler_.code_at(start));
  if (first.length() == 2 && first.r1() == first.r2()) assembler_.remove_halfword(start);
  machine_.forget(bit(from));
  return true;
}

// The source has the register's class. Afterwards the register holds no live value, and is locked.
void Evaluator::load_register(Reg reg, Item source) {
  machine_.locked |= bit(reg);
  RegisterFile& file = machine_.file();
  if ((file.live & bit(reg)) != 0) {
    const ValueId id = file[reg].value;
    const unsigned own_uses = (source.base == id ? 1U : 0U) + (source.index == id ? 1U : 0U);
    if (values_[id].uses > own_uses) machine_.move_away(reg);
  }
  if (retarget(source, reg)) {
    const Reg from = values_[source.base].reg;
    add_constant(reg, source.offset);
    discard(source);
    return machine_.forget(bit(from));
  }
  load_into(reg, source);
  discard(source);
}

void Evaluator::assign_register(Reg reg, Item source) {
  RegisterFile& file = machine_.file();
  const RegMask is = bit(reg);
  if (reg == assembler_.procedure_base && source.mode == Mode::reg && source.bits == entry_register) {
    return assembler_.require_base();
  }
  if (reg == assembler_.procedure_base || (reg == assembler_.page_base && assembler_.is_past_first_page())) {
    misuse("register {} is a base register of this code; &BASEREGS names others", reg);
  }
  if (reg == entry_register) assembler_.require_base();
  if (reg == frame_base) machine_.context().procedure.saves_by_hand = true;

  // A value that the compiler has said is in this register takes the new contents; but a &NEW result or
  // parameter makes way for the next call's parameter.
  const bool is_parameter = (parameter_registers & ~(file.fast | file.save) & is) != 0;
  const bool was_kept = ((file.fast | file.save | file.placed) & is) != 0 && !is_parameter;
  const ValueId described = (file.live & is) != 0 && !is_parameter && values_[file[reg].value].expires &&
                                    (was_kept || !values_[file[reg].value].used)
                                ? file[reg].value
                                : ValueId::none;
  const bool is_attached = was_kept && (file.attached & is) != 0;
  Kind kind = reg >= first_float ? Kind::dwf : source.kind == Kind::pointer ? Kind::pointer : Kind::fwi;
  if (is_attached || described != ValueId::none)
    kind = is_attached ? file[reg].kind : values_[described].kind;
  const Item original = source;
  machine_.locked |= is;
  if (!is_word(source.kind) || (kind != Kind::fwi && kind != source.kind) || source.kind == Kind::pointer) {
    if (source.kind == Kind::string) source = convert(source, {Kind::byte4});
    source = convert(source, {kind});
  }
  if (described != ValueId::none) {
    const LockScope scope(machine_);
    load_into(reg, source);
    discard(source);
    values_[described].clean = false;
    return machine_.forget(is);
  }
  const bool is_variable = source.mode == Mode::place && source.is_direct() && source.base == ValueId::none &&
                           machine_.find_resident(source.location(), source.kind) == no_register;
  const RegMask placed = file.placed;
  load_register(reg, source);
  file.placed |= placed & is;

  const Location held = Location::from_word(file[reg].key);
  if ((file.fast & file.address & is) != 0 && areas_.is_dynamic(held.area))
    return machine_.note_store_anywhere();
  if (is_attached && (file.address & is) == 0) {
    if ((file.variable & ~file.fast & is) != 0) file.dirty |= is;
    return;
  }
  machine_.forget(is);
  if (!was_kept) file.placed |= is;
  file.loaded |= is;
  file[reg].kind = kind;
  file[reg].key = ++identities_;
  if (is_variable && original.kind == source.kind) {
    machine_.note_copy(reg, source.location(), source.kind);
  }
  machine_.note_page_base_use();
}

}  // namespace cil::cgs
