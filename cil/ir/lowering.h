// Lowers what a routine does while the compiler runs. lower_places.cpp finds where values lie,
// lower_values.cpp computes them, and lower_statements.cpp does the rest. Code brackets are passed on to
// Generation.
#pragma once

#include <optional>
#include <unordered_map>

#include "cil/check/tree.h"
#include "cil/ir/builder.h"

namespace cil::ir {

class ProductionLowering;
class RuntimeObjects;

// Where a value lies: in storage, or in a register if it is a scalar whose address nothing needs.
struct Place {
  Operand address;
  Operand size;
  std::optional<Register> in_register;
};

class Lowering {
 public:
  Lowering(Builder& builder, const check::Types& types, RuntimeObjects& runtime_objects)
      : ir_(builder), types_(types), runtime_objects_(runtime_objects) {}

  static std::uint32_t parameter_count(const check::Routine& routine);
  Function routine(const check::Routine& routine, ProductionLowering* productions = nullptr);

  // Lets SCAN do without a call, where neither the engine nor a trace need hear of it. The stack may be null.
  void scan_in_line(const check::Sequence* main_stack) { scans_onto_ = main_stack; }

  void statement(const check::Statement& statement);
  std::vector<Operand> builtin_arguments(BuiltinId id, const std::vector<check::Expr>& arguments);
  Operand value(check::Expr expression);  // of a scalar
  Place place(check::Expr expression);    // in storage: a scalar that lies elsewhere is copied there
  Operand pointer_to(const Place& place) {
    return ir_.compute(Op::add, place.address.base, constant(place.address.offset));
  }
  Operand span_of(const Place& place) { return ir_.compute(Op::span, pointer_to(place), place.size); }

 private:
  using Expr = check::Expr;
  using Type = check::Type;

  // lower_places.cpp
  void declare(const check::Variable& variable, std::optional<Register> incoming);
  Place destination(Expr expression);
  Place variable(const check::Variable& variable);
  Place content(const check::Content& content, Expr whole);
  Place element(const check::Element& element, Expr whole);
  Place part(const check::Part& part, Expr whole);
  Place computed(Expr expression);
  Place slot(const Type& type);
  Place from_span(Operand span, const Type& type);
  Operand header(const check::Sequence& sequence);
  Operand push(const check::Sequence& stack);
  Operand pop(const check::Sequence& stack);
  Operand sequence_step(const check::SequenceStep& step);
  Operand static_record(const check::Sequence& sequence, Operand index);
  Operand load(const Place& place, const Type& type);
  void store(const Place& place, const Type& type, Operand value);
  void assign(const Place& target, const Type& type, Expr source);
  void fit(const Place& target, const Type& type, Expr source);

  // lower_values.cpp
  Operand conversion(Expr operand, const Type& to);
  Operand integer(Expr operand);
  Operand number(Expr operand);
  Operand operation(const check::Operation& operation, Expr whole);
  Operand integer_operation(const check::Operation& operation, Expr whole);
  Operand span_operation(const check::Operation& operation, Expr whole);
  Operand truth(Expr condition);
  void branch(Expr condition, bool when, Label target);
  void branch_on_relation(const check::Operation& relation, Expr whole, bool when, Label target);
  Operand call(const check::Call& call, Expr whole, std::optional<Place> result);
  Operand argument(const check::Argument& argument, const check::Variable& parameter);
  Operand scan();
  Operand builtin_call(const check::BuiltinCall& call, Expr whole);

  // lower_statements.cpp
  void statements(const check::Statements& list);
  void lower(const check::Assignment& assignment);
  void lower(const check::Binding& binding);
  void lower(const check::Evaluation& evaluation);
  void lower(const check::Compound& compound) { statements(compound.statements); }
  void lower(const check::Conditional& conditional);
  void lower(const check::Loop& loop);
  void lower(const check::Case& choice);
  void lower(const check::LabelDefinition& definition) { ir_.place(label(definition.label)); }
  void lower(const check::Jump& jump) { ir_.jump(label(jump.label)); }
  void lower(const check::Return&) { ir_.jump(return_); }
  void lower(const check::Syntax&) { ir_.jump(productions_); }
  void lower(const check::CodeBracket& bracket);
  Label label(const check::Label* label);

  Builder& ir_;
  const check::Types& types_;
  RuntimeObjects& runtime_objects_;
  std::unordered_map<const check::Variable*, Place> locals_;
  std::unordered_map<const check::Label*, Label> labels_;
  std::optional<const check::Sequence*> scans_onto_;
  Label productions_ = ir_.new_label();
  Label return_ = ir_.new_label();
};

}  // namespace cil::ir
