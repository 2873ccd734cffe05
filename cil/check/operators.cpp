// The operators of 8.2: which operands they take, what they convert them to, and what they give.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "cil/check/semantics.h"

namespace cil::check {
namespace {

const char* spelling(Operator op) {
  constexpr std::array signs{"+",   "-", "*",  "/", "//", "REM", "**", "-",   "BITAND", "BITOR", "BITEXOR",
                             "CAT", "=", "¬=", "<", ">=", ">",   "<=", "AND", "OR",     "NOT"};
  return signs.at(static_cast<std::size_t>(op));
}

}  // namespace

Expr Semantics::operation(Operator op, Expr left, Expr right, const Type* type, Position position) {
  if (const Expr constant = folded(op, left, right, type, position)) return constant;
  return make(Operation{op, left, right}, type, position);
}

Expr Semantics::bad_operands(Operator op, Expr left, Expr right, Position position) {
  const std::string operands = left->type->name + (right ? " and " + right->type->name : "");
  return error(position, fmt::format("{} cannot be applied to {}", spelling(op), operands));
}

Expr Semantics::unary(Operator op, Expr value, Position position) {
  if (op == Operator::logical_not) return operation(op, condition(value), nullptr, types_.byte, position);
  value = operand(value);
  const Type* type = value->type;
  if (type->is(Kind::error)) return value;
  if (!type->is_number() && !type->is(Kind::described) && !(op == Operator::add && type->is(Kind::pointer))) {
    return bad_operands(op, value, nullptr, position);
  }
  if (op == Operator::add) return value->as<Constant>() ? value : make(Block{{}, value, {}}, type, position);
  if (type->is_integer()) type = types_.fwi;
  return operation(op, convert(value, type), nullptr, type, position);
}

Expr Semantics::binary(Operator op, Expr left, Expr right, Position position) {
  if (op == Operator::logical_and || op == Operator::logical_or) {
    const Expr first = condition(left);
    return operation(op, first, condition(right), types_.byte, position);
  }
  left = operand(left);
  right = operand(right);
  if (left->type->is(Kind::error) || right->type->is(Kind::error)) return erroneous(position);
  if (left->type->is(Kind::structure) || right->type->is(Kind::structure))
    return bad_operands(op, left, right, position);
  if (op == Operator::catenate) return catenation(left, right, position);
  if (left->type->is(Kind::described) || right->type->is(Kind::described)) {
    return operation(op, left, right, is_relation(op) ? types_.byte : types_.described, position);
  }
  if (is_relation(op)) return relation(op, left, right, position);
  if (op >= Operator::bit_and) return bitwise(op, left, right, position);
  return op == Operator::power ? power(left, right, position) : arithmetic(op, left, right, position);
}

Expr Semantics::arithmetic(Operator op, Expr left, Expr right, Position position) {
  const Type& a = *left->type;
  const Type& b = *right->type;
  if (a.is(Kind::pointer) && b.is_integer() && (op == Operator::add || op == Operator::subtract)) {
    return operation(op, left, convert(right, types_.fwi), &a, position);
  }
  if (a.is_integer() && b.is(Kind::pointer) && op == Operator::add) {
    return operation(op, convert(left, types_.fwi), right, &b, position);
  }
  if (!a.is_number() || !b.is_number()) return bad_operands(op, left, right, position);
  const Type* type = types_.of(std::max({a.kind, b.kind, Kind::fwi}));
  if (op == Operator::divide && type == types_.fwi) type = types_.dwf;
  return operation(op, convert(left, type), convert(right, type), type, position);
}

Expr Semantics::power(Expr base, Expr exponent, Position position) {
  if (!base->type->is_number() || !exponent->type->is_number())
    return bad_operands(Operator::power, base, exponent, position);
  const Type* const type = base->type->is_integer() && integer_value(exponent) > 0 ? types_.fwi : types_.dwf;
  return operation(Operator::power, convert(base, type),
                   convert(exponent, exponent->type->is_integer() ? types_.fwi : types_.dwf), type, position);
}

Expr Semantics::bitwise(Operator op, Expr left, Expr right, Position position) {
  if (!left->type->is_integer() || !right->type->is_integer()) return bad_operands(op, left, right, position);
  const Type* const type = types_.bits(std::max(left->type->size, right->type->size));
  const auto as_bits = [&](Expr value) {
    return convert(value, type->is_span() ? types_.bits(value->type->size) : type);
  };
  return operation(op, as_bits(left), as_bits(right), type, position);
}

Expr Semantics::relation(Operator op, Expr left, Expr right, Position position) {
  const Type& a = *left->type;
  const Type& b = *right->type;
  const auto compare = [&](const Type* left_type, const Type* right_type) {
    return operation(op, convert(left, left_type), convert(right, right_type), types_.byte, position);
  };
  if (a.is(Kind::string) && b.is(Kind::string)) return compare(&a, &b);
  if (a.is_characters() && b.is_characters()) return compare(types_.bits(a.size), types_.bits(b.size));
  if (a.is_number() && b.is_number()) {
    const Type* const type = types_.of(std::max({a.kind, b.kind, Kind::fwi}));
    return compare(type, type);
  }
  const auto is_pointer = [](Expr value) {
    return value->type->is(Kind::pointer) || integer_value(value) == 0;
  };
  if (!is_pointer(left) || !is_pointer(right)) return bad_operands(op, left, right, position);
  if (op != Operator::equal && op != Operator::unequal)
    return error(position, "pointers can be compared only with = and ¬=");
  return compare(types_.pointer, types_.pointer);
}

Expr Semantics::catenation(Expr left, Expr right, Position position) {
  const auto is_atom = [this](Expr value) {
    return same_type(*value->type, *types_.byte2) && !value->at_run_time;
  };
  const auto as_text = [&](Expr value) {
    if (is_atom(value)) return in_mode(false, [&] { return builtin("&TEXT", {{value}}, value->position); });
    return value->type->is(Kind::described) ? convert(value, types_.string(any_size)) : value;
  };
  const Expr a = as_text(left);
  const Expr b = as_text(right);
  if (!a->type->is(Kind::string) || !b->type->is(Kind::string))
    return bad_operands(Operator::catenate, left, right, position);
  const auto* first = a->as<Constant>();
  const auto* second = b->as<Constant>();
  if (first && second && a->type->size + b->type->size <= max_structure_size) {
    return bytes(first->bytes + second->bytes, types_.string(a->type->size + b->type->size), position);
  }
  return operation(Operator::catenate, a, b, types_.string(any_size), position);
}

}  // namespace cil::check
