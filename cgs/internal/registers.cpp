// The Machine's registers: allocating and dumping them, and keeping their descriptions true.
#include <limits>

#include "cgs/internal/machine.h"

namespace cil::cgs {
namespace {

constexpr RegMask general_registers = 0xFFFF, float_registers = 0xF0000;

}  // namespace

Machine::Machine(Areas& areas, Assembler& assembler, Values& values, Descriptors& descriptors)
    : areas_(areas), assembler_(assembler), values_(values), descriptors_(descriptors) {
  use_area(Area::main_code);
  context_->procedure.is_main = true;
  choose_base_registers(assembler.procedure_base, assembler.page_base);
}

void Machine::use_area(Area area) {
  assembler_.use_area(area);
  std::unique_ptr<Context>& context = contexts_[number(area)];
  if (!context) {
    context = std::make_unique<Context>();
    context->routine = assembler_.routine();
  }
  context_ = context.get();
  note_page_base_use();
}

void Machine::choose_base_registers(Reg procedure_base, Reg page_base) {
  assembler_.procedure_base = procedure_base;
  assembler_.page_base = page_base;
  general_pool_ = general_registers & ~(not_restored | reserved() | bit(page_base));
}

// ---- Values ----

Area Machine::temporary_area() {
  if (context_->procedure.frame != Area{}) return context_->procedure.frame;
  const Area area = areas_.current_data;
  const bool is_reachable =
      !areas_.is_dynamic(area) || register_addressing(area) != no_register || newest_base(area) != nullptr;
  return is_reachable ? area : Area::main_data;
}

Slot Machine::take_slot(std::uint32_t size) {
  return context_->temporaries.take(areas_, temporary_area(), size, assembler_.offset());
}

ValueId Machine::new_temporary(Kind kind, std::uint32_t size) {
  const ValueId id = new_value(kind, no_register);
  values_[id].slot = take_slot(size);
  values_[id].routine = context_->routine;
  values_.note_stored(id);
  return id;
}

void Machine::destroy(ValueId id) {
  const Value& value = values_[id];
  Context& context = *contexts_[number(value.code_area)];
  if (value.reg != no_register) {
    RegisterFile& f = context.file;
    f[value.reg].value = ValueId::none;
    f.live &= ~bit(value.reg);
    f.used |= bit(value.reg);
  } else if (value.is_stored()) {
    if (value.routine == context.routine) context.temporaries.give_back(value.slot);
  } else if (id == condition_value_) {
    condition_value_ = ValueId::none;
  }
  values_.destroy(id);
}

void Machine::spill(ValueId id) {
  const LockScope scope(*this);
  const Reg reg = values_[id].reg;
  const bool is_floating = reg >= first_float;
  const Slot slot = take_slot(is_floating ? 8 : 4);
  is_spilling_ = true;
  assembler_.rx(is_floating ? Opcode::std : Opcode::st, reg, reach(slot.at));
  is_spilling_ = false;
  note_store(slot.at, slot.size);

  Value& value = values_[id];
  value.slot = slot;
  value.routine = context_->routine;
  value.reg = no_register;
  values_.note_stored(id);
  descriptors_.note_move(id);
  RegisterFile& f = file();
  f[reg].value = ValueId::none;
  f.live &= ~bit(reg);
  if (((f.variable | f.address) & bit(reg)) != 0) return;
  const bool stays = (f.save & bit(reg)) != 0;
  f.save &= ~bit(reg);
  note_copy(reg, value.location(), value.kind);
  if (stays) {
    f.save |= bit(reg);
    f.attached |= bit(reg);
  }
}

bool Machine::has_expired(Reg reg) {
  const Value& value = values_[file()[reg].value];
  return value.expires && value.used && value.uses == 1 && (file().save & bit(reg)) == 0 &&
         descriptors_.may_lose(file()[reg].value);
}

void Machine::spill_all(RegMask registers) {
  for_each_register(registers, [this](Reg reg) {
    if (!has_expired(reg)) spill(file()[reg].value);
  });
}

void Machine::lose(Reg reg) {
  RegisterFile& f = file();
  const ValueId id = std::exchange(f[reg].value, ValueId::none);
  f.live &= ~bit(reg);
  values_[id].reg = no_register;
  descriptors_.note_move(id);
}

void Machine::move_away(Reg reg) {
  RegisterFile& f = file();
  if ((f.live & bit(reg)) == 0) return;
  if (has_expired(reg)) return lose(reg);
  const RegMask spare =
      (reg < first_float ? general_pool_ : float_pool) & ~(f.busy() | f.loaded | locked | named);
  const ValueId id = f[reg].value;
  if (spare == 0) return spill(id);
  const Reg refuge = cheapest(spare);
  forget(bit(refuge));
  assembler_.rr(reg < first_float ? Opcode::lr : Opcode::ldr, refuge, reg);
  f[reg].value = ValueId::none;
  f[refuge].value = id;
  f.live ^= bit(reg) | bit(refuge);
  values_[id].reg = refuge;
  values_[id].start = 0;
  descriptors_.note_move(id);
}

// ---- Allocation ----

RegMask Machine::allocatable(RegisterClass register_class) {
  if (register_class == RegisterClass::floating) return float_registers & ~(file().fast | locked);
  const RegMask bases =
      reserved() | bit(assembler_.page_base) | (assembler_.is_entry_base() ? bit(entry_register) : 0);
  return general_registers & ~(bases | file().fast | locked);
}

// Registers outside the pools carry parameters and results that no description mentions, so they come late.
// &SAVE comes after &NEW, for a loop may count on finding the value there when it comes round.
std::uint64_t Machine::cost_of_taking(Reg reg) {
  const RegisterFile& f = file();
  const RegMask is = bit(reg);
  const bool in_pool = ((general_pool_ | float_pool) & is) != 0;
  unsigned rank = ((f.variable | f.address) & is) != 0 ? 2 : (f.used & is) != 0 ? 1 : 0;
  std::uint32_t order = (reg + register_count - last_taken_ - 1) % register_count;  // take turns
  if ((f.loaded & is) != 0) rank = 3;
  if ((f.live & is) != 0) {
    rank = has_expired(reg) ? 4 : 8;
    order = values_[f[reg].value].start;  // the oldest is needed last
  }
  if (!in_pool) rank += (linkage & is) != 0 ? 16 : 20;
  if (((f.save | f.placed) & is) != 0) rank += 32;
  if ((named & is) != 0) rank += 128;
  return std::uint64_t{rank} << 32 | order;
}

Reg Machine::cheapest(RegMask candidates) {
  Reg best = no_register;
  std::uint64_t least = std::numeric_limits<std::uint64_t>::max();
  for_each_register(candidates, [&](Reg reg) {
    if (const std::uint64_t cost = cost_of_taking(reg); cost < least) {
      least = cost;
      best = reg;
    }
  });
  return best;
}

Reg Machine::allocate_dearly(RegisterClass register_class, RegMask excluded) {
  const RegisterFile& f = file();
  const RegMask candidates = allocatable(register_class) & ~(excluded | named | (f.placed & not_restored));
  const Reg reg = cheapest(candidates);
  if (reg == no_register) {
    misuse("no {} register is free", register_class == RegisterClass::general ? "general" : "floating");
  }
  last_taken_ = reg;
  locked |= bit(reg);
  dump(reg);
  return reg;
}

Reg Machine::allocate_pair() {
  const RegisterFile& f = file();
  const auto pairs_in = [](RegMask registers) { return registers & registers >> 1 & 0x5555; };
  const RegMask spare = general_pool_ & ~(f.busy() | f.loaded | locked | named);
  if (const RegMask idle = pairs_in(spare & ~(f.variable | f.address)); pairs_in(spare) != 0) {
    const Reg even = lowest(idle != 0 ? idle : pairs_in(spare));
    locked |= 3 * bit(even);
    forget(3 * bit(even));
    return even;
  }
  const RegMask candidates = allocatable(RegisterClass::general) & ~(named | (file().placed & not_restored));
  Reg best = no_register;
  std::uint64_t least = std::numeric_limits<std::uint64_t>::max();
  for_each_register(pairs_in(candidates), [&](Reg even) {
    if (const std::uint64_t cost = cost_of_taking(even) + cost_of_taking(even + 1); cost < least) {
      least = cost;
      best = even;
    }
  });
  if (best == no_register) misuse("no even-odd pair of registers is free");
  locked |= 3 * bit(best);
  for (const Reg reg : {best, best + 1}) {
    move_away(reg);
    dump(reg);
  }
  return best;
}

Reg Machine::scratch() {
  const RegisterFile& f = file();
  const RegMask free = allocatable(RegisterClass::general) & ~(f.busy() | named | bit(0));
  const RegMask usual = free & (linkage | general_pool_) & ~f.loaded;
  // Dumping a value may itself need a base, so it is done while the last one is still free.
  const RegMask dumpable = f.live & general_pool_ & ~(f.fast | f.save | locked | named);
  if (!is_spilling_ && (usual & (usual - 1)) == 0 && dumpable != 0)
    return allocate_dearly(RegisterClass::general, ~dumpable);
  const RegMask idle = usual & ~(f.variable | f.address);
  Reg reg = no_register;
  if (idle != 0) {
    reg = lowest((idle & linkage) != 0 ? idle & linkage : idle);
  } else if ((usual & linkage) == linkage) {
    reg = last_scratch_ = last_scratch_ == link_register ? entry_register : link_register;
  } else if (usual != 0) {
    reg = lowest((usual & linkage) != 0 ? usual & linkage : usual);
  } else if (!is_spilling_) {
    return allocate_dearly(RegisterClass::general, bit(0));
  } else if (reg = cheapest(free); reg == no_register) {
    misuse("no register is free to address a temporary");
  }
  locked |= bit(reg);
  forget(bit(reg));
  return reg;
}

void Machine::dump(Reg reg) {
  RegisterFile& f = file();
  if ((f.dirty & bit(reg)) != 0) write_back();
  if ((f.live & bit(reg)) != 0) has_expired(reg) ? lose(reg) : spill(f[reg].value);
  make_empty(bit(reg));
}

// ---- Descriptions ----

void Machine::make_empty(RegMask registers) {
  forget(registers);
  RegisterFile& f = file();
  for (RegMask* mask : {&f.fast, &f.save, &f.placed, &f.dirty}) *mask &= ~registers;
}

void Machine::show(Reg reg, Descriptor descriptor) {
  hide(bit(reg));
  file()[reg].shown = descriptor;
  file().shown |= bit(reg);
  descriptors_.show(descriptor, reg);
}

void Machine::hide(RegMask registers) {
  RegisterFile& f = file();
  for_each_register(f.shown & registers, [&](Reg reg) { descriptors_.hide(f[reg].shown, reg, f[reg].key); });
  f.shown &= ~registers;
}

Reg Machine::find_resident(Location at, Kind kind) {
  const RegisterFile& f = file();
  const RegMask residents = f.attached & f.variable & (f.fast | f.save);
  for (RegMask rest = residents; rest != 0; rest &= rest - 1) {
    if (const Reg reg = lowest(rest); f[reg].key == at.word() && f[reg].kind == kind) return reg;
  }
  return no_register;
}

void Machine::note_copy(Reg reg, Location at, Kind kind) {
  RegisterFile& f = file();
  if (((f.fast | f.save | f.attached | f.shown | reserved() | bit(assembler_.page_base)) & bit(reg)) != 0)
    return;
  if (reg == entry_register && assembler_.is_entry_base()) return;
  f[reg].key = at.word();
  f[reg].kind = kind;
  f.variable |= bit(reg);
  f.aliased = is_distinct(at.area) ? f.aliased & ~bit(reg) : f.aliased | bit(reg);
  f.address &= ~bit(reg);
}

void Machine::drop_copies(RegMask registers) {
  RegisterFile& f = file();
  const RegMask loaded = f.loaded;
  forget(registers & ~f.fast);
  f.loaded = loaded;
}

RegMask Machine::copies_of(Location at) {
  RegMask copies = 0;
  for_each_register(file().variable, [&](Reg reg) { copies |= file()[reg].key == at.word() ? bit(reg) : 0; });
  return copies;
}

void Machine::note_store(Location at, std::uint32_t size) {
  const RegisterFile& f = file();
  const RegMask suspects = f.variable & (is_distinct(at.area) ? f.aliased : ~0U);
  const std::uint32_t start = at.word();
  RegMask stale = 0;
  for_each_register(f.variable, [&](Reg reg) {
    const std::uint32_t key = f[reg].key;
    if (key - start + 7 < size + 7 && key + size_of({f[reg].kind}) > start) stale |= bit(reg);
  });
  for_each_register(
      suspects, [&](Reg reg) { stale |= Location::from_word(f[reg].key).area != at.area ? bit(reg) : 0; });
  if (stale != 0) drop_copies(stale);
}

Status Machine::status(Reg reg) {
  const RegisterFile& f = file();
  const RegMask is = bit(reg);
  const bool has_code = context_->procedure.is_main || assembler_.offset() != 0 || f.fast != 0;
  if (has_code) {
    const Reg base = assembler_.is_entry_base() ? entry_register : assembler_.procedure_base;
    if (reg == base || reg == data_base || (reg == assembler_.page_base && assembler_.is_past_first_page())) {
      return Status::fast;
    }
  }
  if ((f.fast & is) != 0) return Status::fast;
  if ((f.save & is) != 0) return Status::save;
  if ((f.placed & is) != 0) return Status::fresh;
  if ((f.live & is) != 0) return values_[f[reg].value].used ? Status::used : Status::fresh;
  return ((f.variable | f.address | f.used) & is) != 0 ? Status::used : Status::empty;
}

}  // namespace cil::cgs
