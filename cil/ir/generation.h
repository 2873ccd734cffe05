// Lowers code brackets and RUNTIME procedures. The IR it makes does not do what the tree says: it calls CGS,
// in postfix order, to generate System/360 code that does. generate_values.cpp has the expressions and
// generate_statements.cpp the rest.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <unordered_map>

#include "cil/check/tree.h"
#include "cil/ir/builder.h"
#include "cil/ir/runtime_objects.h"

namespace cil::ir {

class Lowering;

class Generation {
 public:
  Generation(Builder& builder, Lowering& now, const check::Types& types, RuntimeObjects& objects)
      : ir_(builder), now_(now), types_(types), objects_(objects) {}

  void bracket(const check::Statements& list);
  Operand bracket(check::Expr expression);  // gives the address of a DESCRIPTOR
  Function routine(const check::Routine& routine);

 private:
  using Expr = check::Expr;
  using Type = check::Type;

  // generate_values.cpp. Each leaves one operand on CGS's stack, unless the type is none.
  void value(Expr expression);
  void push(Expr expression);
  void push_constant(Expr expression);
  void push_integer(std::uint32_t number);
  void push_at(Operand location, const Type& type, std::uint32_t offset = 0);
  void push_variable(const check::Variable& variable);
  void push_reference(Operand location, const Type& type);
  void push_element(const check::Element& element, const Type& type);
  void push_part(const check::Part& part, const Type& type);
  void push_conversion(Expr operand, const Type& to);
  void push_operation(const check::Operation& operation, Expr whole);
  void push_call(const check::Call& call, Expr whole);
  void push_library_call(const check::LibraryCall& call, Expr whole);
  std::uint32_t refer(Operand location, const Type& type, Expr place);
  std::uint32_t pass(Operand cell, const check::Variable& parameter, const check::Argument& argument);
  void view(const Type& type, std::uint32_t offset);
  void cut_to_length(const Type& type);
  void binary(check::Operator op);
  Operand reserve(const Type& type);
  Operand home(const check::Variable& variable);
  Operand cell(std::size_t index);

  // generate_statements.cpp
  void statements(const check::Statements& list);
  void statement(const check::Statement& statement);
  void generate(const check::Assignment& assignment);
  void generate(const check::Binding& binding);
  void generate(const check::Evaluation& evaluation);
  void generate(const check::Compound& compound) { statements(compound.statements); }
  void generate(const check::Conditional& conditional);
  void generate(const check::Loop& loop);
  void generate(const check::Case& choice);
  void generate(const check::LabelDefinition& definition) {
    ir_.call("code label", {label(definition.label)});
  }
  void generate(const check::Jump& jump) { ir_.call("code jump", {label(jump.label)}); }
  void generate(const check::Return&);
  void generate(const check::CountingLoop& loop);
  void receive(const check::Variable& parameter, Operand from);
  bool branch(const check::Conditional& conditional);
  void jump_if(Expr condition, bool when, Operand label);
  void assign(std::uint32_t count = 1);
  Operand label(const check::Label* label);

  Builder& ir_;
  Lowering& now_;  // evaluates what is known while the code is generated
  const check::Types& types_;
  RuntimeObjects& objects_;
  const check::Routine* routine_ = nullptr;
  std::unordered_map<const check::Variable*, Operand> homes_;
  std::unordered_map<const check::Label*, Operand> labels_;
  bool reads_early_ = false;  // a later part of the statement may change what has been named so far
};

}  // namespace cil::ir
