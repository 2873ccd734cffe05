// Computes values: conversions, operators, conditions and calls. Integers are handled inline; floating
// point, decimal and long values go to built-ins named after the operation and the type.
#include <utility>

#include "cil/ir/builtins/table.h"
#include "cil/ir/generation.h"
#include "cil/ir/lowering.h"
#include "prodlang/rewriting.h"

namespace cil::ir {
namespace {

using check::Kind;
using check::Operator;

constexpr Word true_value = 0xFF;

bool is_condition(Operator op) {
  return op >= Operator::equal;
}

}  // namespace

Operand Lowering::value(Expr expression) {
  if (const auto* literal = expression->as<check::Constant>()) return constant(literal->word);
  if (const auto* address = expression->as<check::AddressOf>()) {
    return ir_.compute(Op::subtract, pointer_to(place(address->place)),
                       constant(address->place->type->lead()));
  }
  if (const auto* combined = expression->as<check::Operation>()) return operation(*combined, expression);
  if (const auto* function = expression->as<check::Call>()) return call(*function, expression, {});
  if (const auto* builtin = expression->as<check::BuiltinCall>()) return builtin_call(*builtin, expression);
  if (const auto* use = expression->as<check::SequenceUse>()) return header(*use->sequence);
  ir_.at(expression->position);
  if (const auto* change = expression->as<check::Conversion>())
    return conversion(change->operand, *expression->type);
  if (const auto* step = expression->as<check::SequenceStep>()) return sequence_step(*step);
  if (const auto* code = expression->as<check::CodeValue>()) {
    return Generation(ir_, *this, types_, runtime_objects_).bracket(code->value);
  }
  if (const auto* block = expression->as<check::Block>()) {
    statements(block->statements);
    return value(block->result);
  }
  return load(destination(expression), *expression->type);
}

// The FWI that bits, a string or an integer stands for.
Operand Lowering::integer(Expr operand) {
  return operand->type->is_span() ? ir_.call("low word", {span_of(place(operand))}) : value(operand);
}

// A number as built-ins take it: a DEC by its address.
Operand Lowering::number(Expr operand) {
  return operand->type->is(Kind::dec) ? pointer_to(place(operand)) : value(operand);
}

Operand Lowering::conversion(Expr operand, const Type& to) {
  const Type& from = *operand->type;
  if (to.is(Kind::pointer)) return value(operand);
  if (from.is(Kind::structure)) {
    const Place image = slot(to);
    fit(image, to, operand);
    return load(image, to);
  }
  const bool from_integer = from.is_integer() || from.is(Kind::string);
  Operand result = from_integer ? integer(operand) : number(operand);
  if (!from_integer || !to.is_integer()) {
    const std::string name =
        (from_integer ? "FWI" : from.name) + " to " + (to.is_integer() ? "FWI" : to.name);
    result = ir_.call(name, {result});
  }
  if (to.is(Kind::hwi)) return from.size == 1 ? result : ir_.compute(Op::halfword, result);
  if (!to.is(Kind::bits)) return result;
  const std::uint32_t kept = from.is(Kind::hwi) ? std::min(to.size, 2U) : to.size;
  const bool fits = kept == 4 || (from.is_characters() && from.size <= kept);
  return fits ? result : ir_.compute(Op::bit_and, result, constant((Word{1} << 8 * kept) - 1));
}

Operand Lowering::operation(const check::Operation& operation, Expr whole) {
  if (is_condition(operation.op)) return truth(whole);
  const bool is_inline =
      !whole->type->is_float() && !whole->type->is(Kind::dec) && operation.op != Operator::power;
  if (is_inline) return integer_operation(operation, whole);
  std::vector operands{number(operation.left)};
  if (operation.right) operands.push_back(number(operation.right));
  ir_.at(whole->position);
  return ir_.call(builtin_named(check::arithmetic_builtin(operation)), operands);
}

Operand Lowering::integer_operation(const check::Operation& operation, Expr whole) {
  const Operand a = value(operation.left);
  if (operation.op == Operator::negate) return ir_.compute(Op::subtract, constant(0), a);
  const Operand b = value(operation.right);
  switch (operation.op) {
    case Operator::multiply: return ir_.compute(Op::multiply, a, b);
    case Operator::bit_and: return ir_.compute(Op::bit_and, a, b);
    case Operator::bit_or: return ir_.compute(Op::bit_or, a, b);
    case Operator::bit_xor: return ir_.compute(Op::bit_xor, a, b);
    case Operator::quotient:
    case Operator::remainder:
      ir_.at(whole->position);
      if (!b.is_constant() || b.offset == 0)
        ir_.branch(Op::if_equal, b, constant(0), ir_.fault("division by zero"));
      return ir_.compute(operation.op == Operator::quotient ? Op::divide : Op::remainder, a, b);
    default: break;
  }
  const Operand sum = ir_.compute(operation.op == Operator::add ? Op::add : Op::subtract, a, b);
  return whole->type->is(Kind::pointer) ? ir_.compute(Op::bit_and, sum, constant(address_mask)) : sum;
}

Operand Lowering::span_operation(const check::Operation& operation, Expr whole) {
  if (whole->type->is(Kind::dec)) return this->operation(operation, whole);
  const Operand a = span_of(place(operation.left));
  const Operand b = span_of(place(operation.right));
  ir_.at(whole->position);
  switch (operation.op) {
    case Operator::bit_and: return ir_.call("and bytes", {a, b});
    case Operator::bit_or: return ir_.call("or bytes", {a, b});
    case Operator::bit_xor: return ir_.call("exor bytes", {a, b});
    default: return ir_.call("catenate", {a, b});
  }
}

Operand Lowering::truth(Expr condition) {
  const Register result = ir_.new_register();
  const Label done = ir_.new_label();
  ir_.move(result, constant(0));
  branch(condition, false, done);
  ir_.move(result, constant(true_value));
  ir_.place(done);
  return result;
}

void Lowering::branch(Expr condition, bool when, Label target) {
  const auto* test = condition->as<check::Operation>();
  if (test && test->op == Operator::logical_not) return branch(test->left, !when, target);
  if (test && check::is_relation(test->op)) return branch_on_relation(*test, condition, when, target);
  if (test && is_condition(test->op)) {
    const bool decisive = test->op == Operator::logical_or;  // the left value that settles it
    const Label skip = ir_.new_label();
    branch(test->left, decisive, decisive == when ? target : skip);
    branch(test->right, when, target);
    return ir_.place(skip);
  }
  // The checker has compared anything longer than a word with zero.
  Operand tested;
  ir_.scoped([&] { tested = value(condition); });
  if (!tested.is_constant())
    return ir_.branch(when ? Op::if_unequal : Op::if_equal, tested, constant(0), target);
  if ((tested.offset != 0) == when) ir_.jump(target);
}

void Lowering::branch_on_relation(const check::Operation& relation, Expr whole, bool when, Label target) {
  const Type& type = *relation.left->type;
  const bool is_long = type.is_characters() && (type.is_span() || relation.right->type->is_span());
  Operand a;
  Operand b;
  ir_.scoped([&] {
    if (is_long) {
      const Operand left = span_of(place(relation.left));
      a = ir_.call(type.is(Kind::string) ? "compare strings" : "compare bytes",
                   {left, span_of(place(relation.right))});
      return;
    }
    a = number(relation.left);
    b = number(relation.right);
    if (type.is_float() || type.is(Kind::dec)) {
      ir_.at(whole->position);
      a = ir_.call(check::arithmetic_builtin(relation), {a, std::exchange(b, constant(0))});
    }
  });

  if (relation.op == Operator::equal || relation.op == Operator::unequal) {
    return ir_.branch((relation.op == Operator::equal) == when ? Op::if_equal : Op::if_unequal, a, b, target);
  }
  if (relation.op == Operator::greater || relation.op == Operator::not_greater) std::swap(a, b);
  const bool on_less = (relation.op == Operator::less || relation.op == Operator::greater) == when;
  if (type.is(Kind::bits) && !is_long)
    return ir_.branch(on_less ? Op::if_below : Op::if_not_below, a, b, target);
  ir_.branch(on_less ? Op::if_less : Op::if_not_less, a, b, target);
}

Operand Lowering::call(const check::Call& call, Expr whole, std::optional<Place> result) {
  std::vector<Operand> arguments;
  for (std::size_t i = 0; i < call.arguments.size(); ++i) {
    arguments.push_back(argument(call.arguments[i], *call.routine->parameters[i]));
  }
  if (result) arguments.push_back(pointer_to(*result));
  ir_.at(whole->position);
  return ir_.call(call.routine->id, std::move(arguments));
}

Operand Lowering::argument(const check::Argument& argument, const check::Variable& parameter) {
  const Type& type = *parameter.type;
  if (!parameter.is_reference) return value(argument.value);
  if (type.size == check::any_size) {
    const Operand span = span_of(place(argument.value));
    const bool is_shared =
        argument.is_destination || (!parameter.is_written && !argument.value->as<check::Block>());
    return is_shared ? span : ir_.call("duplicate", {span});
  }
  if (argument.is_destination) return pointer_to(place(argument.value));
  const Place copy = slot(type);
  assign(copy, type, argument.value);
  return pointer_to(copy);
}

std::vector<Operand> Lowering::builtin_arguments(BuiltinId id, const std::vector<Expr>& arguments) {
  std::vector<Operand> operands;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Sort sort = builtin(id).parameters[i];
    if (travels_as_span(sort)) {
      operands.push_back(span_of(place(arguments[i])));
    } else if (sort == Sort::area_address) {
      operands.push_back(ir_.compute(Op::load4, place(arguments[i]).address));
    } else {
      operands.push_back(number(arguments[i]));
    }
  }
  return operands;
}

Operand Lowering::scan() {
  const Operand token = ir_.scan();
  if (const check::Sequence* const stack = *scans_onto_)
    ir_.effect(Op::store4, {push(*stack).base, prodlang::symbol_offset}, token);
  return token;
}

Operand Lowering::builtin_call(const check::BuiltinCall& call, Expr whole) {
  std::vector<Operand> arguments = builtin_arguments(call.builtin, call.arguments);
  if (builtin(call.builtin).name == "matched record")
    return ir_.compute(Op::load4,
                       constant(ir_.image().matched(static_cast<std::uint32_t>(arguments[0].offset))));
  ir_.at(whole->position);
  if (scans_onto_ && builtin(call.builtin).name == "SCAN") return scan();
  return ir_.call(call.builtin, std::move(arguments));
}

}  // namespace cil::ir
