// Routines and their statements.
#include "cil/ir/generation.h"
#include "cil/ir/lower_productions.h"
#include "cil/ir/lowering.h"

namespace cil::ir {

// A result that does not fit a register is stored where one more parameter points.
std::uint32_t Lowering::parameter_count(const check::Routine& routine) {
  return static_cast<std::uint32_t>(routine.parameters.size()) +
         (routine.result && routine.result->is_reference);
}

Function Lowering::routine(const check::Routine& routine, ProductionLowering* productions) {
  std::uint32_t incoming = 0;
  for (const check::Variable* parameter : routine.parameters) declare(*parameter, Register{++incoming});
  const check::Variable* const result = routine.result;
  if (result && result->is_reference) {
    declare(*result, Register{++incoming});
    ir_.effect(Op::clear, Register{incoming}, {}, result->type->size);
  } else if (result) {
    declare(*result, {});
  }
  for (const check::Variable* local : routine.locals) {
    if (local->lifetime.compile_time) declare(*local, {});
  }

  std::vector<Label> targets;
  for (const check::Label* each : routine.semantic_routines) targets.push_back(label(each));
  if (productions != nullptr) {
    ir_.jump(productions_);
    statements(routine.body);
    ir_.jump(return_);
    productions->finish(productions_, std::move(targets));
  } else {
    if (routine.has_productions) {
      ir_.place(productions_);
      ir_.dispatch(ir_.call("run productions"), targets);
    }
    statements(routine.body);
  }
  ir_.place(return_);
  return ir_.finish(result && !result->is_reference ? load(variable(*result), *result->type) : constant(0));
}

void Lowering::statements(const check::Statements& list) {
  for (const check::Statement* each : list) statement(*each);
}

void Lowering::statement(const check::Statement& statement) {
  ir_.at(statement.position);
  std::visit(
      [this](const auto& form) {
        if constexpr (requires { this->lower(form); }) {
          this->lower(form);
        } else {
          throw std::logic_error("a run-time statement outside code brackets");
        }
      },
      statement.form);
}

void Lowering::lower(const check::Assignment& assignment) {
  ir_.scoped(
      [&] { assign(destination(assignment.destination), *assignment.destination->type, assignment.value); });
}

// Not scoped: the place may be scratch storage, which must last as long as the enclosing expression.
void Lowering::lower(const check::Binding& binding) {
  const Place bound = place(binding.place);
  ir_.move(locals_.at(binding.alias).address.base,
           binding.alias->type->size == check::any_size ? span_of(bound) : pointer_to(bound));
}

void Lowering::lower(const check::Evaluation& evaluation) {
  ir_.scoped([&] {
    if (evaluation.value->type->is_span()) {
      place(evaluation.value);
    } else {
      value(evaluation.value);
    }
  });
}

void Lowering::lower(const check::Conditional& conditional) {
  if (conditional.then.size() == 1) {
    if (const auto* jump = std::get_if<check::Jump>(&conditional.then[0]->form)) {
      branch(conditional.condition, true, label(jump->label));
      return statements(conditional.otherwise);
    }
  }
  const Label otherwise = ir_.new_label();
  const Label done = ir_.new_label();
  branch(conditional.condition, false, otherwise);
  statements(conditional.then);
  if (!conditional.otherwise.empty()) ir_.jump(done);
  ir_.place(otherwise);
  statements(conditional.otherwise);
  ir_.place(done);
}

void Lowering::lower(const check::Loop& loop) {
  const Label body = ir_.new_label();
  const Label test = ir_.new_label();
  ir_.jump(test);
  ir_.place(body);
  statements(loop.body);
  ir_.place(test);
  branch(loop.condition, true, body);
}

void Lowering::lower(const check::Case& choice) {
  const Label done = ir_.new_label();
  std::vector<Label> targets{done};
  while (targets.size() <= choice.choices.size()) targets.push_back(ir_.new_label());
  Operand selector;
  ir_.scoped([&] { selector = value(choice.selector); });
  ir_.dispatch(selector, targets);
  for (std::size_t i = 0; i < choice.choices.size(); ++i) {
    ir_.jump(done);
    ir_.place(targets[i + 1]);
    statement(*choice.choices[i]);
  }
  ir_.place(done);
}

void Lowering::lower(const check::CodeBracket& bracket) {
  ir_.scoped([&] { Generation(ir_, *this, types_, runtime_objects_).bracket(bracket.statements); });
}

Label Lowering::label(const check::Label* label) {
  const auto [entry, is_new] = labels_.try_emplace(label);
  if (is_new) entry->second = ir_.new_label();
  return entry->second;
}

}  // namespace cil::ir
