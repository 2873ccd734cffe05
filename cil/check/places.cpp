// Pointers, components and substrings (section 7), and structure expressions (8.3).
#include <fmt/core.h>

#include "cil/check/semantics.h"

namespace cil::check {

// A component that is given a value after it was written as _ is no longer empty, nor is that part of one.
void Semantics::fill_empties(std::vector<Component>& empties, const Component& given) {
  const std::uint32_t given_end = given.offset + given.type->size;
  for (const Component& empty : std::exchange(empties, {})) {
    const std::uint32_t end = empty.offset + empty.type->size;
    if (end <= given.offset || given_end <= empty.offset) {
      empties.push_back(empty);
      continue;
    }
    if (empty.offset < given.offset)
      empties.push_back({"", types_.string(given.offset - empty.offset), empty.offset});
    if (given_end < end) empties.push_back({"", types_.string(end - given_end), given_end});
  }
}

Expr Semantics::address_of(Expr place, Position position) {
  if (place->type->is(Kind::error)) return place;
  if (!is_destination(place)) return error(position, "@ needs a variable, a record or a part of one");
  if (Variable* root = root_variable(place)) root->in_storage = root->is_written = true;
  return make(AddressOf{place}, types_.pointer_to(place->type), position);
}

Expr Semantics::content(Expr pointer, const Type* target, Position position) {
  if (pointer->type->is(Kind::error) || target->is(Kind::error)) return erroneous(position);
  if (!pointer->type->is(Kind::pointer)) pointer = convert(pointer, types_.pointer);
  return make(Content{pointer}, target, position);
}

Expr Semantics::select(Expr base, const Component& component, Position position) {
  if (component.type->is(Kind::error)) return erroneous(position);
  return make(Selection{base, component.offset}, component.type, position);
}

Expr Semantics::part(Expr base, Expr start, Expr length, Kind kind, Position position) {
  base = operand(base);
  if (base->type->is(Kind::error)) return base;
  if (!base->type->is_characters() && !base->type->is(Kind::described)) {
    return error(base->position,
                 fmt::format("a part can be taken of a string or of bytes, not of {}", base->type->name));
  }
  if (Variable* root = root_variable(base)) root->in_storage = true;
  start = convert(start, types_.fwi);
  if (length) length = convert(length, types_.fwi);

  // A length that is known now makes for a better type; one that is wrong faults when it is reached.
  std::int64_t size = -1;
  if (length) {
    size = integer_value(length).value_or(-1);
  } else if (integer_value(start) && base->type->is_characters() && base->type->size != any_size) {
    size = std::int64_t{base->type->size} - *integer_value(start);
  }
  const std::uint32_t known =
      size >= 1 && size <= max_declared_size ? static_cast<std::uint32_t>(size) : any_size;
  const bool is_string = kind == Kind::string || base->type->is(Kind::string);
  return make(Part{base, start, length}, is_string ? types_.string(known) : types_.bytes(known), position);
}

Expr Semantics::structure_value(const Type* type, Expr old, const std::vector<Alteration>& alterations,
                                Position position) {
  const Expr space = temporary(type, position);
  Block value{{make(Assignment{space, old ? old : zero(type, position)}, position)}, space, {}};
  for (const auto& [component, replacement] : alterations) {
    if (replacement == nullptr) {
      value.empties.push_back(component);
      continue;
    }
    fill_empties(value.empties, component);
    value.statements.push_back(assign(select(space, component, replacement->position), replacement));
    const auto* inner = replacement->as<Block>();
    if (inner == nullptr || replacement->type != component.type) continue;
    for (const Component& empty : inner->empties) {
      value.empties.push_back({empty.name, empty.type, component.offset + empty.offset});
    }
  }
  return make(std::move(value), type, position);
}

const Statement* Semantics::release(Expr pointer, Position position) {
  if (pointer->type->is(Kind::error)) return make(Compound{}, position);
  if (!pointer->type->is(Kind::pointer) || !is_destination(pointer)) {
    return make(
        Evaluation{error(pointer->position, "&RELEASE needs a POINTER variable, which it sets to zero")},
        position);
  }
  Statements steps;
  pointer = fixed(pointer, steps);
  const Expr freeing = in_code_ ? library_call("FREEMAIN", {pointer}, position)
                                : internal("release", {pointer}, types_.none, position);
  steps.push_back(make(Evaluation{freeing}, position));
  steps.push_back(assign(pointer, scalar(0, types_.pointer, position)));
  return make(Compound{std::move(steps)}, position);
}

}  // namespace cil::check
