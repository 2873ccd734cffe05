// Code brackets, RUNTIME procedures, and the statements in them.
#include <utility>

#include "cil/ir/builtins/table.h"
#include "cil/ir/generation.h"
#include "cil/ir/lowering.h"

namespace cil::ir {

void Generation::bracket(const check::Statements& list) {
  ir_.call("code open");
  statements(list);
  ir_.call("code close");
}

Operand Generation::bracket(Expr expression) {
  // CODE(X) alone copies nothing.
  if (const auto* described = expression->as<check::Described>()) return now_.value(described->descriptor);
  ir_.call("code open");
  reads_early_ = expression->has_effects;
  push(expression);
  return ir_.call("code close expression");
}

Function Generation::routine(const check::Routine& routine) {
  routine_ = &routine;
  ir_.call("code open");
  ir_.call("code push", {ir_.call("runtime procedure", {constant(static_cast<Word>(routine.id))})});
  ir_.call("code define");
  ir_.call("code prolog");
  for (std::size_t i = 0; i < routine.parameters.size(); ++i) receive(*routine.parameters[i], cell(i));
  if (routine.result && routine.result->is_reference)
    receive(*routine.result, cell(routine.parameters.size()));
  const auto clear = [this](const check::Variable* variable) {
    if (variable == nullptr || variable->is_temporary) return;
    push_variable(*variable);
    ir_.call("code clear");
  };
  clear(routine.result);
  for (const check::Variable* local : routine.locals) clear(local);
  statements(routine.body);
  generate(check::Return{});
  ir_.call("code close");
  ir_.call("&ENDPROC");
  return ir_.finish(constant(0));
}

void Generation::receive(const check::Variable& parameter, Operand from) {
  const Type& held = !parameter.is_reference                   ? *parameter.type
                     : parameter.type->size == check::any_size ? *types_.constant  // any type of two words
                                                               : *types_.pointer;
  push_at(home(parameter), held);
  push_at(from, held);
  assign();
}

void Generation::generate(const check::Return&) {
  const check::Variable* const result = routine_ ? routine_->result : nullptr;
  if (result && !result->is_reference) {
    push_at(cell(0), *result->type);
    push_variable(*result);
    assign();
  }
  ir_.call("code return");
}

void Generation::statements(const check::Statements& list) {
  for (const check::Statement* each : list) statement(*each);
}

void Generation::statement(const check::Statement& statement) {
  ir_.at(statement.position);
  const bool outer = reads_early_;
  std::visit(
      [this](const auto& form) {
        if constexpr (requires { this->generate(form); }) {
          this->generate(form);
        } else {
          throw std::logic_error("a compile-time statement inside code brackets");
        }
      },
      statement.form);
  reads_early_ = outer;
}

void Generation::assign(std::uint32_t count) {
  while (count-- > 0) ir_.call("code assign");
}

void Generation::generate(const check::Assignment& assignment) {
  reads_early_ = assignment.value->has_effects || assignment.destination->has_effects;
  push(assignment.destination);
  // CGS converts as it assigns.
  const auto* conversion = assignment.value->as<check::Conversion>();
  const bool is_plain = conversion && assignment.value->at_run_time &&
                        !assignment.value->type->is(check::Kind::structure) &&
                        !conversion->operand->type->is(check::Kind::structure) &&
                        !assignment.value->type->is(check::Kind::pointer) &&
                        !conversion->operand->type->is(check::Kind::pointer);
  push(is_plain ? conversion->operand : assignment.value);
  ir_.at(assignment.destination->position);
  assign();
}

void Generation::generate(const check::Binding& binding) {
  reads_early_ = binding.place->has_effects;
  assign(refer(home(*binding.alias), *binding.alias->type, binding.place));
}

void Generation::generate(const check::Evaluation& evaluation) {
  const Expr value = evaluation.value;
  // An item of &OUT may name the locals of the RUNTIME procedure, whose homes only this object knows.
  if (const auto* call = value->as<check::BuiltinCall>();
      call && call->builtin == builtin_named("code write")) {
    ir_.call(call->builtin, {bracket(std::get<check::CodeValue>(call->arguments[0]->form).value)});
    return;
  }
  if (!value->at_run_time) return now_.statement({evaluation, value->position});
  reads_early_ = value->has_effects;
  push(value);
  if (!value->type->is(check::Kind::none)) ir_.call("code drop");
}

void Generation::jump_if(Expr condition, bool when, Operand label) {
  reads_early_ = condition->has_effects;
  push(condition);
  ir_.at(condition->position);
  ir_.call("code jump if", {constant(when), label});
}

// IF condition THEN GO TO label is one branch. False for any other conditional statement.
bool Generation::branch(const check::Conditional& conditional) {
  if (conditional.then.size() != 1 || !conditional.otherwise.empty()) return false;
  const auto& then = conditional.then[0]->form;
  if (const auto* jump = std::get_if<check::Jump>(&then)) {
    jump_if(conditional.condition, true, label(jump->label));
    return true;
  }
  const auto* evaluation = std::get_if<check::Evaluation>(&then);
  const auto* go = evaluation ? evaluation->value->as<check::CodeOperation>() : nullptr;
  const auto* target =
      go && go->builtin == builtin_named("code go") ? go->operands[0]->as<check::Described>() : nullptr;
  if (target == nullptr || target->descriptor->has_effects) return false;
  reads_early_ = conditional.condition->has_effects;
  push(conditional.condition);
  push(go->operands[0]);
  ir_.call("code go if", {constant(true)});
  return true;
}

void Generation::generate(const check::Conditional& conditional) {
  if (branch(conditional)) return;
  const Operand otherwise = ir_.call("code new label");
  jump_if(conditional.condition, false, otherwise);
  statements(conditional.then);
  Operand done = otherwise;
  if (!conditional.otherwise.empty()) {
    done = ir_.call("code new label");
    ir_.call("code jump", {done});
    ir_.call("code label", {otherwise});
    statements(conditional.otherwise);
  }
  ir_.call("code label", {done});
}

void Generation::generate(const check::Loop& loop) {
  const Operand again = ir_.call("code new label");
  const Operand done = ir_.call("code new label");
  ir_.call("code label", {again});
  jump_if(loop.condition, false, done);
  statements(loop.body);
  ir_.call("code jump", {again});
  ir_.call("code label", {done});
}

void Generation::generate(const check::Case& choice) {
  reads_early_ = choice.selector->has_effects;
  push(choice.selector);
  const Operand done = ir_.call("code new label");
  std::vector<Operand> arms;
  while (arms.size() < choice.choices.size()) arms.push_back(ir_.call("code new arm"));
  ir_.call("code dispatch", {done});
  for (std::size_t i = 0; i < arms.size(); ++i) {
    ir_.call("code label", {arms[i]});
    statement(*choice.choices[i]);
    if (i + 1 < arms.size()) ir_.call("code jump", {done});
  }
  ir_.call("code label", {done});
}

void Generation::generate(const check::CountingLoop& loop) {
  reads_early_ = loop.variable->has_effects || loop.first->has_effects || loop.step->has_effects ||
                 loop.last->has_effects;
  push(loop.variable);
  ir_.call("code duplicate");
  push(loop.first);
  assign();
  value(loop.step);
  push(loop.last);
  ir_.call("code begin for");
  statements(loop.body);
  ir_.call("code end for");
}

Operand Generation::label(const check::Label* label) {
  const auto [entry, is_new] = labels_.try_emplace(label);
  if (is_new) entry->second = ir_.call("code new label");
  return entry->second;
}

}  // namespace cil::ir
