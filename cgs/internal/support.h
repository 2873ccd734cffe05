// The routines that generated code calls for what would be long in line. Those that a module needs follow the
// exit in its CODEAREA 1. Operands and results lie in the header of DATAAREA 2.
#pragma once

#include <array>

#include "cgs/internal/assembler.h"
#include "cgs/internal/symbols.h"

namespace cil::cgs {

enum class Routine : std::uint8_t {
  obtain_stack,
  stack_full,
  shift_large_float,
  decimal_to_integer,
  decimal_to_float,
  float_to_decimal,
  decimal_multiply,
  decimal_divide,
  decimal_remainder,
  integer_power,
  real_power,
  count
};

class Support {
 public:
  Support(Areas& areas, Assembler& assembler, Symbols& symbols)
      : areas_(areas), assembler_(assembler), symbols_(symbols) {}

  // Two instructions, which change registers 14 and 15.
  void call(Routine routine);
  void require_stack() { label_of(Routine::stack_full); }
  // Appends the routines, and the entries through which other modules call this one's procedures.
  void finish();

  Location stack_full_handler;

 private:
  Label label_of(Routine routine);
  void write_header();
  void write_obtain_stack();
  void write_stack_full();
  void write_routine(Routine routine);
  void write_entry(Symbols::Entry& entry);

  Areas& areas_;
  Assembler& assembler_;
  Symbols& symbols_;
  std::array<Label, number(Routine::count)> labels_{};
};

}  // namespace cil::cgs
