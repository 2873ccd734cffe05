// RUNTIME tables and stacks. The compiled program has no built-ins to call, so their operations are spelt
// out as arithmetic on the sequence's header.
#include "cil/check/semantics.h"

namespace cil::check {

Expr Semantics::header_field(const Sequence& sequence, std::uint32_t offset, const Type* type,
                             Position position) {
  const Expr address = make(SequenceUse{&sequence}, types_.pointer, position);
  const Expr header = make(Content{address, false}, types_.bytes(ir::header_size), position);
  return make(Selection{header, offset + type->lead()}, type, position);
}

// The address of a record, counting from 1.
Expr Semantics::record_address(const Sequence& sequence, Expr index) {
  const Position at = index->position;
  const Expr first = header_field(sequence, ir::first_record_offset, types_.pointer_to(sequence.record), at);
  const Expr stride = sequence.record->size == any_size
                          ? header_field(sequence, ir::record_size_offset, types_.fwi, at)
                          : integer(sequence.record->stride(), at);
  const Expr before = binary(Operator::subtract, index, integer(1, at), at);
  return binary(Operator::add, first, binary(Operator::multiply, before, stride, at), at);
}

Expr Semantics::generated_step(Step step, const Sequence& sequence, Expr record, Position at) {
  const Expr one = integer(1, at);
  const Expr null = scalar(0, types_.pointer, at);
  const Expr count = header_field(sequence, ir::count_offset, types_.fwi, at);
  const Expr stride = header_field(sequence, ir::record_size_offset, types_.fwi, at);
  const Expr first = header_field(sequence, ir::first_record_offset, types_.pointer, at);
  const Expr last = record_address(sequence, count);
  const Expr result = temporary(types_.pointer_to(sequence.record), at);
  const auto choose = [&](Expr condition, const Statement* then, const Statement* otherwise) {
    return make(Conditional{condition, {then}, {otherwise}}, at);
  };

  Statements steps;
  if (record) record = saved(record, steps);
  const Statement* finding = assign(result, last);
  if (step == Step::add || step == Step::pop) {
    steps.push_back(
        assign(count, binary(step == Step::add ? Operator::add : Operator::subtract, count, one, at)));
  } else if (step == Step::remove_from) {
    const auto number = [&](Expr address) { return make(Conversion{address}, types_.fwi, at); };
    const Expr distance = binary(Operator::subtract, number(record), number(first), at);
    steps.push_back(assign(count, binary(Operator::quotient, distance, stride, at)));
  } else {
    const bool forwards = step == Step::next;
    const Expr neighbour = binary(forwards ? Operator::add : Operator::subtract, record, stride, at);
    const Statement* const onwards = choose(binary(Operator::equal, record, forwards ? last : first, at),
                                            assign(result, null), assign(result, neighbour));
    finding = choose(record, onwards, assign(result, forwards ? first : last));
  }
  steps.push_back(step == Step::add ? finding : choose(count, finding, assign(result, null)));
  if (step == Step::add) {
    steps.push_back(make(
        Evaluation{code_operation("code clear", {record_at(result, sequence)}, {}, Gives::nothing, at)}, at));
  }
  return block(std::move(steps), result);
}

}  // namespace cil::check
