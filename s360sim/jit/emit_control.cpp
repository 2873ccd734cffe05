// A region's frame (guards, budget, ways out), the condition code, branches, and calls to the interpreter.
#include <stdexcept>

#include "s360sim/cpu/interpreter.h"
#include "s360sim/jit/emitter.h"

namespace s360::sim::jit {

using namespace asmjit::x86;

namespace {

// The outcomes that a branch mask selects, as three bits: equal, low and high.
unsigned selected_outcomes(unsigned mask, Flags flags) {
  if (flags == Flags::signed_order || flags == Flags::unsigned_order) return mask >> 1;
  const bool on_nonzero = (mask & (flags == Flags::bit ? 1 : 4)) != 0;
  return (mask >> 1 & 4) | (on_nonzero ? 3 : 0);
}

// For outcomes other than none and all.
CondCode host_condition(unsigned outcomes, Flags flags) {
  using enum CondCode;
  constexpr CondCode if_signed[] = {kG, kL, kNE, kE, kGE, kLE};
  constexpr CondCode if_unsigned[] = {kA, kB, kNE, kE, kAE, kBE};
  return (flags == Flags::signed_order ? if_signed : if_unsigned)[outcomes - 1];
}

}  // namespace

void Emitter::emit_region() {
  labels_.resize(region_.nodes.size());
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    if (region_.nodes[i].labelled) labels_[i] = host_.newLabel();
  }
  emit_guards();
  if (region_.entry != 0) host_.jmp(labels_[region_.entry]);
  for (const Node& node : region_.nodes) {
    node_ = &node;
    emit_node();
  }
  for (const PendingDetour& pending : detours_) {
    node_ = pending.node;
    absent_ = pending.absent;
    host_.bind(pending.label);
    if (!pending.resume.isValid()) bring_back(absent_);
    emit_detour(pending);
    if (pending.resume.isValid()) host_.jmp(pending.resume);
  }
}

void Emitter::emit_guards() {
  for (std::uint8_t number = 0; number < 16; ++number) {
    if (!contains(region_.guards, number)) continue;
    add_terms({number, no_register, storage_size - region_.predictions[number]}, ecx);
    host_.test(ecx, address_mask);
    host_.jnz(shared_.misprediction);
  }
}

void Emitter::emit_node() {
  const Node& node = *node_;
  const auto index = static_cast<std::size_t>(node_ - region_.nodes.data());
  if (node.labelled) {
    host_.bind(labels_[index]);
    saved_ = 0;
    // A run is paid for in advance, and whatever leaves it early gets the rest back.
    if (keeps_budget_) {
      host_.sub(host_.budget(), node.rest_of_run);
      host_.js(detour(Detour::out_of_budget));
    }
  }
  if (node.effects.method == Method::step || node.effects.branches) bring_back(absent_);
  switch (node.effects.method) {
    case Method::step: return give_up(Detour::decline);
    case Method::routine: call_routine(); break;
    case Method::native: emit_native(); break;
  }
  if (node.rest_of_run == 1) bring_back(absent_);
  if (!node.effects.falls_through || node.next == index + 1) return;
  if (node.next) {
    host_.jmp(labels_[*node.next]);
  } else {
    store_code(node.recipe_after);
    leave_for(node.end());
  }
}

void Emitter::emit_native() {
  bring_back(node_->effects.named);
  if (info(node_->opcode()).r1 == RegisterUse::floating) {
    emit_floating_point();
  } else if (!emit_fixed_point() && !emit_storage() && !emit_branch() && !emit_decimal()) {
    throw std::logic_error("an instruction has no native translation");
  }
  if (node_->stored_flags != Flags::none) store_code(node_->stored_flags);
  saved_ &= static_cast<RegisterSet>(~node_->effects.written);
}

asmjit::Label Emitter::detour(Detour kind) {
  if (kind == Detour::decline && !node_->may_decline())
    throw std::logic_error("an unplanned way out of a region");
  if (detours_.empty() || detours_.back().node != node_ || detours_.back().kind != kind ||
      detours_.back().absent != absent_) {
    detours_.push_back({host_.newLabel(), node_, kind, absent_});
  }
  return detours_.back().label;
}

// Leaves the region before the instruction.
void Emitter::give_up(Detour kind) {
  refund(node_->rest_of_run);
  store_code(node_->recipe_before);
  host_.mov(eax, node_->address);
  host_.jmp(kind == Detour::decline ? shared_.needs_step : shared_.out_of_budget);
}

void Emitter::emit_detour(const PendingDetour& pending) {
  const Detour kind = pending.kind;
  const Node& node = *node_;
  switch (kind) {
    case Detour::branch: return take_branch();
    case Detour::unusual_float: return call_float_function();
    case Detour::decline:
    case Detour::out_of_budget: return give_up(kind);
    case Detour::store_among_code: return test_marks(pending.field, pending.length, pending.declined);
    case Detour::routine_failed: host_.mov(edx, eax); [[fallthrough]];
    case Detour::overflow:
      refund(node.rest_of_run - 1);
      host_.mov(ecx, node.address);
      host_.mov(eax, node.end());
      host_.jmp(kind == Detour::overflow ? shared_.overflow : shared_.with_status);
      return;
  }
}

void Emitter::refund(unsigned instructions) {
  if (keeps_budget_ && instructions != 0) host_.add(host_.budget(), instructions);
}

