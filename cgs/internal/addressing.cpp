// How the Machine reaches storage: bases for areas of any size, DYNAMIC areas, and loads and stores of each
// kind.
#include <algorithm>

#include "cgs/internal/machine.h"

namespace cil::cgs {

Reg Machine::register_holding(Location address) {
  const RegisterFile& f = file();
  for (RegMask rest = f.address & ~bit(0); rest != 0; rest &= rest - 1) {
    if (const Reg reg = lowest(rest); f[reg].key == address.word()) return reg;
  }
  return no_register;
}

// In area 0 an address is just a number.
Reg Machine::load_address(Location page) {
  if (const Reg reg = register_holding(page); reg != no_register) {
    locked |= bit(reg);
    return last_scratch_ = reg;
  }
  RegisterFile& f = file();
  const Reg reg = scratch();
  assembler_.rx(Opcode::l, reg,
                page.area == Area{} ? assembler_.literal(page.offset) : assembler_.address_literal(page));
  f[reg].key = page.word();
  f[reg].kind = Kind::pointer;
  f.address |= bit(reg);
  return reg;
}

Memory Machine::reach_far(Location at) {
  if (areas_.existing(at.area).area_class == AreaClass::dynamic_data) return reach_dynamic(at);
  return {load_address({at.area, at.offset - at.offset % page_size}), at.offset % page_size};
}

Reg Machine::register_addressing(Area area) {
  const RegisterFile& f = file();
  for (RegMask rest = f.address & f.fast & ~bit(0); rest != 0; rest &= rest - 1) {
    if (const Reg reg = lowest(rest); Location::from_word(f[reg].key).area == area) return reg;
  }
  return no_register;
}

Memory Machine::reach_dynamic(Location at) {
  const Reg reg = register_addressing(at.area);
  const DynamicBase* base = newest_base(at.area);
  if (reg != no_register && (base == nullptr || !base->overrides_register)) {
    return displace(reg, at.offset - file()[reg].key);
  }
  if (base == nullptr) {
    misuse("DYNAMIC area {} has no address in CODEAREA {}; give it one with &DYNADD", number(at.area),
           number(assembler_.area()));
  }
  Reg pointer = find_variable(base->holder, Kind::pointer);
  if (pointer == no_register) pointer = find_variable(base->holder, Kind::fwi);
  if (pointer == no_register || pointer == 0) {
    if (++chain_length_ > Areas::count)
      misuse("the address of DYNAMIC area {} depends on itself", number(at.area));
    const RegMask outer = locked;
    const Memory holder = pointer == 0 ? Memory{} : reach(base->holder);
    --chain_length_;
    // A register that only led here can take the next link.
    const bool reusable = holder.base != 0 && ((file().busy() | file().loaded | outer | named | reserved()) &
                                               bit(holder.base)) == 0;
    const Reg link = reusable ? holder.base : scratch();
    forget(bit(link));
    pointer == 0 ? assembler_.rr(Opcode::lr, link, 0) : assembler_.rx(Opcode::l, link, holder);
    note_copy(link, base->holder, Kind::pointer);
    locked = outer;
    pointer = link;
  }
  locked |= bit(pointer);
  return displace(pointer, at.offset - base->origin.offset);
}

Memory Machine::displace(Reg base, std::uint32_t offset) {
  offset &= address_mask;
  if (offset < page_size) return {base, offset};
  return add_index({base, offset % page_size}, load_address({Area{}, offset - offset % page_size}));
}

Memory Machine::add_index(Memory memory, Reg index) {
  memory = without_index(memory);
  (memory.base == 0 ? memory.base : memory.index) = index;
  return memory;
}

// When no other register is left, the sum replaces a `reusable` base that only holds a page's address.
Memory Machine::without_index(Memory memory, RegMask reusable) {
  if (memory.index == 0) return memory;
  const RegisterFile& f = file();
  const bool is_last = (allocatable(RegisterClass::general) & ~(named | bit(0))) == 0;
  const bool reuses =
      is_last && (reusable & linkage & f.address & ~(f.busy() | named) & bit(memory.base)) != 0;
  const Reg sum = reuses ? memory.base : scratch();
  forget(bit(sum));
  assembler_.rx(Opcode::la, sum, memory);
  return {sum, 0};
}

Reg Machine::address_register(ValueId id) {
  const Value value = values_[id];
  Reg reg = value.reg != no_register ? value.reg : find_variable(value.location(), value.kind);
  if (reg != no_register) locked |= bit(reg);
  if (reg != no_register && reg != 0) return reg;
  const Reg source = std::exchange(reg, scratch());
  if (source == 0) {
    assembler_.rr(Opcode::lr, reg, 0);
  } else {
    const LockScope scope(*this);
    load_word(reg, value.kind, reach(value.location()));
    note_copy(reg, value.location(), value.kind);
  }
  return reg;
}

void Machine::load_constant(Reg reg, Datum datum) {
  if (datum.bits == 0) return assembler_.rr(reg < first_float ? Opcode::sr : Opcode::sdr, reg, reg);
  if (datum.kind == Kind::dwf) return assembler_.rx(Opcode::ld, reg, assembler_.literal(datum.bits, 8));
  if (datum.kind == Kind::fwf) return assembler_.rx(Opcode::le, reg, assembler_.literal(datum.bits));
  if (datum.bits < page_size) return assembler_.rx(Opcode::la, reg, {0, low_word(datum.bits)});
  assembler_.rx(Opcode::l, reg, assembler_.literal(datum.bits));
}

void Machine::load_word(Reg reg, Kind kind, Memory memory) {
  if (kind == Kind::byte && reg != memory.base && reg != memory.index) {
    assembler_.rr(Opcode::sr, reg, reg);
    return assembler_.rx(Opcode::ic, reg, memory);
  }
  const std::uint32_t size = size_of({kind});
  assembler_.rx(size == 1 ? Opcode::ic : size == 2 ? Opcode::lh : Opcode::l, reg, memory);
  if (kind == Kind::byte3 && reg != 0) return assembler_.rx(Opcode::la, reg, {reg, 0});
  if (is_short_bits(kind) && kind != Kind::byte4)
    assembler_.rx(Opcode::n, reg, assembler_.literal(narrow(~0U, kind)));
}

void Machine::store(Reg reg, Kind kind, Memory memory, bool keep_first_byte) {
  if (is_float(kind)) return assembler_.rx(kind == Kind::fwf ? Opcode::ste : Opcode::std, reg, memory);
  const std::uint32_t size = size_of({kind});
  if (size != 4) return assembler_.rx(size == 1 ? Opcode::stc : Opcode::sth, reg, memory);
  if (kind != Kind::byte3 && (kind != Kind::pointer || !keep_first_byte))
    return assembler_.rx(Opcode::st, reg, memory);
  const Reg first_byte = scratch();
  assembler_.rx(Opcode::ic, first_byte, memory);
  assembler_.rx(Opcode::st, reg, memory);
  assembler_.rx(Opcode::stc, first_byte, memory);
}

// ---- DYNAMIC areas that are reached through storage ----

const DynamicBase* Machine::newest_base(Area area) {
  std::vector<DynamicBase>& bases = context_->bases[number(area)];
  while (!bases.empty()) {
    const DynamicBase& base = bases.back();
    if (base.origin_generation == areas_[area].generation &&
        base.holder_generation == areas_[base.holder.area].generation) {
      return &base;
    }
    release(base.temporary);
    bases.pop_back();
  }
  return nullptr;
}

void Machine::add_base(Location origin, Location holder, ValueId temporary, Descriptor handle) {
  note_store_anywhere();
  context_->bases[number(origin.area)].push_back(
      {origin, holder, temporary, handle, areas_[origin.area].generation, areas_[holder.area].generation,
       register_addressing(origin.area) != no_register});
}

bool Machine::remove_base(Area area, Descriptor handle) {
  std::vector<DynamicBase>& bases = context_->bases[number(area)];
  const auto base =
      std::find_if(bases.rbegin(), bases.rend(), [=](const DynamicBase& b) { return b.handle == handle; });
  if (base == bases.rend()) return false;
  release(base->temporary);
  bases.erase(std::next(base).base());
  note_store_anywhere();
  return true;
}

void Machine::remove_bases(Area area) {
  for (const DynamicBase& base : context_->bases[number(area)]) release(base.temporary);
  context_->bases[number(area)].clear();
}

}  // namespace cil::cgs
