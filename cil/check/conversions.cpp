// Which values fit which types (8.2.3), and assignment (9.2).
#include <fmt/core.h>

#include <algorithm>

#include "cil/check/semantics.h"

namespace cil::check {
namespace {

// A value made for the occasion, which a pointer can keep only as a copy on the heap.
bool is_transient(Expr value) {
  return !is_destination(value);
}

// A DESCRIPTOR that CGS has just made.
bool is_generated(Expr value) {
  return value->as<BuiltinCall>() || value->as<CodeValue>();
}

}  // namespace

bool Semantics::is_descriptor(Expr expression) const {
  const Type& type = *expression->type;
  if (&type == types_.descriptor) return true;
  return type.is(Kind::pointer) && !expression->as<Constant>() &&
         (type.targets.empty() || std::ranges::count(type.targets, types_.descriptor) > 0);
}

Expr Semantics::descriptor_pointer(Expr expression) {
  if (expression->type->is(Kind::error)) return expression;
  if (expression->at_run_time || !is_descriptor(expression)) {
    return error(expression->position,
                 fmt::format("a DESCRIPTOR is wanted here, not {}", expression->type->name));
  }
  if (expression->type->is(Kind::pointer)) return expression;
  return in_mode(
      false, [&] { return make(AddressOf{expression}, types_.descriptor_pointer, expression->position); });
}

Expr Semantics::operand(Expr expression) {
  if (expression->type->is(Kind::none)) return error(expression->position, "this gives no value");
  if (!in_code_ || expression->at_run_time) return expression;
  if (is_descriptor(expression)) {
    // A new value is made on the heap, since CGS may need it after this statement.
    const Expr lasting = in_mode(false, [&] { return convert(expression, types_.descriptor_pointer); });
    return make(Described{lasting}, types_.described, expression->position);
  }
  if (expression->type->is(Kind::pointer) && !expression->as<Constant>()) {
    return error(expression->position,
                 fmt::format("a {} points into the compiler's storage, and means nothing at run time",
                             expression->type->name));
  }
  return expression;
}

Expr Semantics::mismatch(Expr value, const Type* to) {
  return error(value->position, fmt::format("cannot convert {} to {}", value->type->name, to->name));
}

Expr Semantics::convert(Expr value, const Type* to) {
  value = operand(value);
  const Type& from = *value->type;
  if (from.is(Kind::error) || to->is_unknown() || same_type(from, *to)) return value;
  if (from.is(Kind::described)) {
    return to->is(Kind::structure) ? make(Selection{value, 0}, to, value->position)
                                   : make(Conversion{value}, to, value->position);
  }
  if (to->is(Kind::pointer)) return to_pointer(value, to);
  if (to->is(Kind::structure)) return to_structure(value, to);
  if (from.kind == to->kind && to->size == any_size) return value;

  const bool fits = to->is(Kind::string) ? from.is_characters()
                    : to->is(Kind::bits)
                        ? from.is_number() || from.is(Kind::string) || from.is(Kind::structure)
                        : from.is_number() && to->is_number();
  if (!fits) return mismatch(value, to);
  if (const Expr folded = converted_constant(value, to)) return folded;
  // Long bytes are filled from a value's own bytes, so other numbers become integers first.
  if (to->is(Kind::bits) && to->is_span() && from.is_number() && !from.is_integer())
    value = convert(value, types_.fwi);
  return make(Conversion{value}, to, value->position);
}

Expr Semantics::to_pointer(Expr value, const Type* to) {
  const Position position = value->position;
  if (integer_value(value) == 0) return scalar(0, to, position);
  if (!value->type->is(Kind::structure)) return mismatch(value, to);
  if (!is_transient(value)) return address_of(value, position);

  Statements steps;
  const Expr source = fixed(value, steps);
  const Expr size = integer(value->type->size, position);
  const Expr pointer = temporary(types_.pointer_to(value->type), position);
  const char* const allocator = value->type == types_.descriptor ? "new descriptor" : "new";
  const Expr space =
      in_code_ ? library_call("GETMAIN", {size}, position) : internal(allocator, {size}, to, position);
  steps.push_back(make(Assignment{pointer, space}, position));
  steps.push_back(make(Assignment{make(Content{pointer, false}, value->type, position), source}, position));
  return block(std::move(steps), pointer);
}

Expr Semantics::to_structure(Expr value, const Type* to) {
  if (value->type->is(Kind::bits)) return make(Conversion{value}, to, value->position);
  if (to == types_.descriptor && is_descriptor(value)) return content(value, to, value->position);
  return mismatch(value, to);
}

Expr Semantics::condition(Expr value) {
  value = operand(value);
  const Type& type = *value->type;
  if (type.is(Kind::string) || type.is(Kind::structure)) {
    return error(value->position, fmt::format("a {} cannot be a condition", type.name));
  }
  if (!type.is_span() && !type.is_float()) return value;
  return relation(Operator::unequal, value, scalar(0, types_.byte, value->position), value->position);
}

const Statement* Semantics::assign(Expr destination, Expr value) {
  const Position position = destination->position;
  destination = operand(destination);
  if (destination->type->is(Kind::error)) return make(Compound{}, position);
  if (!is_destination(destination)) {
    destination = error(position, "only a variable, a record or a part of one can be assigned to");
  } else if (in_code_ && !destination->at_run_time) {
    destination = error(
        position, "in generated code only a DESCRIPTOR, a register or a RUNTIME variable can be assigned to");
  }
  if (Variable* root = root_variable(destination)) root->is_written = true;
  if (destination->type->is(Kind::structure)) return assign_structure(destination, value);
  return make(Assignment{destination, convert(value, destination->type)}, position);
}

const Statement* Semantics::assign_structure(Expr destination, Expr value) {
  const Position position = destination->position;
  if (!in_code_ && destination->type == types_.descriptor && is_generated(value) && is_descriptor(value)) {
    return make(Evaluation{internal("move descriptor", {descriptor_pointer(destination), value}, types_.none,
                                    position)},
                position);
  }
  value = convert(value, destination->type);
  const auto* fresh = value->as<Block>();
  if (fresh == nullptr || fresh->empties.empty()) return make(Assignment{destination, value}, position);

  // An empty component leaves the destination's as it is.
  Statements steps;
  destination = fixed(destination, steps);
  steps.insert(steps.end(), fresh->statements.begin(), fresh->statements.end());
  for (const Component& empty : fresh->empties) {
    steps.push_back(make(
        Assignment{select(fresh->result, empty, position), select(destination, empty, position)}, position));
  }
  steps.push_back(make(Assignment{destination, fresh->result}, position));
  return make(Compound{std::move(steps)}, position);
}

}  // namespace cil::check
