// The operations on tables, dicts and stacks (section 10) and the FOR statements (9.4), in simpler terms.
#include <fmt/core.h>

#include "cil/check/semantics.h"

namespace cil::check {
namespace {

// A dict record starts with the dict's number and its chain, which no assignment by ENTER may disturb.
constexpr std::uint32_t chain_size = 4;

}  // namespace

Expr Semantics::element(const Sequence& sequence, Expr index, Position position) {
  index = convert(index, types_.fwi);
  if (!in_code_ && sequence.is_ragged)
    return make(Element{&sequence, index}, types_.string(any_size), position);
  if (!in_code_ || (sequence.access == Access::table && !sequence.parameter)) {
    return make(Element{&sequence, index}, sequence.record, position);
  }
  if (sequence.access == Access::stack) {
    index = binary(Operator::subtract, header_field(sequence, ir::count_offset, types_.fwi, position), index,
                   position);
  }
  return record_at(record_address(sequence, index), sequence);
}

Expr Semantics::step(Step step, const Sequence& sequence, Expr record, Position position) {
  if (record) record = convert(record, types_.pointer);
  if (in_code_) return generated_step(step, sequence, record, position);
  return make(SequenceStep{step, &sequence, record}, types_.pointer_to(sequence.record), position);
}

Expr Semantics::record_at(Expr pointer, const Sequence& sequence) {
  const Position position = pointer->position;
  if (sequence.record->size != any_size) return make(Content{pointer, false}, sequence.record, position);
  const Expr longest = make(Content{pointer, false}, types_.bytes(max_declared_size), position);
  const Expr size = header_field(sequence, ir::record_size_offset, types_.fwi, position);
  return make(Part{longest, integer(0, position), size}, sequence.record, position);
}

// The value is found before the record is added, so PUSH(S, S(0)) repeats the top.
Expr Semantics::fill_record(Expr new_record, const Sequence& sequence, Expr value) {
  if (value == nullptr) return new_record;
  Statements steps;
  const Type* const record = sequence.record;
  const bool moves_descriptor = record == types_.descriptor && value->type->is(Kind::pointer);
  if (moves_descriptor && !is_destination(value)) {
    value = internal("same descriptor", {saved(descriptor_pointer(value), steps)}, types_.descriptor_pointer,
                     value->position);
  } else {
    value = convert(value, record);
    value = record->is_span() && !is_destination(value) ? fixed(value, steps) : saved(value, steps);
  }
  const Expr pointer = saved(new_record, steps);
  if (pointer->type->is(Kind::error)) return pointer;
  Expr target = record_at(pointer, sequence);
  if (sequence.access == Access::dict && value->type == record) {
    if (record->size == chain_size) return block(std::move(steps), pointer);
    const Component rest{"", types_.string(record->size - chain_size), chain_size};
    target = select(target, rest, target->position);
    value = select(value, rest, value->position);
  }
  steps.push_back(assign(target, value));
  return block(std::move(steps), pointer);
}

Expr Semantics::enter_dict(const Sequence& dict, Expr key, Expr value, Position position) {
  const bool by_atom = key->type->is_integer();
  const Expr record = internal(by_atom ? "enter by atom" : "enter after",
                               {make(SequenceUse{&dict}, types_.pointer, position),
                                convert(key, by_atom ? types_.byte2 : types_.pointer)},
                               types_.pointer_to(dict.record), position);
  return fill_record(record, dict, value);
}

Expr Semantics::look_dict(const Sequence& dict, Expr key, Position position) {
  const bool by_atom = key->type->is_integer();
  return internal(by_atom ? "look by atom" : "look after",
                  {make(SequenceUse{&dict}, types_.pointer, position),
                   convert(key, by_atom ? types_.byte2 : types_.pointer)},
                  types_.pointer_to(dict.record), position);
}

// Moves `pointer` over the range and does `body` at each record, until `stop` holds there.
const Statement* Semantics::visit(Expr pointer, const Sequence& sequence, Range range, Expr stop,
                                  Statements body) {
  const Position position = pointer->position;
  const Expr null = scalar(0, types_.pointer, position);
  const Step onwards = range.backwards ? Step::previous : Step::next;
  Statements steps;
  const auto bound = [&](Expr given, Step inwards) {
    return saved(given ? convert(given, types_.pointer) : step(inwards, sequence, null, position), steps);
  };
  Expr first = bound(range.from, Step::next);
  Expr last = bound(range.to, Step::previous);
  // LOOK finds nothing between bounds in the wrong order; FOR goes on to the end, as 9.4 spells it out.
  const bool needs_order = stop && range.from && range.to;
  Expr has_records = stop ? binary(Operator::logical_and, first, last, position) : first;
  if (needs_order && in_code_) {
    const auto number = [&](Expr address) { return make(Conversion{address}, types_.fwi, position); };
    has_records = binary(Operator::logical_and, has_records,
                         binary(Operator::not_greater, number(first), number(last), position), position);
  } else if (needs_order) {
    has_records = internal("in order", {make(SequenceUse{&sequence}, types_.pointer, position), first, last},
                           types_.byte, position);
  }
  if (range.backwards) std::swap(first, last);

  const Expr going = temporary(types_.byte, position);
  const Statement* const halt = assign(going, zero(types_.byte, position));
  Statements at_end{halt};
  if (stop) at_end.push_back(assign(pointer, null));
  const Statement* advance = make(Conditional{binary(Operator::equal, pointer, last, position),
                                              at_end,
                                              {assign(pointer, step(onwards, sequence, pointer, position))}},
                                  position);
  if (stop) advance = make(Conditional{stop, {halt}, {advance}}, position);
  body.push_back(advance);
  steps.push_back(
      make(Conditional{has_records, {assign(pointer, first)}, {assign(pointer, null)}}, position));
  steps.push_back(assign(going, scalar(1, types_.byte, position)));
  steps.push_back(
      make(Loop{binary(Operator::logical_and, going, pointer, position), std::move(body)}, position));
  return make(Compound{std::move(steps)}, position);
}

Expr Semantics::look_table(const Sequence& table, const Component& key, Expr sought, Range range,
                           Position position) {
  Statements steps;
  sought = saved(sought, steps);
  const Expr pointer = temporary(types_.pointer_to(table.record), position);
  const Expr record = record_at(pointer, table);
  const Expr held = table.record->is(Kind::structure) ? select(record, key, position) : record;
  steps.push_back(visit(pointer, table, range, binary(Operator::equal, held, sought, sought->position), {}));
  return block(std::move(steps), pointer);
}

Expr Semantics::pop(const Sequence& stack, Expr destination, Position position) {
  const Expr popped = step(Step::pop, stack, nullptr, position);
  if (destination == nullptr) return popped;
  return block({assign(destination, element(stack, integer(0, position), position))}, popped);
}

const Statement* Semantics::for_in(Expr pointer, const Sequence& sequence, Range range, Statements body,
                                   Position position) {
  if (pointer->type->is(Kind::error)) return make(Compound{}, position);
  if (!pointer->type->is(Kind::pointer) || !is_destination(pointer)) {
    return make(Evaluation{error(pointer->position, "FOR ... IN needs a POINTER variable")}, position);
  }
  Statements steps;
  pointer = fixed(pointer, steps);
  steps.push_back(visit(pointer, sequence, range, nullptr, std::move(body)));
  return make(Compound{std::move(steps)}, position);
}

const Statement* Semantics::for_loop(Expr variable, Expr first, Expr step, Expr last, Statements body,
                                     Position position) {
  if (step == nullptr) step = scalar(1, types_.hwi, position);
  for (Expr* each : {&variable, &step, &last}) {
    *each = operand(*each);
    const Type& type = *(*each)->type;
    if (!type.is_number() && !type.is_unknown())
      *each = error((*each)->position, fmt::format("FOR counts with numbers, not with {}", type.name));
    if ((*each)->type->is(Kind::error)) return make(Compound{}, position);
  }
  if (in_code_ || !is_destination(variable)) {
    const Statement* const start = assign(variable, first);
    if (!is_destination(variable)) return start;
    return make(CountingLoop{variable, operand(first), step, last, std::move(body)}, position);
  }

  // The definition multiplies both sides by the step's sign, so even bits compare as signed numbers.
  const auto signed_value = [this](Expr value) {
    return value->type->is_integer() ? convert(value, types_.fwi) : value;
  };
  Statements steps;
  variable = fixed(variable, steps);
  steps.push_back(assign(variable, first));
  step = saved(signed_value(step), steps);
  last = saved(signed_value(last), steps);
  const Expr rising = binary(Operator::not_greater, variable, last, position);
  const Expr falling = binary(Operator::not_less, variable, last, position);
  Expr goes_on = nullptr;
  if (const std::optional<std::int32_t> amount = integer_value(step)) {
    goes_on = *amount < 0 ? falling : rising;
  } else {
    const Expr down = saved(binary(Operator::less, step, integer(0, position), position), steps);
    goes_on =
        binary(Operator::logical_or, binary(Operator::logical_and, down, falling, position),
               binary(Operator::logical_and, unary(Operator::logical_not, down, position), rising, position),
               position);
  }
  body.push_back(assign(variable, binary(Operator::add, variable, step, position)));
  steps.push_back(make(Loop{goes_on, std::move(body)}, position));
  return make(Compound{std::move(steps)}, position);
}

}  // namespace cil::check
