// Where values lie, and how they are fetched from there and stored.
#include "cil/ir/lowering.h"

namespace cil::ir {
namespace {

using check::Kind;

constexpr Word blank = 0x40;

Operand displaced(Operand address, Word offset) {
  return {address.base, address.offset + offset};
}

// Of the five widths of load or store that start with `first`, the one for this size.
Op sized(Op first, std::uint32_t size) {
  return static_cast<Op>(static_cast<std::uint32_t>(first) + (size == 8 ? 4 : size - 1));
}

bool has_known_records(const check::Sequence& sequence) {
  return !sequence.is_dynamic && sequence.parameter == nullptr;
}

}  // namespace

void Lowering::declare(const check::Variable& variable, std::optional<Register> incoming) {
  const Type& type = *variable.type;
  Place home;
  if (variable.is_reference) {
    home.address = incoming ? *incoming : ir_.new_register();
  } else if (variable.in_storage || type.is_span()) {
    home = slot(type);
    home.address = displaced(home.address, type.lead());
    if (incoming) store(home, type, *incoming);
    if (!incoming && !variable.is_temporary) ir_.effect(Op::clear, home.address, {}, type.size);
  } else {
    home.in_register = incoming ? *incoming : ir_.new_register();
    if (!incoming && !variable.is_temporary) ir_.move(*home.in_register, constant(0));
  }
  locals_[&variable] = home;
}

Place Lowering::slot(const Type& type) {
  return {ir_.new_slot(type.size), constant(type.size), {}};
}

Place Lowering::from_span(Operand span, const Type& type) {
  const Operand size = type.size == check::any_size ? ir_.compute(Op::length, span) : constant(type.size);
  return {span.is_constant() ? constant(span.offset & address_mask) : span, size, {}};
}

Place Lowering::variable(const check::Variable& variable) {
  if (variable.owner == nullptr)
    return {constant(static_cast<Word>(variable.address)), constant(variable.type->size), {}};
  const Place& home = locals_.at(&variable);
  return variable.is_reference ? from_span(home.address, *variable.type) : home;
}

Place Lowering::destination(Expr expression) {
  if (const auto* use = expression->as<check::VariableUse>()) return variable(*use->variable);
  if (const auto* target = expression->as<check::Content>()) return content(*target, expression);
  if (const auto* record = expression->as<check::Element>()) return element(*record, expression);
  if (const auto* piece = expression->as<check::Part>()) return part(*piece, expression);
  if (const auto* selection = expression->as<check::Selection>()) {
    return {
        displaced(place(selection->base).address, selection->offset), constant(expression->type->size), {}};
  }
  if (const auto* block = expression->as<check::Block>()) {
    statements(block->statements);
    return destination(block->result);
  }
  return computed(expression);
}

Place Lowering::place(Expr expression) {
  const Place found = destination(expression);
  if (!found.in_register) return found;
  const Place copy = slot(*expression->type);
  store(copy, *expression->type, *found.in_register);
  return copy;
}

// A place for a value that is no destination.
Place Lowering::computed(Expr expression) {
  const Type& type = *expression->type;
  if (type.is_span()) {
    if (const auto* literal = expression->as<check::Constant>()) {
      return {ir_.image().constant_address(literal->bytes), constant(type.size), {}};
    }
    if (const auto* combined = expression->as<check::Operation>()) {
      return from_span(span_operation(*combined, expression), type);
    }
    const auto* builtin = expression->as<check::BuiltinCall>();
    if (builtin && &type != types_.address) return from_span(builtin_call(*builtin, expression), type);
    const auto* change = expression->as<check::Conversion>();
    if (change && type.is(Kind::dec)) return from_span(conversion(change->operand, type), type);
    if (change && type.size == check::any_size) return place(change->operand);
  }
  const Place result = slot(type);
  if (const auto* function = expression->as<check::Call>(); function && type.is_span()) {
    call(*function, expression, result);
  } else if (const auto* change = expression->as<check::Conversion>(); change && type.is_span()) {
    fit(result, type, change->operand);
  } else {
    store(result, type, value(expression));
  }
  return result;
}

Place Lowering::content(const check::Content& content, Expr whole) {
  Operand pointer = value(content.pointer);
  if (content.may_be_zero) {
    ir_.at(whole->position);
    ir_.branch(Op::if_equal, pointer, constant(0), ir_.fault("zero pointer"));
  }
  // The variable that held the pointer may change before this place is used.
  if (content.pointer->as<check::VariableUse>()) {
    const Register fixed = ir_.new_register();
    ir_.move(fixed, pointer);
    pointer = fixed;
  }
  return {displaced(pointer, whole->type->lead()), constant(whole->type->size), {}};
}

Operand Lowering::header(const check::Sequence& sequence) {
  if (sequence.parameter == nullptr) return constant(static_cast<Word>(sequence.header));
  return load(variable(*sequence.parameter), *sequence.parameter->type);
}

// The address of a static sequence's record, counting from 1.
Operand Lowering::static_record(const check::Sequence& sequence, Operand index) {
  const std::uint32_t stride = sequence.record->stride();
  return ir_.compute(Op::add, ir_.compute(Op::multiply, index, constant(stride)),
                     constant(static_cast<std::uint32_t>(sequence.first) - stride));
}

Place Lowering::element(const check::Element& element, Expr whole) {
  const check::Sequence& sequence = *element.sequence;
  const bool is_stack = sequence.access == check::Access::stack;
  const char* const checked = is_stack ? "stack record" : "table record";
  const Operand index = value(element.index);
  const Operand at = header(sequence);
  ir_.at(whole->position);
  if (!has_known_records(sequence) || whole->type->size == check::any_size) {
    const Operand address = ir_.call(checked, {at, index});
    if (whole->type->size != check::any_size)
      return {displaced(address, whole->type->lead()), constant(whole->type->size), {}};
    return {address, ir_.call("record length", {at, index}), {}};
  }
  // Beyond the count, the built-in either extends the table or faults.
  const Operand count = ir_.compute(Op::load4, at);
  const Operand from_zero = is_stack ? index : ir_.compute(Op::subtract, index, constant(1));
  const Label resume = ir_.new_label();
  ir_.branch(Op::if_not_below, from_zero, count, ir_.detour(checked, {at, index}, resume));
  ir_.place(resume);
  const Operand address = static_record(sequence, is_stack ? ir_.compute(Op::subtract, count, index) : index);
  return {displaced(address, whole->type->lead()), constant(whole->type->size), {}};
}

// These two are for a static stack, and leave its faults to the built-ins.
Operand Lowering::push(const check::Sequence& stack) {
  const Operand count = ir_.compute(Op::load4, header(stack));
  ir_.branch(Op::if_not_below, count, constant(stack.capacity), ir_.fault("add record", {header(stack)}));
  const Operand grown = ir_.compute(Op::add, count, constant(1));
  ir_.effect(Op::store4, header(stack), grown);
  const Operand added = static_record(stack, grown);
  ir_.effect(Op::clear, added, {}, stack.record->stride());
  return added;
}

Operand Lowering::pop(const check::Sequence& stack) {
  const Operand count = ir_.compute(Op::load4, header(stack));
  ir_.branch(Op::if_equal, count, constant(0), ir_.fault("pop", {header(stack)}));
  const Register top = ir_.compute(Op::subtract, count, constant(1)).base;
  ir_.effect(Op::store4, header(stack), top);
  const Label done = ir_.new_label();
  ir_.branch(Op::if_equal, top, constant(0), done);
  ir_.move(top, static_record(stack, top));
  ir_.place(done);
  return top;
}

Operand Lowering::sequence_step(const check::SequenceStep& step) {
  const check::Sequence& sequence = *step.sequence;
  const Operand at = header(sequence);
  const bool is_inline = has_known_records(sequence) && sequence.access == check::Access::stack;
  switch (step.step) {
    case check::Step::add: return is_inline ? push(sequence) : ir_.call("add record", {at});
    case check::Step::next: return ir_.call("next record", {at, value(step.record)});
    case check::Step::previous: return ir_.call("previous record", {at, value(step.record)});
    case check::Step::remove_from: return ir_.call("delete records", {at, value(step.record)});
    case check::Step::pop: return is_inline ? pop(sequence) : ir_.call("pop", {at});
    case check::Step::top: break;
  }
  return static_record(sequence, ir_.compute(Op::load4, at));
}

Place Lowering::part(const check::Part& part, Expr whole) {
  const Place base = place(part.base);
  const Operand start = value(part.start);
  const Operand length = part.length ? value(part.length) : ir_.compute(Op::subtract, base.size, start);
  ir_.at(whole->position);
  const bool fits = base.size.is_constant() && length.is_constant() && length.offset <= base.size.offset;
  if (!fits) return from_span(ir_.call("part", {span_of(base), start, length}), *whole->type);

  const Word starts = base.size.offset - length.offset + 1;
  if (start.is_constant() && start.offset < starts)
    return {displaced(base.address, start.offset), length, {}};
  ir_.branch(Op::if_not_below, start, constant(starts), ir_.fault("part", {span_of(base), start, length}));
  return {ir_.compute(Op::add, pointer_to(base), start), length, {}};
}

Operand Lowering::load(const Place& place, const Type& type) {
  if (place.in_register) return *place.in_register;
  const Operand bits = ir_.compute(sized(Op::load1, type.size), place.address);
  return type.is(Kind::hwi) ? ir_.compute(Op::halfword, bits) : bits;
}

void Lowering::store(const Place& place, const Type& type, Operand value) {
  if (place.in_register) return ir_.move(*place.in_register, value);
  ir_.effect(sized(Op::store1, type.size), place.address, value);
}

void Lowering::assign(const Place& target, const Type& type, Expr source) {
  if (!type.is_span()) return store(target, type, value(source));
  const auto* literal = source->as<check::Constant>();
  if (literal && source->type == &type && literal->bytes.find_first_not_of('\0') == std::string::npos) {
    return ir_.effect(Op::clear, target.address, {}, type.size);
  }
  const auto* change = source->as<check::Conversion>();
  fit(target, type, change && !type.is(Kind::dec) ? change->operand : source);
}

// Copies a value's bytes to a place of another size, as 8.2.3 and 9.2 say.
void Lowering::fit(const Place& target, const Type& type, Expr source) {
  const Place from = place(source);
  if (target.size.is_constant() && from.size.is_constant() && target.size.offset == from.size.offset) {
    return ir_.effect(Op::copy, target.address, from.address, static_cast<std::uint32_t>(target.size.offset));
  }
  if (type.is(Kind::bits) && !source->type->is(Kind::structure)) {
    ir_.call("fit right", {span_of(target), span_of(from)});
  } else {
    ir_.call("fit left", {span_of(target), span_of(from), constant(type.is(Kind::string) ? blank : 0)});
  }
}

}  // namespace cil::ir
