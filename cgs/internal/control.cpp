// Relations, AND and OR, branches, CASE and FOR (8.2.6, 8.2.7, 14.6.3, 14.6.5).
#include <algorithm>

#include "cgs/internal/evaluator.h"

namespace cil::cgs {
// ---- Conditions ----

Mask Evaluator::compare_scalars(Mask mask, Item a, Item b, bool is_unsigned) {
  const bool a_is_held = find(a) != no_register;
  if (a.is_constant() || (!a_is_held && find(b) != no_register)) {
    std::swap(a, b);
    mask = mirrored(mask);
  }
  const Item stored = stored_form(a);
  if (b.is_constant() && b.bits <= 0xFF && stored.mode == Mode::place && stored.kind == Kind::byte &&
      (a.mode == Mode::place || a.offset == 0) && find(a) == no_register) {
    assembler_.si(Opcode::cli, field(stored), low_byte(b.bits));
    discard(a);
    return mask;
  }
  const Reg reg = use(a);
  const bool tests_equality = mask == Mask::equal || mask == Mask::not_equal;
  if (b.is_constant() && b.bits == 0 && tests_equality && assembler_.has_just_combined_bits(reg)) {
    // The condition code says already whether it is zero.
  } else if (b.is_constant() && b.bits == 0 && (!is_unsigned || tests_equality)) {
    assembler_.rr(a.kind == Kind::fwf   ? Opcode::lter
                  : a.kind == Kind::dwf ? Opcode::ltdr
                                        : Opcode::ltr,
                  reg, reg);
  } else if (is_float(a.kind)) {
    operate(a.kind == Kind::fwf ? Opcodes{Opcode::cer, Opcode::ce} : Opcodes{Opcode::cdr, Opcode::cd}, reg,
            b);
  } else {
    operate(is_unsigned ? Opcodes{Opcode::clr, Opcode::cl} : Opcodes{Opcode::cr, Opcode::c, Opcode::ch}, reg,
            b);
  }
  discard(a);
  return mask;
}

Item Evaluator::relation(Binary op, Item a, Item b) {
  const Mask mask = mask_of(op);
  const auto is_field = [](Kind kind) { return is_bits(kind) || kind == Kind::string; };
  Type type{Kind::fwi};
  if (is_field(a.kind) && is_field(b.kind)) {
    const std::uint32_t length = std::max(longest_length(a), longest_length(b));
    const bool are_strings = a.kind == Kind::string && b.kind == Kind::string;
    type = {are_strings ? Kind::string : length > 4 ? Kind::bytes : Kind::byte4, length};
  } else if (!is_word(a.kind) || !is_word(b.kind)) {
    type.kind = common_kind(op, a.kind, b.kind);
  }
  for (Item* item : {&a, &b}) {
    // A word is compared as a register holds it.
    if (!is_word(type.kind) || !is_word(item->kind) || item->kind == Kind::pointer)
      *item = convert(*item, type);
  }
  if (a.is_constant() && b.is_constant()) {
    return Item::truth(
        (number(constants_.compare({type.kind, a.bits}, {type.kind, b.bits})) & number(mask)) != 0);
  }
  if (is_scalar(type.kind)) return pending({compare_scalars(mask, a, b, type.kind == Kind::byte4)});
  if (type.kind != Kind::dec) {
    compare_fields(a, b);
    return pending({mask});
  }
  a = to_place(a);
  b = to_place(b);
  decimal_instruction(Opcode::cp, a, b);
  discard(a);
  discard(b);
  return pending({mask});
}

Condition Evaluator::to_condition(Item item) {
  if (!is_condition(item)) {
    if (!is_data(item.kind) || item.kind == Kind::string)
      misuse("a run-time {} cannot be a condition", name_of(item.kind));
    item = relation(Binary::not_equal, item, Item::truth(false));
  }
  if (item.is_constant()) return {item.bits != 0 ? Mask::always : Mask::never};
  return machine_.take_condition();
}

// Branches if the condition holds. Whatever the registers' descriptions say afterwards is true on every way
// out.
void Evaluator::branch(Condition condition, Label label, bool returns) {
  machine_.locked = 0;
  if (returns && (condition.mask != Mask::never || condition.is_compound())) machine_.before_branch();
  if (condition.if_true != Label::none) assembler_.redirect(condition.if_true, label);
  assembler_.branch(condition.mask, label);
  if (condition.if_false != Label::none) assembler_.define(condition.if_false);
  if (condition.is_compound()) machine_.after_join();
}

void Evaluator::jump(Label label) {
  branch({Mask::always}, label, true);
}

void Evaluator::jump_if(Item condition, bool truth, Label label, bool returns) {
  const Condition tested = to_condition(condition);
  branch(truth ? tested : !tested, label, returns);
}

Item Evaluator::begin_logical(Logical op, Item left) {
  const Condition tested = to_condition(left);
  const Condition decides = op == Logical::disjunction ? tested : !tested;
  Item marker{.mode = Mode::label};
  if (decides.mask == Mask::never && !decides.is_compound()) return marker;
  const Label decided = assembler_.new_label();
  branch(decides, decided, true);
  marker.bits = number(decided);
  return marker;
}

Item Evaluator::end_logical(Logical op, Item marker, Item right) {
  Condition condition = to_condition(right);
  const Label decided{low_word(marker.bits)};
  if (decided != Label::none) {
    Label& exit = op == Logical::disjunction ? condition.if_true : condition.if_false;
    if (exit != Label::none) assembler_.redirect(exit, decided);
    exit = decided;
    // A value that the right operand has left behind exists on one path only, and must not hold a register.
    machine_.locked = 0;
    machine_.before_branch();
  }
  const bool is_known = condition.mask == Mask::always || condition.mask == Mask::never;
  return is_known && !condition.is_compound() ? Item::truth(condition.mask == Mask::always)
                                              : pending(condition);
}

// ---- GO ----

// No label, if the target is known only at run time.
Label Evaluator::label_of(const Item& target) {
  if (target.mode == Mode::label) return Label{low_word(target.bits)};
  const bool is_located =
      target.mode == Mode::address || (target.mode == Mode::place && is_code(target.kind));
  return is_located && target.is_direct() ? assembler_.label_at(target.location()) : Label::none;
}

void Evaluator::go(Item target) {
  if (target.kind != Kind::label && target.kind != Kind::pointer && target.mode != Mode::reg) {
    misuse("a branch needs a label or a POINTER, not a {}", name_of(target.kind));
  }
  if (const Label label = label_of(target); label != Label::none)
    return branch({Mask::always}, label, !target.flag);
  assembler_.require_base();
  Item pointer = target.kind == Kind::label ? address(target) : target;
  Reg reg = use(pointer);
  if (reg == 0 || reg == assembler_.page_base)
    assembler_.rr(Opcode::lr, reg = machine_.scratch(), find(pointer));
  discard(pointer);
  machine_.before_branch();
  assembler_.branch_to_address(reg, !assembler_.page_base_is_taken);
}

void Evaluator::go_if(Item condition, bool truth, Item target) {
  if (const Label label =
          target.kind == Kind::label || target.kind == Kind::pointer ? label_of(target) : Label::none;
      label != Label::none) {
    return jump_if(condition, truth, label, !target.flag);
  }
  const Label otherwise = assembler_.new_label();
  jump_if(condition, !truth, otherwise);
  go(target);
  machine_.place_label(otherwise, LabelForm::join);
}

// ---- CASE ----

void Evaluator::dispatch(Item index, std::span<const Label> arms, Label otherwise) {
  constexpr std::size_t longest_branch_table = 48;
  index = as_index(index);
  if (index.is_constant()) return jump(index.bits - 1 < arms.size() ? arms[index.bits - 1] : otherwise);
  assembler_.require_base();
  const Reg reg = machine_.scratch();
  index.offset -= 1;
  load_into(reg, index);
  discard(index);
  machine_.before_branch();
  assembler_.rx(Opcode::cl, reg, assembler_.literal(arms.size()));
  assembler_.branch(Mask::not_low, otherwise);
  assembler_.shift(Opcode::sll, reg, 2);
  const std::uint32_t count = low_word(arms.size());
  if (count <= longest_branch_table) {
    assembler_.keep_together(4 + 4 * count, count);
    Memory table = assembler_.ahead(4);
    table.index = reg;
    assembler_.si(Opcode::bc, table, number(Mask::always) << 4 | reg);
    for (const Label arm : arms) assembler_.branch(Mask::always, arm);
    return;
  }
  const Location table = areas_.reserve(Area::main_data, 4 * std::uint64_t{count}, 4);
  for (std::uint32_t i = 0; i < count; ++i) {
    assembler_.note_use(arms[i]);
    areas_.put_address(table + 4 * i, forward_reference(arms[i]));
  }
  assembler_.rx(Opcode::al, reg, assembler_.address_literal(table));
  assembler_.rx(Opcode::l, reg, {reg, 0});
  assembler_.branch_to_address(reg, !assembler_.page_base_is_taken);
}

// ---- FOR ----

// Branches if the variable is `within` the limit, or if it is not.
void Evaluator::test_limit(const Loop& loop, bool within, Label label) {
  const auto test = [&](Binary op) {
    jump_if(relation(op, copy(loop.variable), copy(loop.limit)), within, label);
  };
  machine_.locked = 0;
  const Item descends = relation(Binary::less, copy(loop.step), Item::integer(0));
  if (descends.is_constant()) return test(descends.bits != 0 ? Binary::greater_equal : Binary::less_equal);
  const Label downwards = assembler_.new_label();
  const Label done = assembler_.new_label();
  jump_if(descends, true, downwards);
  test(Binary::less_equal);
  jump(done);
  machine_.place_label(downwards, LabelForm::join);
  test(Binary::greater_equal);
  machine_.place_label(done, LabelForm::join);
}

void Evaluator::begin_for(Item variable, Item step, Item limit) {
  if (is_bits(limit.kind)) limit = convert(limit, {Kind::fwi});
  const auto hold = [this](const Item& item) {
    const Item held = load(item);
    return held.mode == Mode::value ? exact_value(held) : held;
  };
  if (variable.mode == Mode::value) variable = to_place(variable);
  step = hold(step);
  const Loop loop{variable, step, hold(limit), assembler_.new_label(), assembler_.new_label()};
  test_limit(loop, false, loop.exit);
  machine_.place_label(loop.body, LabelForm::loop);
  loops_.push_back(loop);
}

void Evaluator::end_for() {
  if (loops_.empty()) misuse("this is not in a FOR statement");
  const Loop loop = loops_.back();
  loops_.pop_back();
  const Item next = binary(Binary::add, copy(loop.variable), copy(loop.step));
  machine_.locked = 0;
  assign(copy(loop.variable), next);
  machine_.settle();
  test_limit(loop, true, loop.body);
  for (const Item& item : {loop.variable, loop.step, loop.limit}) discard(item);
  machine_.place_label(loop.exit, LabelForm::join);
}

}  // namespace cil::cgs
