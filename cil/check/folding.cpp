// Operations on constants are done at once, since sizes and named constants can depend on them.
#include <algorithm>

#include "cil/check/semantics.h"
#include "cil/ir/operations.h"
#include "s360sim/arch/decimal.h"

namespace cil::check {
namespace {

constexpr ir::Word truth(bool holds) {
  return holds ? 0xFF : 0;
}

ir::Word relation_holds(Operator op, std::int64_t order) {
  switch (op) {
    case Operator::equal: return truth(order == 0);
    case Operator::unequal: return truth(order != 0);
    case Operator::less: return truth(order < 0);
    case Operator::not_less: return truth(order >= 0);
    case Operator::greater: return truth(order > 0);
    default: return truth(order <= 0);
  }
}

std::optional<ir::Word> of_integers(Operator op, std::uint32_t a, std::uint32_t b, bool is_signed) {
  const auto value = [is_signed](std::uint32_t word) {
    return is_signed ? std::int64_t{static_cast<std::int32_t>(word)} : std::int64_t{word};
  };
  if (is_relation(op)) return relation_holds(op, value(a) - value(b));
  switch (op) {
    case Operator::add: return a + b;
    case Operator::subtract: return a - b;
    case Operator::multiply: return a * b;
    case Operator::negate: return 0 - a;
    case Operator::quotient: return b == 0 ? std::nullopt : std::optional{ir::quotient(a, b)};
    case Operator::remainder: return b == 0 ? std::nullopt : std::optional{ir::residue(a, b)};
    case Operator::power: return ir::power(a, b);
    case Operator::bit_and: return a & b;
    case Operator::bit_or: return a | b;
    case Operator::bit_xor: return a ^ b;
    case Operator::logical_and: return truth(a != 0 && b != 0);
    case Operator::logical_or: return truth(a != 0 || b != 0);
    case Operator::logical_not: return truth(a == 0);
    default: return std::nullopt;
  }
}

std::optional<ir::Word> by_builtin(const std::string& name, ir::Word a, ir::Word b = 0) {
  return ir::fold(ir::builtin(ir::builtin_named(name)), {a, b});
}

std::string negated_decimal(const std::string& packed) {
  std::array<std::uint8_t, dec_size> field{};
  std::ranges::copy(packed, field.begin());
  s360::store_decimal(s360::negate(s360::load_decimal(field).value_or(s360::Decimal{})), field);
  return {field.begin(), field.end()};
}

}  // namespace

std::string arithmetic_builtin(const Operation& operation) {
  constexpr std::array names{"add",      "subtract",  "multiply", "divide",
                             "quotient", "remainder", "power",    "negate"};
  const std::string verb =
      is_relation(operation.op) ? "compare" : names.at(static_cast<std::size_t>(operation.op));
  return verb + ' ' + operation.left->type->name +
         (operation.op == Operator::power ? ' ' + operation.right->type->name : "");
}

Expr Semantics::folded(Operator op, Expr left, Expr right, const Type* type, Position position) {
  const Constant none;
  const Constant* const a = left->as<Constant>();
  const Constant* const b = right ? right->as<Constant>() : &none;
  if (a && op == Operator::negate && type->is(Kind::dec))
    return bytes(negated_decimal(a->bytes), type, position);
  const auto is_word = [](Expr operand) {
    return !operand || (operand->type->is_number() && !operand->type->is_span());
  };
  if (!a || !b || !is_word(left) || !is_word(right)) return nullptr;
  std::optional<ir::Word> result;
  if (left->type->is_float()) {
    result = by_builtin(arithmetic_builtin({op, left, right}), a->word, b->word);
    if (result && is_relation(op)) result = relation_holds(op, static_cast<std::int32_t>(*result));
  } else {
    result = of_integers(op, static_cast<std::uint32_t>(a->word), static_cast<std::uint32_t>(b->word),
                         !left->type->is(Kind::bits));
  }
  return result ? scalar(*result, type, position) : nullptr;
}

Expr Semantics::converted_constant(Expr value, const Type* to) {
  const auto* constant = value->as<Constant>();
  if (constant == nullptr || !to->is_number() || to->is_span()) return nullptr;
  if (to->is_float()) {
    if (value->type->is_span()) return nullptr;
    const std::string from = value->type->is_float() ? value->type->name : "FWI";
    const std::optional<ir::Word> result = by_builtin(from + " to " + to->name, constant->word);
    return result ? scalar(*result, to, value->position) : nullptr;
  }
  std::optional<std::int32_t> number = integer_value(value);
  if (value->type->is_span() && value->type->is_characters()) {
    number = static_cast<std::int32_t>(
        bytes(constant->bytes, types_.byte4, value->position)->as<Constant>()->word);
  }
  if (!number) return nullptr;
  auto word = static_cast<std::uint32_t>(*number);
  if (to->is(Kind::hwi)) word = static_cast<std::uint32_t>(static_cast<std::int16_t>(word));
  if (to->is(Kind::bits) && value->type->is(Kind::hwi)) word &= 0xFFFF;
  if (to->is(Kind::bits) && to->size < 4) word &= (1U << 8 * to->size) - 1;
  return scalar(word, to, value->position);
}

}  // namespace cil::check