void Emitter::leave_for(Address address) {
  host_.mov(eax, address);
  if (address % 2 != 0) {
    host_.jmp(shared_.untranslated);
  } else if (const std::uint32_t entry = machine_.entries[address / 2]; entry != 0) {
    host_.jmp(reinterpret_cast<std::uintptr_t>(machine_.host_code + entry));
  } else {
    host_.jump_through_entries();
  }
}

void Emitter::follow(Recipe recipe) {
  apply(Inst::kIdCmp, general(recipe.left),
        recipe.right == no_register ? asmjit::Imm(0) : general(recipe.right));
}

// Keeps the flags and eax.
void Emitter::store_code(Flags flags) {
  host_.setne(cl);
  if (flags == Flags::signed_order || flags == Flags::unsigned_order) {
    host_.set(flags == Flags::signed_order ? CondCode::kG : CondCode::kA, dl);
    host_.lea(ecx, ptr(rcx, rdx));
  } else if (flags == Flags::bit) {
    host_.lea(ecx, ptr(rcx, rcx, 1));
  }
  host_.mov(host_.condition_code(), cl);
}

// With no recipe it has been stored already.
void Emitter::store_code(Recipe recipe) {
  if (!recipe) return;
  follow(recipe);
  store_code(recipe.flags);
}

// Seats are reloaded only when wanted, so that calls in a row pay once.
void Emitter::bring_back(RegisterSet needed) {
  host_.restore(needed & absent_);
  absent_ &= static_cast<RegisterSet>(~needed);
}

void Emitter::before_call(RegisterSet needed) {
  needed |= host_.registers.lost_in_calls();
  host_.save(needed & static_cast<RegisterSet>(~saved_));
  saved_ |= needed;
}

void Emitter::call(std::uintptr_t function, RegisterSet changed) {
  host_.mov(rax, function);
  host_.call(rax);
  absent_ = absent_ | changed | host_.registers.lost_in_calls();
}

void Emitter::call_routine() {
  before_call(node_->effects.named);
  host_.mov(rdi, rbx);
  host_.mov(rsi, std::bit_cast<std::uint64_t>(fields()));
  call(reinterpret_cast<std::uintptr_t>(routine_for(node_->opcode())), node_->effects.written);
  host_.test(eax, eax);
  host_.jnz(detour(Detour::routine_failed));
}

bool Emitter::emit_branch() {
  switch (node_->opcode()) {
    case Opcode::bc:
    case Opcode::bcr:
      if (node_->effects.branches) branch_on_condition();
      return true;
    case Opcode::bct:
    case Opcode::bctr:
      prepare_target();
      host_.emit(Inst::kIdSub, r1(), 1);
      if (node_->effects.branches) branch_if(CondCode::kNE);
      return true;
    case Opcode::bal:
    case Opcode::balr: link(); return true;
    case Opcode::bxh: branch_on_index(CondCode::kG); return true;
    case Opcode::bxle: branch_on_index(CondCode::kLE); return true;
    default: return false;
  }
}

// Puts a target that is not a constant in eax, before any register changes. Keeps the flags.
void Emitter::prepare_target() {
  if (node_->effects.branches && !node_->operand.constant()) add_terms(node_->operand, eax);
}

void Emitter::take_branch() {
  refund(node_->rest_of_run - 1);
  if (node_->target) {
    host_.jmp(labels_[*node_->target]);
    return;
  }
  if (!node_->effects.links) store_code(node_->recipe_after);
  if (node_->operand.constant()) return leave_for(node_->operand.offset);
  host_.and_(eax, address_mask);
  host_.test(al, 1);
  host_.jnz(shared_.untranslated);
  host_.jump_through_entries();
}

void Emitter::branch_if(CondCode condition) {
  const bool direct = node_->target && (!keeps_budget_ || node_->rest_of_run == 1);
  host_.j(condition, direct ? labels_[*node_->target] : detour(Detour::branch));
}

void Emitter::branch_on_condition() {
  const unsigned mask = fields().r1;
  prepare_target();
  if (!node_->effects.falls_through) return take_branch();
  Flags flags = node_->flags_before;
  if (flags == Flags::none && node_->recipe_before) {
    follow(node_->recipe_before);
    flags = node_->recipe_before.flags;
  }
  if (flags == Flags::none) {
    host_.movzx(ecx, host_.condition_code());
    host_.mov(edx, mask);
    host_.shl(edx, cl);
    host_.test(dl, 8);
    return branch_if(CondCode::kNE);
  }
  const unsigned outcomes = selected_outcomes(mask, flags);
  if (outcomes == 7) return take_branch();
  if (outcomes != 0) branch_if(host_condition(outcomes, flags));
}

void Emitter::branch_on_index(CondCode condition) {
  prepare_target();
  const unsigned limit_number = fields().r2 | 1U;
  Operand limit = general(limit_number);
  if (limit_number == fields().r1) {
    move(ecx, limit);
    limit = ecx;
  }
  apply(Inst::kIdAdd, r1(), general(fields().r2));
  apply(Inst::kIdCmp, r1(), limit);
  branch_if(condition);
}

void Emitter::link() {
  prepare_target();
  host_.movzx(ecx, host_.condition_code());
  host_.movzx(edx, host_.program_mask());
  host_.shl(ecx, 28);
  host_.shl(edx, 24);
  const Gp result = result_register(fields().r1);
  host_.lea(result, ptr(rcx, rdx, 0, static_cast<std::int32_t>(node_->length() << 29 | node_->end())));
  move(r1(), result);
  if (node_->effects.branches) take_branch();
}

}  // namespace s360::sim::jit
