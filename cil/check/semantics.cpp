// The making of tree nodes, constants and temporaries.
#include "cil/check/semantics.h"

#include <algorithm>

namespace cil::check {
namespace {

template <class... Visitors>
struct Overloaded : Visitors... {
  using Visitors::operator()...;
};
template <class... Visitors>
Overloaded(Visitors...) -> Overloaded<Visitors...>;

// Settles whether a node inside code is evaluated by the generated code, and whether that has effects.
void classify(Expression& node) {
  const auto depends_on = [&node](std::initializer_list<Expr> operands) {
    for (const Expr operand : operands) {
      node.at_run_time |= operand && operand->at_run_time;
      node.has_effects |= operand && operand->has_effects;
    }
  };
  std::visit(Overloaded{
                 [](const Constant&) {},
                 [](const BuiltinCall&) {},
                 [](const CodeValue&) {},
                 [](const SequenceStep&) {},
                 [&](const VariableUse& use) { node.at_run_time = use.variable->lifetime.run_time; },
                 [&](const Content& content) { depends_on({content.pointer}); },
                 [&](const Element& element) { node.at_run_time = true, depends_on({element.index}); },
                 [&](const Selection& selection) { depends_on({selection.base}); },
                 [&](const Part& part) {
                   depends_on({part.base, part.start, part.length});
                 },
                 [&](const AddressOf& address) { depends_on({address.place}); },
                 [&](const Conversion& conversion) { depends_on({conversion.operand}); },
                 [&](const Operation& operation) {
                   depends_on({operation.left, operation.right});
                 },
                 [&](const SequenceUse&) { node.at_run_time = true; },
                 [&](const Described&) { node.at_run_time = true; },
                 [&](const RoutineAddress&) { node.at_run_time = true; },
                 [&](const CodeOperation& operation) {
                   node.at_run_time = true;
                   for (const Expr operand : operation.operands) depends_on({operand});
                 },
                 [&](const Block& block) {
                   node.at_run_time = node.has_effects = !block.statements.empty();
                   depends_on({block.result});
                 },
                 [&](const Call&) { node.at_run_time = node.has_effects = true; },
                 [&](const LibraryCall&) { node.at_run_time = node.has_effects = true; },
             },
             node.form);
}

}  // namespace

bool is_destination(Expr expression) {
  if (const auto* selection = expression->as<Selection>()) return is_destination(selection->base);
  if (const auto* part = expression->as<Part>()) return is_destination(part->base);
  if (const auto* operation = expression->as<CodeOperation>()) return operation->is_destination;
  return expression->as<VariableUse>() || expression->as<Content>() || expression->as<Element>() ||
         expression->as<Described>();
}

Variable* root_variable(Expr expression) {
  if (const auto* selection = expression->as<Selection>()) return root_variable(selection->base);
  if (const auto* part = expression->as<Part>()) return root_variable(part->base);
  const auto* use = expression->as<VariableUse>();
  return use ? use->variable : nullptr;
}

std::optional<std::int32_t> integer_value(Expr expression) {
  const auto* constant = expression->as<Constant>();
  if (!constant || !expression->type->is_integer() || expression->type->is_span()) return std::nullopt;
  return static_cast<std::int32_t>(constant->word);
}

Expr Semantics::error(Position position, const std::string& message) {
  diagnostics_.error(position, message);
  return erroneous(position);
}

Expr Semantics::make(decltype(Expression::form) form, const Type* type, Position position) {
  Expression& node = program_.expressions.emplace_back(Expression{std::move(form), type, position});
  if (in_code_) classify(node);
  return &node;
}

const Statement* Semantics::make(decltype(Statement::form) form, Position position) {
  return &program_.statements.emplace_back(Statement{std::move(form), position});
}

Expr Semantics::integer(std::int64_t value, Position position) {
  return scalar(static_cast<std::uint32_t>(value), types_.fwi, position);
}

Expr Semantics::bytes(std::string value, const Type* type, Position position) {
  if (type->is_span()) return make(Constant{0, std::move(value)}, type, position);
  ir::Word word = 0;
  for (const char byte : value) word = word << 8 | static_cast<std::uint8_t>(byte);
  return scalar(word, type, position);
}

Expr Semantics::zero(const Type* type, Position position) {
  return bytes(std::string(type->size, '\0'), type, position);
}

Expr Semantics::use(Variable* variable, Position position) {
  // Of a variable that is both, the DESCRIPTOR counts before the run-time variable (14.5.2.1).
  const bool describes =
      variable->type == types_.descriptor || variable->type->targets == types_.descriptor_pointer->targets;
  return in_mode(in_code_ && !(describes && variable->lifetime.compile_time),
                 [&] { return make(VariableUse{variable}, variable->type, position); });
}

Expr Semantics::temporary(const Type* type, Position position) {
  Variable& variable = program_.variables.emplace_back(Variable{"", type, {!in_code_, in_code_}, routine_});
  variable.is_temporary = true;
  routine_->locals.push_back(&variable);
  return use(&variable, position);
}

Expr Semantics::block(Statements statements, Expr result) {
  return statements.empty() ? result
                            : make(Block{std::move(statements), result, {}}, result->type, result->position);
}

Expr Semantics::saved(Expr value, Statements& before) {
  value = operand(value);
  if (value->as<Constant>() || value->type->is_unknown()) return value;
  if (value->type->size == any_size) return fixed(value, before);
  const Expr copy = temporary(value->type, value->position);
  before.push_back(assign(copy, value));
  return copy;
}

Expr Semantics::fixed(Expr place, Statements& before) {
  if (place->as<VariableUse>() || place->type->is_unknown()) return place;
  const Expr alias = temporary(place->type, place->position);
  root_variable(alias)->is_reference = true;
  if (Variable* root = root_variable(place)) root->in_storage = root->is_written = true;
  before.push_back(make(Binding{root_variable(alias), place}, place->position));
  return alias;
}

}  // namespace cil::check
