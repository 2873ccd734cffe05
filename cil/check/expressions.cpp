// Variables (section 7) and expressions (section 8).
#include <fmt/core.h>

#include <algorithm>

#include "cil/check/checker.h"

namespace cil::check {

Operator binary_operator(std::string_view sign) {
  constexpr auto signs = std::to_array<std::string_view>(
      {"+",       "-",   "*", "/",  "//", "REM", "**", "",   "BITAND", "BITOR",
       "BITEXOR", "CAT", "=", "¬=", "<",  ">=",  ">",  "<=", "AND",    "OR"});
  return static_cast<Operator>(std::ranges::find(signs, sign) - signs.begin());
}

std::vector<Expr> Checker::expressions(Arguments list) {
  std::vector<Expr> made;
  for (const Written* each : list) made.push_back(expression(*each));
  return made;
}

Expr Checker::call(Procedure procedure, const Word& name, Arguments arguments) {
  const Routine* const routine =
      build_.in_code() && procedure.generated ? procedure.generated : procedure.now;
  if (routine == nullptr || (routine_->at_run_time && !routine->at_run_time)) {
    return build_.error(name.position,
                        name.text + (routine ? " does not exist at run time" : " exists only at run time"));
  }
  return build_.in_mode(routine->at_run_time, [&] {
    std::vector<Expr> actuals;
    for (const Written* argument : arguments) {
      const Variable* const formal =
          actuals.size() < routine->parameters.size() ? routine->parameters[actuals.size()] : nullptr;
      const auto found = formal_sequences_.find(formal);
      if (found == formal_sequences_.end()) {
        actuals.push_back(expression(*argument));
        continue;
      }
      const Sequence* const wanted = found->second;
      const Sequence* const given = sequence(*argument);
      const bool fits = given && given->access == wanted->access &&
                        (same_type(*given->record, *wanted->record) ||
                         (wanted->record->size == any_size && wanted->record->kind == given->record->kind));
      if (given && !fits)
        report(*argument, fmt::format("expected a {} of {} for the parameter {}", name_of(wanted->access),
                                      wanted->record->name, wanted->name));
      actuals.push_back(fits ? build_.make(SequenceUse{given}, types_.pointer, argument->position)
                             : build_.erroneous(argument->position));
    }
    return build_.call(*routine, actuals, name.position);
  });
}

Expr Checker::named(const Word& name, Arguments arguments) {
  const Position position = name.position;
  const Entity* const entity = find(name.text);
  if (entity == nullptr) return special(name, arguments);
  if (const auto* procedure = std::get_if<Procedure>(&entity->meaning)) {
    const bool is_own = procedure->now == routine_ || procedure->generated == routine_;
    if (&name != destination_) return call(*procedure, name, arguments);
    return is_own && routine_->result
               ? build_.use(routine_->result, position)
               : build_.error(position, "only a function's own body can assign to its name");
  }
  if (const Type* const structure = find<Type>(name)) {
    return arguments.empty() ? build_.error(position, "expected components in brackets after this type")
                             : structure_value(structure, nullptr, arguments, position);
  }
  if (const Sequence* const records = find<Sequence>(name)) {
    if (arguments.size() != 1) return build_.error(position, name.text + " needs one subscript");
    return build_.in_mode(build_.in_code() && records->lifetime.run_time,
                          [&] { return build_.element(*records, expression(*arguments[0]), position); });
  }
  if (find<Label>(name)) return build_.error(position, name.text + " is a label, and has no value");
  if (Variable* const variable = find<Variable>(name)) {
    if (!build_.in_code() && !variable->lifetime.compile_time)
      return build_.error(position, name.text + " exists only at run time");
    return applied(build_.use(variable, position), arguments, position);
  }
  if (entity->position == Position::none &&
      (name.text == "&I" || name.text == "&N" || name.text == "&S" || name.text == "&STRING"))
    note_addition(name);
  const Expr constant = std::get<Expr>(entity->meaning);
  return applied(build_.make(constant->form, constant->type, position), arguments, position);
}

// What follows a value in brackets alters a structure, or subscripts a DESCRIPTOR.
Expr Checker::applied(Expr base, Arguments arguments, Position position) {
  if (arguments.empty() || base->type->is(Kind::error)) return base;
  const bool describes =
      base->type->is(Kind::described) || (!base->at_run_time && build_.is_descriptor(base));
  if (describes && arguments.size() == 1 && !is_keyword_component(*types_.descriptor, *arguments[0])) {
    const Expr offset = expression(*arguments[0]);
    if (build_.in_code())
      return build_.code_operation("code subscript", {base, offset}, {}, Gives::destination, position);
    return build_.builtin("subscript", {{base}, {offset}}, position);
  }
  if (base->type->targets.size() == 1 && base->type->targets[0]->is(Kind::structure))
    base = build_.content(base, base->type->targets[0], position);
  if (base->type->is(Kind::structure)) return structure_value(base->type, base, arguments, position);
  return build_.error(position,
                      fmt::format("a value of type {} takes no arguments or subscript", base->type->name));
}

Expr Checker::expression(const syntax::Content& written, Position position) {
  const Expr pointer = expression(*written.pointer);
  const std::vector<const Type*>& targets = pointer->type->targets;
  if (written.type || targets.size() == 1)
    return build_.content(pointer, written.type ? complete_type(*written.type) : targets[0], position);
  return pointer->type->is(Kind::error)
             ? pointer
             : build_.error(position, "say what this points at, as in CONTENT(P FWI)");
}

Expr Checker::expression(const syntax::Unary& written, Position position) {
  const std::string& sign = written.sign.text;
  const Operator op = sign == "NOT" ? Operator::logical_not : sign == "-" ? Operator::negate : Operator::add;
  // The least FWI has no positive counterpart.
  const auto* literal = written.operand->as<syntax::Literal>();
  if (op == Operator::negate && literal && literal->sort == syntax::Literal::integer &&
      value_of(literal->text) == -std::int64_t{INT32_MIN})
    return build_.integer(INT32_MIN, position);
  return build_.unary(op, expression(*written.operand), position);
}

Expr Checker::expression(const syntax::Binary& written, Position position) {
  const Operator op = binary_operator(written.sign.text);
  const auto* unary = written.left->as<syntax::Unary>();
  if (is_relation(op) && unary && unary->sign.text == "NOT")
    diagnostics_.warning(unary->sign.position, "NOT applies only to the left operand; use brackets");
  const Expr left = expression(*written.left);
  return build_.binary(op, left, expression(*written.right), position);
}

Expr Checker::expression(const syntax::AddressOf& written, Position position) {
  const Word* const name = written.variable->as<Word>();
  const Entity* const entity = name && build_.in_code() ? find(name->text) : nullptr;
  const auto* procedure = entity ? std::get_if<Procedure>(&entity->meaning) : nullptr;
  if (procedure == nullptr || procedure->generated == nullptr)
    return build_.address_of(expression(*written.variable), position);
  const Expr entry = build_.make(RoutineAddress{procedure->generated}, types_.described, position);
  return build_.convert(build_.code_operation("code address", {entry}, {}, Gives::value, position),
                        types_.pointer);
}

// In brackets a variable is an expression, and so is passed by value.
Expr Checker::expression(const syntax::Group& written, Position position) {
  if (written.items.size() != 1) return build_.error(written.items[1]->position, "expected ')'");
  const Expr inner = expression(*written.items[0]);
  if (build_.in_code() || !is_destination(inner) || inner->type->is(Kind::structure)) return inner;
  return build_.make(Block{{}, inner, {}}, inner->type, position);
}

Expr Checker::expression(const syntax::Application& written, Position position) {
  if (const Word* name = written.base->as<Word>()) {
    const Entity* const entity = find(name->text);
    const bool is_called = entity == nullptr || std::holds_alternative<Procedure>(entity->meaning);
    if (is_called && written.arguments.size() == 1 && written.arguments[0]->as<syntax::Omitted>())
      return build_.error(written.arguments[0]->position,
                          "expected an argument; a call without any has no brackets");
    return named(*name, written.arguments);
  }
  return applied(expression(*written.base), written.arguments, position);
}

Expr Checker::expression(const syntax::CodeValue& written, Position position) {
  if (build_.in_code()) return expression(*written.value);
  const Expr value = build_.in_mode(true, [&] { return build_.operand(expression(*written.value)); });
  return value->type->is(Kind::error) ? value
                                      : build_.make(CodeValue{value}, types_.descriptor_pointer, position);
}

Expr Checker::expression(const Written& written) {
  return boost::apply_visitor([&](const auto& form) { return expression(form, written.position); },
                              written.form);
}

}  // namespace cil::check
