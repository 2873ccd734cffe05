// What labels, calls and procedure entries do to the Machine's registers, and conditions that await a use.
#include "cgs/internal/machine.h"

namespace cil::cgs {

// ---- Work that was put off ----

ValueId Machine::new_condition(Condition condition) {
  has_condition_ = true;
  condition_ = condition;
  return condition_value_ = new_value(Kind::byte, no_register);
}

Condition Machine::take_condition() {
  has_condition_ = false;
  release(condition_value_);
  return condition_;
}

void Machine::write_back() {
  RegisterFile& f = file();
  while (f.dirty != 0) {
    const LockScope scope(*this);
    const Reg reg = lowest(f.dirty);
    f.dirty &= ~bit(reg);
    locked |= bit(reg);
    const Location at = Location::from_word(f[reg].key);
    store(reg, f[reg].kind, reach(at), false);
    const RegMask newer = f.variable & (f.dirty | bit(reg));
    f.variable &= ~newer;
    note_store(at, size_of({f[reg].kind}));
    f.variable |= newer;
  }
}

void Machine::settle_condition() {
  if (!has_condition_) return;
  has_condition_ = false;
  const LockScope scope(*this);
  const ValueId id = std::exchange(condition_value_, ValueId::none);
  const Condition condition = condition_;
  const auto define = [this](Label label) {
    if (label != Label::none) assembler_.define(label);
  };
  if (condition.is_compound()) after_join();
  if (id == ValueId::none) {
    define(condition.if_true);
    return define(condition.if_false);
  }
  const Reg reg = allocate(RegisterClass::general);
  if (condition.is_compound()) {
    const Label if_false = condition.if_false != Label::none ? condition.if_false : assembler_.new_label();
    const Label done = assembler_.new_label();
    assembler_.branch(!condition.mask, if_false);
    define(condition.if_true);
    assembler_.rx(Opcode::la, reg, {0, 0xFF});
    assembler_.branch(Mask::always, done);
    define(if_false);
    assembler_.rr(Opcode::sr, reg, reg);
    define(done);
  } else {
    assembler_.rx(Opcode::la, reg, {0, 0xFF});
    assembler_.skip(condition.mask, 2);
    assembler_.rr(Opcode::sr, reg, reg);
  }
  values_[id].reg = reg;
  values_[id].clean = true;
  file()[reg].value = id;
  file().live |= bit(reg);
  descriptors_.note_move(id);
}

// ---- Labels ----

void Machine::after_join() {
  RegisterFile& f = file();
  for_each_register(f.live & ~f.save, [this](Reg reg) {
    if (has_expired(reg)) lose(reg);
  });
  const RegMask loaded = f.loaded;
  forget(~(f.fast | f.save | f.placed | f.dirty));
  // What the compiler placed on one path need not equal the same variable on another.
  f.variable &= ~(f.placed & ~f.dirty);
  f.loaded = loaded;
}

// A label that only the branch round a procedure reaches takes up the routine that branched.
void Machine::resume(Label label) {
  const auto found = suspended_.find(assembler_.first_brancher(label));
  if (found == suspended_.end() || found->second.area != assembler_.area()) return;
  const Procedure& ended = context_->procedure;
  if (ended.frame != Area{} && ended.frame != found->second.procedure.frame)
    areas_.offer_for_reuse(ended.frame);
  context_->procedure = found->second.procedure;
  context_->file = found->second.file;
  context_->temporaries.reset();
  context_->routine = RoutineId::none;
  suspended_.erase(found);
}

void Machine::place_label(Label label, LabelForm form) {
  RegisterFile& f = file();
  if (f.live != 0) {
    RegMask kept = f.save & ~not_restored;
    if (form == LabelForm::keeping_registers) {
      for_each_register(f.live, [&](Reg reg) { kept |= values_[f[reg].value].expires ? bit(reg) : 0; });
    }
    spill_all(f.live & ~kept);
  }
  if (!suspended_.empty() && !assembler_.is_reachable()) resume(label);
  const Location at = assembler_.define(label);
  if (form != LabelForm::join) context_->temporaries.open_loop(at.offset, form == LabelForm::loop);
  if (form == LabelForm::keeping_registers) return;
  if (f.save != 0) drop_copies(f.save & ~f.dirty & ~f.live & (form == LabelForm::loop ? ~0U : not_restored));
  after_join();
}

void Machine::close_loop(Location head) {
  Context* context = contexts_[number(head.area)].get();
  if (context != nullptr && context->temporaries.has_loops()) context->temporaries.close_loop(head.offset);
}

// ---- Calls ----

void Machine::take_linkage_registers() {
  assembler_.require_base();
  if ((file().fast & linkage) != 0) misuse("a call needs registers 14 and 15, but one of them is &FAST");
  for_each_register(file().live & linkage, [this](Reg reg) { move_away(reg); });
  make_empty(linkage);
  locked |= linkage;
}

void Machine::before_call() {
  const RegisterFile& f = file();
  assembler_.require_base();
  for_each_register(f.live & not_restored, [this](Reg reg) {
    if (reg >= first_float && !has_expired(reg)) return spill(file()[reg].value);
    move_away(reg);
  });
  take_linkage_registers();
  locked &= ~bit(link_register);  // until the call itself it can serve as a base
}

void Machine::after_call() {
  make_empty(not_restored & ~file().fast);
  note_store_anywhere();
}

// ---- Procedures ----

Location Machine::begin_procedure() {
  before_branch();
  after_join();
  const Procedure& previous = context_->procedure;
  if (previous.last_return != assembler_.offset() || assembler_.is_reachable()) {
    if (assembler_.offset() != 0) suspended_[assembler_.routine()] = {assembler_.area(), previous, file()};
  } else if (previous.frame != Area{}) {
    areas_.offer_for_reuse(previous.frame);
  }
  const Location entry = assembler_.begin_routine();
  context_->file = {};
  context_->file.fast = bit(frame_base);
  context_->procedure = {.is_entered = true};
  context_->temporaries.reset();
  context_->routine = assembler_.routine();
  note_page_base_use();
  return entry;
}

void Machine::set_register_base(Reg reg, Location origin) {
  RegisterFile& f = file();
  note_store_anywhere();
  remove_bases(origin.area);
  if (reg == frame_base) {
    context_->procedure.frame = origin.area;
    areas_[origin.area].is_frame = true;
    areas_[origin.area].procedure_returned = false;
  }
  f[reg].key = origin.word();
  f[reg].kind = Kind::pointer;
  f.fast |= bit(reg);
  f.address |= bit(reg);
}

}  // namespace cil::cgs
