// Builds the typed tree: each function applies the rules of one construct to operands that are already
// checked, and reports what does not fit. It knows nothing of the syntax tree or of names.
#pragma once

#include <string_view>
#include <utility>

#include "cil/check/tree.h"
#include "cil/ir/builtins/table.h"
#include "runtime/diagnostics.h"

namespace cil::check {

// An argument of a built-in.
struct Actual {
  Expr value;
  bool is_data_area = false;
};

// A component of a structure expression and its new value; none stands for _.
struct Alteration {
  Component component;
  Expr value;
};

// The records that FOR IN or LOOK visits; a missing bound is the sequence's own.
struct Range {
  Expr from = nullptr;
  Expr to = nullptr;
  bool backwards = false;
};

enum class Gives : std::uint8_t { nothing, value, destination };

// The value of an integer or bits constant.
std::optional<std::int32_t> integer_value(Expr expression);

class Semantics {
 public:
  Semantics(Program& program, runtime::Diagnostics& diagnostics)
      : program_(program), types_(program.types), diagnostics_(diagnostics) {}

  // ---- semantics.cpp: the context, and leaves ----

  // Temporaries belong to this routine.
  void enter(Routine* routine) { routine_ = routine; }
  // Whether the text being checked describes generated code: inside CODE( ) or a RUNTIME procedure.
  bool in_code() const { return in_code_; }
  template <class Work>
  auto in_mode(bool code, Work work) {
    const bool outer = std::exchange(in_code_, code);
    auto result = work();
    in_code_ = outer;
    return result;
  }

  Expr error(Position position, const std::string& message);
  Expr erroneous(Position position) { return make(Constant{}, types_.error, position); }
  Expr make(decltype(Expression::form) form, const Type* type, Position position);
  const Statement* make(decltype(Statement::form) form, Position position);
  Expr scalar(ir::Word word, const Type* type, Position position) {
    return make(Constant{word, {}}, type, position);
  }
  Expr integer(std::int64_t value, Position position);  // an FWI
  Expr bytes(std::string value, const Type* type, Position position);
  Expr zero(const Type* type, Position position);
  Expr use(Variable* variable, Position position);
  Expr temporary(const Type* type, Position position);
  Expr block(Statements statements, Expr result);
  Expr saved(Expr value, Statements& before);  // a temporary that holds the value from now on
  Expr fixed(Expr place, Statements& before);  // the same place, whatever happens to its subscripts

  // ---- conversions.cpp ----

  bool is_descriptor(Expr expression) const;  // or a pointer that may point at one
  Expr descriptor_pointer(Expr expression);
  Expr operand(Expr expression);  // in code, a DESCRIPTOR stands for the value it describes
  Expr convert(Expr value, const Type* to);
  Expr condition(Expr value);
  const Statement* assign(Expr destination, Expr value);

  // ---- operators.cpp ----

  Expr unary(Operator op, Expr operand, Position position);
  Expr binary(Operator op, Expr left, Expr right, Position position);

  // ---- places.cpp ----

  Expr address_of(Expr place, Position position);
  Expr content(Expr pointer, const Type* target, Position position);
  Expr select(Expr base, const Component& component, Position position);
  Expr part(Expr base, Expr start, Expr length, Kind kind, Position position);
  Expr structure_value(const Type* type, Expr old, const std::vector<Alteration>& alterations,
                       Position position);
  const Statement* release(Expr pointer, Position position);

  // ---- sequence_operations.cpp ----

  Expr element(const Sequence& sequence, Expr index, Position position);
  Expr step(Step step, const Sequence& sequence, Expr record, Position position);
  Expr fill_record(Expr new_record, const Sequence& sequence, Expr value);
  Expr enter_dict(const Sequence& dict, Expr key, Expr value, Position position);
  Expr look_dict(const Sequence& dict, Expr key, Position position);
  Expr look_table(const Sequence& table, const Component& key, Expr sought, Range range, Position position);
  Expr pop(const Sequence& stack, Expr destination, Position position);
  const Statement* for_in(Expr pointer, const Sequence& sequence, Range range, Statements body,
                          Position position);
  const Statement* for_loop(Expr variable, Expr first, Expr step, Expr last, Statements body,
                            Position position);

  // ---- calls.cpp ----

  Expr call(const Routine& routine, const std::vector<Expr>& actuals, Position position);
  Expr builtin(std::string_view name, const std::vector<Actual>& actuals, Position position);
  Expr internal(std::string_view name, std::vector<Expr> arguments, const Type* type, Position position);
  Expr code_operation(std::string_view name, std::vector<Expr> operands, std::vector<Expr> arguments,
                      Gives gives, Position position);
  Expr typed(Expr value);
  const Statement* output(Expr value, std::string_view writer);

  // ---- library_calls.cpp ----

  Expr library_call(std::string_view name, const std::vector<Expr>& actuals, Position position);
  static bool is_library_routine(std::string_view name);

 private:
  // folding.cpp: each gives null unless the operands are constants and the result needs no running program.
  Expr converted_constant(Expr value, const Type* to);
  Expr folded(Operator op, Expr left, Expr right, const Type* type, Position position);

  void fill_empties(std::vector<Component>& empties, const Component& given);
  Expr to_pointer(Expr value, const Type* to);
  Expr to_structure(Expr value, const Type* to);
  Expr mismatch(Expr value, const Type* to);
  const Statement* assign_structure(Expr destination, Expr value);
  Expr arithmetic(Operator op, Expr left, Expr right, Position position);
  Expr power(Expr base, Expr exponent, Position position);
  Expr bitwise(Operator op, Expr left, Expr right, Position position);
  Expr relation(Operator op, Expr left, Expr right, Position position);
  Expr catenation(Expr left, Expr right, Position position);
  Expr operation(Operator op, Expr left, Expr right, const Type* type, Position position);
  Expr bad_operands(Operator op, Expr left, Expr right, Position position);
  Expr header_field(const Sequence& sequence, std::uint32_t offset, const Type* type, Position position);
  Expr record_address(const Sequence& sequence, Expr index);
  Expr generated_step(Step step, const Sequence& sequence, Expr record, Position position);
  Expr record_at(Expr pointer, const Sequence& sequence);
  const Statement* visit(Expr pointer, const Sequence& sequence, Range range, Expr stop, Statements body);
  Expr generated_conversion(std::string_view name, const std::vector<Expr>& actuals, Position position);
  Argument argument(const Variable& parameter, Expr actual);
  int fitness(ir::Sort sort, const Actual& actual);
  Expr pass(ir::Sort sort, Expr value);
  const Type* type_of(ir::Sort sort);

  Program& program_;
  Types& types_;
  runtime::Diagnostics& diagnostics_;
  Routine* routine_ = nullptr;
  bool in_code_ = false;
};

}  // namespace cil::check
