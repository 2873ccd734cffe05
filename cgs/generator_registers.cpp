// The compiler's own handling of registers and their descriptions (14.4).
#include <algorithm>

#include "cgs/internal/parts.h"

namespace cil::cgs {
namespace {

constexpr RegMask all_registers = bit(register_count) - 1;
constexpr RegMask RegisterFile::*masks[] = {
    &RegisterFile::fast,    &RegisterFile::save, &RegisterFile::placed,   &RegisterFile::variable,
    &RegisterFile::address, &RegisterFile::used, &RegisterFile::attached, &RegisterFile::shown};

// The registers that two sets describe alike.
RegMask agreement(const RegisterFile& a, const RegisterFile& b) {
  const RegMask known = a.variable | a.address;
  RegMask same = all_registers & ~((a.fast ^ b.fast) | (a.save ^ b.save) | (a.variable ^ b.variable) |
                                   (a.address ^ b.address));
  same &= known | a.fast | a.save | (a.loaded & b.loaded);
  for_each_register(same & (known | ~(a.fast | a.save)), [&](Reg reg) {
    if (a[reg].key != b[reg].key || a[reg].kind != b[reg].kind) same &= ~bit(reg);
  });
  for_each_register(a.live & b.live, [&](Reg reg) { same |= a[reg].value == b[reg].value ? bit(reg) : 0; });
  return same;
}

}  // namespace

Status Generator::status(Register reg) {
  parts_->start();
  parts_->brackets.catch_up_without_storing();
  return parts_->machine.status(checked_register(reg));
}

void Generator::dump(Register reg) {
  parts_->catch_up();
  if (status(reg) == Status::fast)
    misuse("{} is &FAST, and cannot be dumped", name_of(checked_register(reg)));
  Machine& machine = parts_->machine;
  const Reg dumped = checked_register(reg);
  machine.locked |= bit(dumped);
  machine.dump(dumped);
  machine.note_page_base_use();
}

Descriptor Generator::Parts::empty(Reg reg) {
  RegisterFile& file = machine.file();
  if (reg == entry_register) assembler.require_base();
  if (reg == data_base || (reg == assembler.procedure_base && !assembler.is_entry_base())) {
    misuse("register {} is a base register of this code, and cannot be emptied", reg);
  }
  Descriptor contents = (file.shown & bit(reg)) != 0 ? file[reg].shown : Descriptor::none;
  if ((file.live & bit(reg)) != 0) {
    const ValueId id = file[reg].value;
    const bool is_borrowed = (file.fast & bit(reg)) != 0 || values[id].uses > 1 ||
                             !descriptors.is_owned(id) || !descriptors.read(values[id].owner).is_plain();
    machine.locked |= bit(reg);
    if (is_borrowed) {
      machine.move_away(reg);
    } else {
      contents = values[id].owner;
      machine.lose(reg);
      Description undefined = descriptors.read(contents);
      undefined.root = Root::none;
      replace(contents, undefined);
    }
  }
  if ((file.fast & file.address & bit(reg)) != 0) machine.note_store_anywhere();
  machine.make_empty(bit(reg));
  machine.note_page_base_use();
  return contents;
}

Descriptor Generator::empty(Register reg) {
  Parts& p = *parts_;
  p.start();
  p.brackets.catch_up_without_storing();
  const Descriptor contents = p.empty(checked_register(reg));
  if (contents == Descriptor::none || p.descriptors.is_released(contents)) return Descriptor::none;
  p.brackets.consume(contents);
  return p.descriptors.is_released(contents) ? Descriptor::none : contents;
}

void Generator::Parts::describe_register(Reg reg, Status status, Descriptor contents) {
  RegisterFile& file = machine.file();
  const RegMask is = bit(reg);
  Description description = descriptors.read(contents);
  if (reg == assembler.procedure_base || reg == data_base) {
    if (status != Status::fast || (description.root != Root::constant && !is_code(description.kind) &&
                                   description.kind != Kind::pointer)) {
      misuse("register {} is a base register of this code; &BASEREGS names others", reg);
    }
    return reg == data_base ? void() : assembler.assume_base();
  }
  if (reg == assembler.page_base && assembler.is_past_first_page())
    misuse("register {} is a base register of this code; &BASEREGS names others", reg);
  if (reg == frame_base) machine.context().procedure.saves_by_hand = true;
  if (is_code(description.kind)) description = {{.kind = Kind::pointer, .root = Root::label}};
  if (!is_scalar(description.kind) || is_float(description.kind) != (reg >= first_float)) {
    misuse("{} cannot hold a {}", name_of(reg), name_of(description.kind));
  }

  const bool is_variable = description.root == Root::location && description.is_plain();
  const bool is_current = is_variable && (file.variable & ~file.dirty & ~file.fast & is) != 0 &&
                          file[reg].key == description.basic;
  const bool needs_home =
      description.is_plain() && (description.root == Root::none || description.root >= Root::reg);
  if (needs_home) {
    description.root = Root::none;
    replace(contents, description);
  }
  empty(reg);
  file[reg].kind = description.kind;
  file.loaded |= is;
  (status == Status::fast    ? file.fast
   : status == Status::save  ? file.save
   : status == Status::fresh ? file.placed
                             : file.used) |= is;

  if (needs_home && status != Status::fast) {
    const ValueId id = machine.new_value(description.kind, reg);
    values[id].used = status == Status::used;
    values[id].expires = true;
    file.placed &= ~is;
    file.loaded &= ~is;
    description.root = Root::value;
    description.basic = number(id);
    return descriptors.write(contents, description);
  }
  if (needs_home) {
    description.root = Root::reg;
    description.basic = reg;
    descriptors.write(contents, description);
  } else if (is_variable) {
    if (const Reg home = machine.find_resident(description.location(), description.kind); home != no_register)
      empty(home);
    if (!is_current) machine.note_store(description.location(), size_of(description.type()));
    machine.forget(machine.copies_of(description.location()));
    file[reg].key = description.basic;
    file.variable |= is;
    file.aliased |= machine.is_distinct(description.location().area) ? 0 : is;
    if (!is_current && (status == Status::save || status == Status::fresh)) file.dirty |= is;
  } else if (const Location address = Location::from_word(low_word(description.bits));
             description.root == Root::constant && description.kind == Kind::pointer &&
             address.area != Area{}) {
    if (status == Status::fast && areas.is_dynamic(address.area)) machine.set_register_base(reg, address);
    file[reg].key = address.word();
    file.address |= is;
  }
  file.attached |= is;
  if (needs_home || is_variable || description.root == Root::constant) machine.show(reg, contents);
}

void Generator::Parts::change_status(Reg reg, Status status) {
  RegisterFile& file = machine.file();
  const RegMask is = bit(reg);
  const Status previous = machine.status(reg);
  if (reg == assembler.procedure_base && status == Status::fast) return assembler.assume_base();
  if (previous == Status::empty && (file.loaded & is) == 0) {
    misuse("{} is &EMPTY, so its status cannot change unless a DESCRIPTOR is given", name_of(reg));
  }
  if (previous == status) return;
  if (reg == entry_register) assembler.require_base();
  if (reg == data_base || reg == assembler.procedure_base)
    misuse("register {} is a base register of this code", reg);

  // A value without an address is either one that CGS may move, or else the &FAST register itself.
  const ValueId id = (file.live & is) != 0 ? file[reg].value : ValueId::none;
  if (status == Status::fast && id != ValueId::none && values[id].uses == 1 && descriptors.is_owned(id) &&
      descriptors.read(values[id].owner).is_plain()) {
    return describe_register(reg, status, values[id].owner);
  }
  if (previous == Status::fast && (file.shown & is) != 0 && (file.variable & is) == 0 &&
      (file.address & is) == 0 && !descriptors.is_released(file[reg].shown)) {
    return describe_register(reg, status, file[reg].shown);
  }

  if (previous == Status::fast && (file.variable & is) != 0) file.dirty |= is;
  if (status == Status::fast) file.dirty &= ~is;
  if (status == Status::fast && (file.attached & is) == 0) machine.drop_copies(is);
  if (status == Status::fast && (file.address & is) != 0) machine.note_store_anywhere();
  for (RegMask* mask : {&file.fast, &file.save, &file.placed}) *mask &= ~is;
  if (id != ValueId::none && status != Status::fast && status != Status::save) {
    values[id].used = status == Status::used;
    values[id].expires = values[id].expires || status == Status::used;
    return;
  }
  (status == Status::fast    ? file.fast
   : status == Status::save  ? file.save
   : status == Status::fresh ? file.placed
                             : file.used) |= is;
}

void Generator::set_status(Register reg, Status status, Descriptor contents) {
  Parts& p = *parts_;
  if (status == Status::empty) return void(empty(reg));
  p.start();
  p.brackets.catch_up_without_storing();
  if (contents == Descriptor::none) {
    p.change_status(checked_register(reg), status);
  } else {
    p.describe_register(checked_register(reg), status, contents);
  }
  p.machine.note_page_base_use();
}

// ---- Saved descriptions (14.4.8) ----

SavedSet& Generator::Parts::saved(RegisterSet set) {
  const std::uint32_t index = descriptors.set_index(set);
  if (index >= saved_sets.size()) misuse("this set of register descriptions has been overwritten");
  return saved_sets[index];
}

// A saved value is remembered by its ticket. Variables that &DYNADD may move meanwhile are not remembered.
SavedSet Generator::Parts::snapshot() {
  catch_up();
  SavedSet set{machine.file(), {}};
  RegisterFile& file = set.file;
  for_each_register(file.shown, [&](Reg reg) { descriptors.mention(file[reg].shown, set.mentions); });
  for_each_register(file.live, [&](Reg reg) {
    if (descriptors.is_owned(file[reg].value))
      descriptors.mention(values[file[reg].value].owner, set.mentions);
    if (values[file[reg].value].expires && !values[file[reg].value].used && (file.save & bit(reg)) == 0)
      file.placed |= bit(reg);
    file[reg].value = ValueId{values.ticket(file[reg].value)};
  });
  for_each_register(file.variable & ~file.fast, [&](Reg reg) {
    if (!machine.is_distinct(Location::from_word(file[reg].key).area)) file.variable &= ~bit(reg);
  });
  return set;
}

// A live value stays in its register only if the saved descriptions have it there too.
void Generator::Parts::restore(RegisterFile file) {
  RegisterFile& current = machine.file();
  RegMask staying = 0;
  for_each_register(current.live & file.live, [&](Reg reg) {
    if (values.from_ticket(number(file[reg].value)) == current[reg].value) staying |= bit(reg);
  });
  for_each_register(current.live & ~staying, [&](Reg reg) { machine.dump(reg); });
  for_each_register(current.shown, [&](Reg reg) {
    if ((file.shown & bit(reg)) == 0 || file[reg].shown != current[reg].shown) machine.forget(bit(reg));
  });
  for_each_register(all_registers, [&](Reg reg) {
    file[reg].value = (staying & bit(reg)) != 0 ? current[reg].value : ValueId::none;
  });
  file.shown &= current.shown;
  file.used |= file.live & ~staying;
  file.placed &= ~staying;
  file.live = staying;
  current = file;
  machine.note_page_base_use();
}

RegisterSet Generator::save_registers() {
  Parts& p = *parts_;
  if (p.unused_sets.empty()) {
    p.unused_sets.push_back(low_word(p.saved_sets.size()));
    p.saved_sets.emplace_back();
  }
  const std::uint32_t index = p.unused_sets.back();
  p.unused_sets.pop_back();
  p.saved_sets[index] = p.snapshot();
  return p.descriptors.create_set(index);
}

void Generator::use_registers(RegisterSet set) {
  parts_->catch_up();
  parts_->restore(parts_->saved(set).file);
}

void Generator::join_registers(RegisterSet set, RegisterSet into) {
  if (set == into) misuse("a set of register descriptions cannot be joined to itself");
  const RegisterFile& other = parts_->saved(set).file;
  RegisterFile& joined = parts_->saved(into).file;
  const RegMask same = agreement(joined, other);
  for (RegMask RegisterFile::*mask : masks) joined.*mask &= same;
  joined.used |= joined.placed & ~other.placed;
  joined.placed &= other.placed;
  joined.live &= same & other.live;
  release(set);
}

void Generator::join_registers(RegisterSet set) {
  const RegisterSet current = save_registers();
  join_registers(set, current);
  use_registers(current);
  release(current);
}

void Generator::exchange_registers(RegisterSet set) {
  SavedSet& held = parts_->saved(set);
  const SavedSet taken = std::exchange(held, parts_->snapshot());
  parts_->descriptors.withdraw(taken.mentions);
  parts_->restore(taken.file);
}

void Generator::release(RegisterSet set) {
  parts_->descriptors.withdraw(parts_->saved(set).mentions);
  parts_->unused_sets.push_back(parts_->descriptors.set_index(set));
  parts_->descriptors.free_set(set);
}

std::vector<std::string> Generator::register_descriptions() const {
  constexpr const char* status_names[] = {"EMPTY", "USED", "SAVE", "NEW", "FAST"};
  Parts& p = *parts_;
  const RegisterFile& file = p.machine.file();
  std::vector<std::string> lines;
  for (Reg reg = 0; p.is_started && reg < register_count; ++reg) {
    const Status status = p.machine.status(reg);
    if (status == Status::empty) continue;
    const Location at = Location::from_word(file[reg].key);
    std::string contents;
    if (reg == data_base) {
      contents = " address of DATAAREA 2";
    } else if (reg == p.assembler.procedure_base ||
               (reg == p.assembler.page_base && p.assembler.is_past_first_page())) {
      contents = " base of the code";
    } else if (reg == frame_base) {
      contents = " save area";
    } else if ((file.variable & bit(reg)) != 0) {
      contents = fmt::format(" {} at ({},{})", name_of(file[reg].kind), number(at.area), at.offset);
    } else if ((file.address & bit(reg)) != 0) {
      contents = fmt::format(" address ({},{})", number(at.area), at.offset);
    } else if ((file.live & bit(reg)) != 0) {
      contents = fmt::format(" {} value", name_of(p.values[file[reg].value].kind));
    }
    lines.push_back(fmt::format("{} {}{}", name_of(reg), status_names[number(status)], contents));
  }
  return lines;
}

}  // namespace cil::cgs
