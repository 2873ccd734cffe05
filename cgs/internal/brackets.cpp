// Runs the steps of code brackets.
#include "cgs/internal/brackets.h"

namespace cil::cgs {

void Brackets::push_constant(Kind kind, std::uint64_t bits) {
  const Location at = Location::from_word(low_word(bits));
  if (kind != Kind::pointer || (at.area == Area{} && !is_forward_reference(at))) {
    add({Step::push_constant, 0, kind, 0, bits});
  } else if (is_forward_reference(at)) {
    assembler_.check_label(referenced_label(at));
    add({Step::push_label, 0, kind, 0, number(referenced_label(at))});
  } else {
    add({Step::push_address, 0, kind, 0, bits});
  }
}

void Brackets::push_register(Reg reg, Kind kind) {
  machine_.named |= bit(reg);
  add({Step::push_register, 0, kind, 0, reg});
}

void Brackets::dispatch(std::span<const Label> arms, Label otherwise) {
  add({Step::dispatch, 0, Kind::undefined, low_word(arms.size()), arms_.size()});
  arms_.insert(arms_.end(), arms.begin(), arms.end());
  arms_.push_back(otherwise);
}

inline void Brackets::release_mentioned() {
  if (open_.empty()) misuse("no code bracket is open");
  for (std::size_t count = mentioned_.size() - open_.pop(); count != 0; --count) {
    const Descriptor descriptor = mentioned_.pop();
    const unsigned controls = descriptors_.controls(descriptor);
    if ((controls & control::flag) == 0) continue;  // the compiler has released it meanwhile
    if (const ValueId id = descriptors_.value_to_consume(descriptor); id != ValueId::none) [[likely]] {
      if (values_[id].owner == descriptor) values_[id].owner = Descriptor::none;
      machine_.release(id);
      descriptors_.retire(descriptor);
    } else {
      descriptors_.set_controls(descriptor, controls & ~unsigned{control::flag});
      consume(descriptor);
    }
  }
}

inline void Brackets::finish_bracket() {
  steps_.clear();
  if (!open_.empty()) return;
  machine_.named = 0;
  if (!stack_.empty()) misuse("this code bracket leaves a value unused");
  if (machine_.context().temporaries.has_loops()) machine_.context().temporaries.close_internal_loops();
  for (auto& pooled = assembler_.newly_pooled; !pooled.empty(); pooled.pop_back())
    descriptors_.note_pooled(pooled.back());
}

void Brackets::close() {
  release_mentioned();
  if (!shortcuts_.statement(steps_.all())) run();
  finish_bracket();
}

Descriptor Brackets::close_expression() {
  release_mentioned();
  if (const ValueId id = shortcuts_.expression(steps_.all(), evaluator_.traps_overflow);
      id != ValueId::none) {
    finish_bracket();
    return descriptors_.create_for_integer(id);
  }
  run();
  const Description description = describe(pop());
  finish_bracket();
  return descriptors_.create(description);
}

Type Brackets::top_type() {
  run();
  const Item top = pop();
  stack_.push(top);
  return {top.kind, has_length(top.kind) ? top.length : 0};
}

void Brackets::catch_up() {
  if (!steps_.empty()) run();
  machine_.locked = 0;
  if (machine_.is_unsettled()) machine_.settle();
}

// Variables whose registers are newer than their storage stay so.
void Brackets::catch_up_without_storing() {
  if (!steps_.empty()) run();
  machine_.locked = 0;
  machine_.settle_condition();
}

void Brackets::run() {
  try {
    const Step* const end = steps_.all().data() + steps_.size();
    for (const Step* step = steps_.all().data(); step != end; ++step) {
      machine_.locked = 0;
      if (step->code >= Step::unary && machine_.is_unsettled()) [[unlikely]]
        settle_before(*step);
      run(*step, step + 1 != end ? step + 1 : step);
    }
  } catch (...) {
    steps_.clear();
    stack_.clear();
    open_.clear();
    throw;
  }
  machine_.locked = 0;
  steps_.clear();
  arms_.clear();
}

void Brackets::settle_before(const Step& step) {
  const std::size_t depth = step.code == Step::go_if ? 2 : 1;
  const bool takes_condition =
      step.code < Step::load && (step.code != Step::unary || step.option == number(Unary::logical_not));
  if (takes_condition && stack_.size() >= depth && evaluator_.is_condition(stack_.top(depth - 1))) {
    return machine_.write_back();
  }
  step.code >= Step::define_internal ? machine_.settle_condition() : machine_.settle();
}

Item Brackets::value_item(const Step& step) {
  const ValueId id{low_word(step.bits)};
  const Value& value = values_[id];
  if (value.is_stored() && step.kind != Kind::undefined) {
    Item place = Item::at(value.location(), {step.kind, step.length});
    place.base = id;
    return place;
  }
  if (value.reg != no_register && value.code_area != assembler_.area()) {
    misuse("this value is in a register of CODEAREA {}, which is not the current one",
           number(value.code_area));
  }
  if (value.reg == no_register && !value.is_stored() && !machine_.is_condition(id)) {
    misuse(
        "this value was &USED or its register emptied, and it is lost; set &NOSAV or use &SAVE to keep it");
  }
  if (step.kind == Kind::undefined || step.kind == value.kind) return Item::of(id, value.kind);
  machine_.settle();  // the compiler has changed the KIND
  return evaluator_.convert(Item::of(id, value.kind), {step.kind, step.length});
}

// Whether the step, or the branch whose label it pushes, asks only if its operand is zero.
bool Brackets::tests_truth(const Step& step) {
  if (step.code == Step::push_label || (step.code == Step::push_place && step.kind == Kind::label))
    return &step != &steps_.all().back() && (&step)[1].code == Step::go_if;
  return step.code == Step::jump_if || step.code == Step::begin_logical || step.code == Step::end_logical ||
         (step.code == Step::unary && step.option == number(Unary::logical_not));
}

inline void Brackets::run_binary(const Step& step, const Step& next) {
  const auto op = static_cast<Binary>(step.option);
  const Item b = pop();
  const Item a = pop();
  if (a.kind == Kind::byte || a.kind == Kind::bytes || a.kind == Kind::dec) [[unlikely]] {
    // What is left of an update is the assignment of a variable to itself, which takes no code.
    if (next.code == Step::assign && !stack_.empty() && Evaluator::is_same_variable(stack_.top(), a) &&
        evaluator_.update(op, a, b)) {
      return stack_.push(a);
    }
    if (op == Binary::bit_and && tests_truth(next)) {
      if (const std::optional<Item> truth = evaluator_.test_bits(a, b)) return stack_.push(*truth);
    }
  }
  stack_.push(evaluator_.binary(op, a, b));
}

void Brackets::run_assign() {
  const Item source = pop();
  const Item destination = pop();
  if (Evaluator::is_same_variable(destination, source)) return;
  const RegMask placed = machine_.file().placed;
  evaluator_.assign(destination, source);
  if (destination.mode == Mode::reg || destination.mode == Mode::any_register) show_loaded(source, placed);
}

// A variable or constant that the compiler has loaded shows its register. `placed` is from before the load.
void Brackets::show_loaded(const Item& source, RegMask placed) {
  const RegisterFile& file = machine_.file();
  if (source.is_constant()) {
    const RegMask loaded = file.placed & ~(placed | file.shown);
    const Descriptor constant = descriptors_.find_pooled(source.kind, source.bits);
    if (loaded != 0 && constant != Descriptor::none && is_scalar(source.kind) &&
        is_float(source.kind) == (lowest(loaded) >= first_float)) {
      machine_.show(lowest(loaded), constant);
    }
    return;
  }
  const Descriptor descriptor{low_word(source.bits)};
  if (source.mode != Mode::place || descriptor == Descriptor::none ||
      descriptors_.address_word(descriptor) != source.location().word()) {
    return;
  }
  for_each_register(file.variable & file.placed & ~file.shown, [&](Reg reg) {
    if (file[reg].key == source.location().word()) machine_.show(reg, descriptor);
  });
}

void Brackets::run_define(LabelForm form) {
  const Item item = pop();
  if (!is_code(item.kind)) misuse("only a label or procedure can be defined, not a {}", name_of(item.kind));
  const Label label{low_word(item.bits)};
  if (item.mode != Mode::label || assembler_.is_defined(label))
    misuse("this label or procedure has an address already");
  if (item.kind == Kind::procedure) {
    machine_.settle();
    if (machine_.context().procedure.is_main && assembler_.is_reachable()) evaluator_.leave();
    assembler_.define_at(label, machine_.begin_procedure());
  } else {
    machine_.place_label(label, form);
  }
  descriptors_.define_label(Descriptor{item.length}, label, assembler_.here());
}

void Brackets::run_instruction(const Step& step) {
  if (stack_.size() < step.length) misuse("an operator of this code bracket lacks an operand");
  evaluator_.instruction(s360::info(static_cast<Opcode>(step.option)), stack_.all().last(step.length));
  stack_.drop(step.length);
}

inline void Brackets::run(const Step& step, const Step* next) {
  Evaluator& e = evaluator_;
  const Type type{step.kind, step.length};
  const Label label{low_word(step.bits)};
  const auto push = [this](const Item& item) { stack_.push(item); };
  // Applies an action to the top two operands, in their order.
  const auto with_two = [this](auto action) {
    const Item b = pop();
    const Item a = pop();
    action(a, b);
  };
  switch (step.code) {
    case Step::push_constant:
      return push(is_scalar(step.kind) ? Item::of({step.kind, step.bits})
                                       : e.constant({step.kind, step.bits}));
    case Step::push_place:
    case Step::push_address: {
      Item place = Item::at(Location::from_word(low_word(step.bits)), type);
      place.flag = step.option != 0;
      place.bits = step.bits >> 32;
      if (step.code == Step::push_address) place.mode = Mode::address;
      return push(place);
    }
    case Step::push_value: return push(value_item(step));
    case Step::push_register: {
      Item item = e.named_register(low_word(step.bits));
      if (is_scalar(step.kind) && is_float(step.kind) == is_float(item.kind)) item.kind = step.kind;
      return push(item);
    }
    case Step::push_any_register: return push({.mode = Mode::any_register, .bits = step.bits});
    case Step::push_label:
      return push({.mode = Mode::label,
                   .kind = step.kind,
                   .flag = step.option != 0,
                   .length = step.length,
                   .bits = step.bits});
    case Step::duplicate: {
      const Item item = pop();
      push(item);
      return push(e.copy(item));
    }
    case Step::swap:
      return with_two([&](Item a, Item b) {
        push(b);
        push(a);
      });
    case Step::drop: return e.discard(pop());
    case Step::unary: return push(e.unary(static_cast<Unary>(step.option), pop()));
    case Step::begin_logical: return push(e.begin_logical(static_cast<Logical>(step.option), pop()));
    case Step::end_logical:
      return with_two([&](Item a, Item b) { push(e.end_logical(static_cast<Logical>(step.option), a, b)); });
    case Step::jump_if: return e.jump_if(pop(), step.option != 0, label);
    case Step::go_if: return with_two([&](Item a, Item b) { e.go_if(a, step.option != 0, b); });
    case Step::unshare: return push(e.unshared(pop()));
    case Step::load: return push(e.load(pop()));
    case Step::binary: return run_binary(step, *next);
    case Step::convert: return push(e.convert(pop(), type));
    case Step::subscript: return with_two([&](Item a, Item b) { push(e.subscript(a, b)); });
    case Step::indirect:
      // To go to what a pointer points at is to go to the pointer's value.
      if ((step.kind == Kind::procedure && next->code == Step::call) ||
          (step.kind == Kind::label && next->code == Step::go)) {
        if (!stack_.empty() && stack_.top().kind == Kind::pointer) return;
      }
      return push(e.indirect(pop(), type));
    case Step::address: {
      // Nothing tells when a temporary whose address is taken is last used, so it is kept for good.
      const Item address = e.address(pop());
      if (address.area != Area{}) machine_.retain(address.base);
      return push(address);
    }
    case Step::fix_address: return push(e.fix_address(pop()));
    case Step::view: return push(e.view(pop(), type, low_word(step.bits)));
    case Step::set_length: return with_two([&](Item a, Item b) { push(e.with_length(a, step.kind, b)); });
    case Step::length_of: return push(e.length_of(pop()));
    case Step::assign: return run_assign();
    case Step::clear: return e.clear(pop());
    case Step::jump: return e.jump(label);
    case Step::dispatch:
      return e.dispatch(pop(), std::span(arms_).subspan(step.bits, step.length),
                        arms_[step.bits + step.length]);
    case Step::begin_for: return with_two([&](Item a, Item b) { e.begin_for(pop(), a, b); });
    case Step::end_for: return e.end_for();
    case Step::go: return e.go(pop());
    case Step::call: return e.call(pop());
    case Step::leave: return e.leave();
    case Step::instruction: return run_instruction(step);
    case Step::jump_out: return with_two([&](Item a, Item b) { e.jump_out(a, b); });
    case Step::stop: return e.stop(pop());
    case Step::extend_frame: return push(e.extend_frame(pop()));
    case Step::push_frame: return push(e.frame_address());
    case Step::push_stack_top: return push(e.stack_top());
    case Step::define_internal:
      return machine_.place_label(label, assembler_.is_used(label) ? LabelForm::join : LabelForm::loop);
    case Step::define: return run_define(static_cast<LabelForm>(step.option));
  }
}

}  // namespace cil::cgs
