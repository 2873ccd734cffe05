// Calls of procedures (9.7) and of built-ins.
#include <fmt/core.h>

#include <algorithm>

#include "cil/check/semantics.h"
#include "cil/ir/builtins/typed_value.h"

namespace cil::check {
namespace {

using ir::Sort;

std::string count_of_arguments(std::size_t count) {
  return count == 0 ? "no arguments" : fmt::format("{} argument{}", count, count == 1 ? "" : "s");
}

bool accepts(const Type& formal, const Type& actual) {
  return same_type(formal, actual) || (formal.kind == actual.kind && formal.size == any_size);
}

}  // namespace

Argument Semantics::argument(const Variable& parameter, Expr actual) {
  if (actual->as<SequenceUse>()) return {actual, false};
  actual = operand(actual);
  if (parameter.type == types_.descriptor && is_descriptor(actual)) actual = convert(actual, parameter.type);
  if (is_destination(actual) && (!in_code_ || actual->at_run_time)) {
    if (accepts(*parameter.type, *actual->type) || actual->type->is(Kind::described)) return {actual, true};
    return {convert(actual, parameter.type), false, !actual->type->is(Kind::structure)};
  }
  return {convert(actual, parameter.type), false};
}

Expr Semantics::call(const Routine& routine, const std::vector<Expr>& actuals, Position position) {
  if (actuals.size() != routine.parameters.size()) {
    return error(position, fmt::format("{} takes {}, not {}", routine.name,
                                       count_of_arguments(routine.parameters.size()), actuals.size()));
  }
  Call call{&routine, {}};
  for (std::size_t i = 0; i < actuals.size(); ++i)
    call.arguments.push_back(argument(*routine.parameters[i], actuals[i]));
  return make(std::move(call), routine.result ? routine.result->type : types_.none, position);
}

const Type* Semantics::type_of(Sort sort) {
  switch (sort) {
    case Sort::none: return types_.none;
    case Sort::byte:
    case Sort::data_area: return types_.byte;
    case Sort::atom: return types_.byte2;
    case Sort::byte3: return types_.byte3;
    case Sort::fwi: return types_.fwi;
    case Sort::fwf: return types_.fwf;
    case Sort::dec: return types_.dec;
    case Sort::pointer:
    case Sort::pointer_variable: return types_.pointer;
    case Sort::string: return types_.string(any_size);
    case Sort::bytes:
    case Sort::image: return types_.bytes(any_size);
    case Sort::descriptor: return types_.descriptor_pointer;
    case Sort::area_address: return types_.address;
    case Sort::dwf:
    case Sort::typed:
    case Sort::word: break;
  }
  return types_.dwf;
}

// How well an argument suits a parameter: 0 not at all, 4 exactly.
int Semantics::fitness(Sort sort, const Actual& actual) {
  const Type& type = *actual.value->type;
  if (actual.is_data_area != (sort == Sort::data_area)) return 0;
  switch (sort) {
    case Sort::descriptor: return is_descriptor(actual.value) ? 4 : 0;
    case Sort::pointer_variable: return type.is(Kind::pointer) && is_destination(actual.value) ? 4 : 0;
    case Sort::image: return type.is(Kind::none) ? 0 : 2;
    case Sort::typed: return type.is_number() || type.is(Kind::string) ? 3 : type.is(Kind::pointer) ? 1 : 0;
    default: break;
  }
  const Type& wanted = *type_of(sort);
  if (accepts(wanted, type)) return 4;
  if (wanted.is(Kind::pointer)) return integer_value(actual.value) == 0 || type.is(Kind::structure) ? 1 : 0;
  if (sort == Sort::bytes) return 0;
  if (wanted.is(Kind::string)) return type.is(Kind::bits) ? 1 : 0;
  if (!wanted.is_number() || !type.is_number()) return 0;
  if (sort == Sort::atom && type.is(Kind::bits) && type.size > 2) return 1;  // more likely characters
  return wanted.is_integer() == type.is_integer() ? 2 : 1;
}

Expr Semantics::typed(Expr value) {
  const Type& type = *value->type;
  const Expr kind = integer(static_cast<std::int64_t>(ir::kind_of(type)), value->position);
  if (!ir::travels_in_word(ir::kind_of(type)))
    return internal("typed bytes", {kind, value}, types_.dwf, value->position);
  return internal("typed word", {kind, value}, types_.dwf, value->position);
}

Expr Semantics::pass(Sort sort, Expr value) {
  switch (sort) {
    case Sort::descriptor: return descriptor_pointer(value);
    case Sort::pointer_variable: return address_of(value, value->position);
    case Sort::typed: return typed(value);
    case Sort::image: return value;
    default: return convert(value, type_of(sort));
  }
}

Expr Semantics::builtin(std::string_view name, const std::vector<Actual>& actuals, Position position) {
  if (std::ranges::any_of(actuals, [](const Actual& each) { return each.value->type->is(Kind::error); })) {
    return erroneous(position);
  }
  std::optional<ir::BuiltinId> chosen;
  int best = -1;
  for (const ir::BuiltinId id : ir::overloads(name)) {
    const std::span<const Sort> sorts = ir::builtin(id).parameters;
    int score = sorts.size() == actuals.size() ? 0 : -1;
    for (std::size_t i = 0; score >= 0 && i < sorts.size(); ++i) {
      const int fit = fitness(sorts[i], actuals[i]);
      score = fit == 0 ? -1 : score + fit;
    }
    if (score > best) best = score, chosen = id;
  }
  if (!chosen) {
    std::string given;
    std::string forms;
    for (const Actual& each : actuals)
      given += (given.empty() ? "" : ", ") + (each.is_data_area ? "DATAAREA" : each.value->type->name);
    for (const ir::BuiltinId id : ir::overloads(name))
      forms += (forms.empty() ? "" : " or ") + ir::signature(ir::builtin(id));
    return error(position, fmt::format("expected {}, but the arguments here are ({})", forms, given));
  }
  const ir::Builtin& row = ir::builtin(*chosen);
  BuiltinCall call{*chosen, {}};
  for (std::size_t i = 0; i < actuals.size(); ++i)
    call.arguments.push_back(pass(row.parameters[i], actuals[i].value));
  return make(std::move(call), type_of(row.result), position);
}

Expr Semantics::internal(std::string_view name, std::vector<Expr> arguments, const Type* type,
                         Position position) {
  return make(BuiltinCall{ir::builtin_named(name), std::move(arguments)}, type, position);
}

Expr Semantics::code_operation(std::string_view name, std::vector<Expr> operands, std::vector<Expr> arguments,
                               Gives gives, Position position) {
  for (Expr& each : operands) {
    each = operand(each);
    if (each->type->is(Kind::error)) return each;
  }
  const ir::BuiltinId id = ir::builtin_named(name);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = in_mode(false, [&] { return pass(ir::builtin(id).parameters[i], arguments[i]); });
  }
  return make(CodeOperation{id, std::move(operands), std::move(arguments), gives == Gives::destination},
              gives == Gives::nothing ? types_.none : types_.described, position);
}

// One item of &OUT or &ERROR; `writer` names the built-in that takes its text.
const Statement* Semantics::output(Expr value, std::string_view writer) {
  const Position position = value->position;
  value = operand(value);
  const Type& type = *value->type;
  if (type.is(Kind::structure))
    value = error(position, "a structured value cannot be written; write its components");
  if (in_code_) {
    const Expr described = make(CodeValue{value}, types_.descriptor_pointer, position);
    return make(Evaluation{internal("code write", {described}, types_.none, position)}, position);
  }
  if (!type.is(Kind::string)) {
    const bool in_hex = type.is(Kind::bits) || type.is(Kind::pointer);
    value = builtin(in_hex ? "&HEXT" : type.is_float() ? "&FLPT" : "&DECT", {{value}}, position);
  }
  return make(Evaluation{internal(writer, {value}, types_.none, position)}, position);
}

}  // namespace cil::check
