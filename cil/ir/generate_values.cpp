// Expressions in generated code.
//
// A RUNTIME procedure takes its arguments, and leaves its result, in cells of eight bytes that all such
// procedures share; it copies them to its frame before anything else can be called. A reference is a
// pointer, followed by a length if the type has none.
#include <array>
#include <utility>

#include "cil/ir/builtins/typed_value.h"
#include "cil/ir/generation.h"
#include "cil/ir/lowering.h"

namespace cil::ir {
namespace {

using check::Kind;
using check::Operator;

constexpr std::uint32_t reference_length_offset = 4;

template <class Enumeration>
Operand code_of(Enumeration value) {
  return constant(static_cast<Word>(value));
}

// A type whose length is found at run time starts as one byte.
Operand length_of(const check::Type& type) {
  return constant(type.size == check::any_size ? 1 : type.size);
}

}  // namespace

void Generation::value(Expr expression) {
  push(expression);
  const bool is_lazy =
      expression->at_run_time && !expression->type->is_span() && !expression->type->is(Kind::none);
  if (reads_early_ && is_lazy) ir_.call("code load");
}

void Generation::push(Expr expression) {
  if (!expression->at_run_time) return push_constant(expression);
  const Type& type = *expression->type;
  if (const auto* described = expression->as<check::Described>()) {
    const Operand descriptor = now_.value(described->descriptor);
    ir_.at(expression->position);
    ir_.call("code push", {descriptor});
  } else if (const auto* use = expression->as<check::VariableUse>()) {
    push_variable(*use->variable);
  } else if (const auto* content = expression->as<check::Content>()) {
    value(content->pointer);
    ir_.call("code indirect", {code_of(kind_of(type)), length_of(type)});
  } else if (const auto* element = expression->as<check::Element>()) {
    push_element(*element, type);
  } else if (const auto* selection = expression->as<check::Selection>()) {
    push(selection->base);
    view(type, selection->offset - type.lead());
  } else if (const auto* part = expression->as<check::Part>()) {
    push_part(*part, type);
  } else if (const auto* address = expression->as<check::AddressOf>()) {
    push(address->place);
    ir_.call("code address");
  } else if (const auto* conversion = expression->as<check::Conversion>()) {
    push_conversion(conversion->operand, type);
  } else if (const auto* operation = expression->as<check::Operation>()) {
    push_operation(*operation, expression);
  } else if (const auto* call = expression->as<check::Call>()) {
    push_call(*call, expression);
  } else if (const auto* library_call = expression->as<check::LibraryCall>()) {
    push_library_call(*library_call, expression);
  } else if (const auto* sequence = expression->as<check::SequenceUse>()) {
    if (sequence->sequence->parameter) return push_variable(*sequence->sequence->parameter);
    push_at(ir_.call("runtime object", {objects_.number(*sequence->sequence)}), *types_.fwi);
    ir_.call("code address");
  } else if (const auto* procedure = expression->as<check::RoutineAddress>()) {
    ir_.call("code push", {ir_.call("runtime procedure", {code_of(procedure->routine->id)})});
  } else if (const auto* block = expression->as<check::Block>()) {
    statements(block->statements);
    push(block->result);
  } else {
    const auto& general = std::get<check::CodeOperation>(expression->form);
    for (const Expr operand : general.operands) push(operand);
    std::vector<Operand> arguments = now_.builtin_arguments(general.builtin, general.arguments);
    ir_.at(expression->position);
    ir_.call(general.builtin, std::move(arguments));
  }
}

void Generation::push_constant(Expr expression) {
  const cgs::Kind kind = kind_of(*expression->type);
  if (travels_in_word(kind)) {
    ir_.call("code push word", {code_of(kind), now_.value(expression)});
  } else {
    // A copy: the variable may have changed by the time CGS uses the constant.
    ir_.call("code push bytes", {code_of(kind), now_.span_of(now_.place(expression))});
  }
}

void Generation::push_integer(std::uint32_t number) {
  ir_.call("code push word", {code_of(cgs::Kind::fwi), constant(number)});
}

void Generation::push_at(Operand location, const Type& type, std::uint32_t offset) {
  ir_.call("code push variable",
           {ir_.compute(Op::add, location, constant(offset)), code_of(kind_of(type)), length_of(type)});
}

void Generation::view(const Type& type, std::uint32_t offset) {
  ir_.call("code view", {code_of(kind_of(type)), length_of(type), constant(offset)});
}

// Takes a number of bytes from the stack, and gives the operand under it that length.
void Generation::cut_to_length(const Type& type) {
  push_integer(1);
  binary(Operator::subtract);
  ir_.call("code length", {code_of(kind_of(type))});
}

void Generation::binary(Operator op) {
  using cgs::Binary;
  constexpr std::array operators{Binary::add,
                                 Binary::subtract,
                                 Binary::multiply,
                                 Binary::divide,
                                 Binary::integer_divide,
                                 Binary::remainder,
                                 Binary::power,
                                 Binary::subtract /* negate */,
                                 Binary::bit_and,
                                 Binary::bit_or,
                                 Binary::bit_xor,
                                 Binary::catenate,
                                 Binary::equal,
                                 Binary::not_equal,
                                 Binary::less,
                                 Binary::greater_equal,
                                 Binary::greater,
                                 Binary::less_equal};
  ir_.call("code binary", {code_of(operators.at(static_cast<std::size_t>(op)))});
}

Operand Generation::reserve(const Type& type) {
  return ir_.call("code reserve", {constant(type.stride()), constant(type.alignment)});
}

Operand Generation::home(const check::Variable& variable) {
  if (variable.owner == nullptr) return ir_.call("runtime object", {objects_.number(variable)});
  const auto [entry, is_new] = homes_.try_emplace(&variable);
  if (is_new) entry->second = reserve(variable.is_reference ? *types_.dwf : *variable.type);
  return entry->second;
}

Operand Generation::cell(std::size_t index) {
  return ir_.call("argument cell", {constant(index)});
}

void Generation::push_variable(const check::Variable& variable) {
  variable.is_reference ? push_reference(home(variable), *variable.type)
                        : push_at(home(variable), *variable.type);
}

// Bits are referred to as plain bytes, since BYTES(2) may be passed for a BYTE2 and need not be aligned.
void Generation::push_reference(Operand location, const Type& type) {
  push_at(location, *types_.pointer);
  const bool is_plain = type.is(Kind::bits) && type.size > 1;
  ir_.call("code indirect", {code_of(is_plain ? cgs::Kind::bytes : kind_of(type)), length_of(type)});
  if (type.size != check::any_size) return;
  push_at(location, *types_.fwi, reference_length_offset);
  cut_to_length(type);
}

// Pushes the assignments that make `location` refer to a place, and gives their number.
std::uint32_t Generation::refer(Operand location, const Type& type, Expr place) {
  push_at(location, *types_.pointer);
  push(place);
  if (place->type->is(Kind::described)) ir_.call("code unshare");
  if (type.size == check::any_size) {
    const Operand kept = reserve(*types_.fwi);
    ir_.call("code note length", {kept});
    ir_.call("code address");
    ir_.call("code load");
    push_at(location, *types_.fwi, reference_length_offset);
    push_at(kept, *types_.fwi);
    return 2;
  }
  if (place->type->is(Kind::described)) {
    ir_.call("code refer", {code_of(kind_of(type)), length_of(type), reserve(type)});
  } else {
    if (place->type->is(Kind::bits)) view(*types_.byte, place->type->lead());
    ir_.call("code address");
  }
  ir_.call("code load");
  return 1;
}

void Generation::push_element(const check::Element& element, const Type& type) {
  push_at(ir_.call("runtime object", {objects_.number(*element.sequence)}), type, header_size);
  value(element.index);
  push_integer(1);
  binary(Operator::subtract);
  push_integer(type.stride());
  binary(Operator::multiply);
  ir_.call("code subscript");
}

void Generation::push_part(const check::Part& part, const Type& type) {
  const bool is_rest = type.size == check::any_size && part.length == nullptr;
  const Operand whole = is_rest ? reserve(*types_.fwi) : Operand{};
  const Operand start = is_rest ? reserve(*types_.fwi) : Operand{};
  push(part.base);
  if (is_rest) {
    ir_.call("code note length", {whole});
    push_at(start, *types_.fwi);
    value(part.start);
    assign();
  }
  ir_.call("code view bytes", {code_of(kind_of(type)), length_of(type)});
  is_rest ? push_at(start, *types_.fwi) : value(part.start);
  ir_.call("code subscript");
  if (type.size != check::any_size) return;
  if (is_rest) {
    push_at(whole, *types_.fwi);
    push_at(start, *types_.fwi);
    binary(Operator::subtract);
  } else {
    value(part.length);
  }
  cut_to_length(type);
}

void Generation::push_conversion(Expr operand, const Type& to) {
  if (!to.is(Kind::structure) && !operand->type->is(Kind::structure)) {
    value(operand);
    if (to.size != check::any_size) ir_.call("code convert", {code_of(kind_of(to)), length_of(to)});
    return;
  }
  // Between a structure and bits, bytes are copied from the left and the rest is zero (9.2).
  const Operand result = reserve(to);
  const Operand common = constant(std::min(to.size, operand->type->size));
  push_at(result, to);
  ir_.call("code clear");
  push_at(result, to);
  ir_.call("code view bytes", {code_of(cgs::Kind::bytes), common});
  push(operand);
  ir_.call("code view bytes", {code_of(cgs::Kind::bytes), common});
  assign();
  push_at(result, to);
}

void Generation::push_operation(const check::Operation& operation, Expr whole) {
  value(operation.left);
  if (operation.right == nullptr) {
    ir_.at(whole->position);
    ir_.call("code unary",
             {code_of(operation.op == Operator::negate ? cgs::Unary::minus : cgs::Unary::logical_not)});
  } else if (operation.op == Operator::logical_and || operation.op == Operator::logical_or) {
    const Operand op = code_of(operation.op == Operator::logical_and ? cgs::Logical::conjunction
                                                                     : cgs::Logical::disjunction);
    ir_.call("code begin logical", {op});
    value(operation.right);
    ir_.call("code end logical", {op});
  } else {
    value(operation.right);
    ir_.at(whole->position);
    binary(operation.op);
  }
}

// Pushes the assignments that put an argument in its cell, and gives their number.
std::uint32_t Generation::pass(Operand cell, const check::Variable& parameter,
                               const check::Argument& argument) {
  const Type& type = *parameter.type;
  if (!parameter.is_reference) {
    push_at(cell, type);
    value(argument.value);
    return 1;
  }
  const bool is_shared = argument.is_destination || (type.is_span() && !parameter.is_written) ||
                         argument.value->type->size == check::any_size;
  if (is_shared) return refer(cell, type, argument.value);
  const Type& held = *argument.value->type;
  const Operand copy = reserve(type.size == check::any_size ? held : type);
  push_at(copy, held);
  value(argument.value);
  assign();
  push_at(cell, *types_.pointer);
  push_at(copy, *types_.byte, held.is(Kind::bits) ? held.lead() : 0);
  ir_.call("code address");
  if (type.size != check::any_size) return 1;
  push_at(cell, *types_.fwi, reference_length_offset);
  push_integer(held.size);
  return 2;
}

void Generation::push_call(const check::Call& call, Expr whole) {
  const check::Routine& routine = *call.routine;
  const Type& type = *whole->type;
  const bool outer = std::exchange(
      reads_early_, std::ranges::any_of(call.arguments,
                                        [](const check::Argument& each) { return each.value->has_effects; }));
  std::uint32_t assignments = 0;
  for (std::size_t i = 0; i < call.arguments.size(); ++i)
    assignments += pass(cell(i), *routine.parameters[i], call.arguments[i]);
  reads_early_ = outer;
  const Operand result = type.is_span() ? reserve(type) : cell(0);
  if (type.is_span()) {
    push_at(cell(call.arguments.size()), *types_.pointer);
    push_at(result, type);
    ir_.call("code address");
    ++assignments;
  }
  ir_.at(whole->position);
  assign(assignments);
  ir_.call("code push", {ir_.call("runtime procedure", {code_of(routine.id)})});
  ir_.call("code call");
  if (type.is(Kind::none)) return;
  push_at(result, type);
  if (!type.is_span()) ir_.call("code load");
}

void Generation::push_library_call(const check::LibraryCall& call, Expr whole) {
  for (const auto& [number, argument] : call.arguments) {
    ir_.call("code push register", {constant(number)});
    value(argument);
  }
  ir_.at(whole->position);
  assign(static_cast<std::uint32_t>(call.arguments.size()));
  const Operand name = ir_.image().constant_address(call.name);
  ir_.call("code call library", {constant(make_span(static_cast<std::uint32_t>(name.offset),
                                                    static_cast<std::uint32_t>(call.name.size())))});
  if (whole->type->is(Kind::none)) return;
  ir_.call("code push register", {constant(call.result)});
  ir_.call("code convert", {code_of(kind_of(*whole->type)), length_of(*whole->type)});
  ir_.call("code load");
}

}  // namespace cil::ir
