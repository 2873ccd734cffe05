// A CIL program as it is written. Every construct is a Node; the table says what its text and parts are.
// A part that may be left out is there all the same, with the form `absent`.
#pragma once

#include <string>
#include <vector>

#include "runtime/source_text.h"

namespace cil::syntax {

// clang-format off
enum class Form : std::uint8_t {
  absent,
  list,             //                 any number of items
  // Expressions. Names and reserved words are in upper case; strings and symbols are UTF-8.
  name, integer, decimal, real, long_real, hex, bits, string, symbol,
  unary,            // operator        operand
  binary,           // operator        left, right
  address,          //                 variable
  group,            //                 what stands between brackets: one expression, or positional components
  apply,            //                 what is called, subscripted or altered; then the arguments
  select,           // name or number  variable, alternative's number
  content,          //                 pointer, type
  code_value,       //                 expression
  // Arguments only.
  empty_component,  // _
  alternative,      // number          component
  data_area,        //                 expression
  range,            //                 expression, FROM, TO
  // Statements.
  compound,         //                 statements
  labelled,         //                 label, statement
  assignment,       //                 destination, value
  conditional,      //                 condition, THEN, ELSE
  for_loop,         //                 variable, first, STEP, UNTIL, body
  for_in,           //                 pointer, sequence, FROM, TO, body
  while_loop,       //                 condition, body
  case_of,          //                 selector, statements
  jump,             //                 label
  jump_if,          // GOIF, GOIFNOT   condition, label
  code,             //                 statements
  // Declarations.
  type,             // name or word    a length, or the types pointed at
  structure,        // name            constituents, each a list of components
  component,        // name            type, or a structure
  variables,        //                 type, names
  sequence,         // TABLE and so on type, STATIC or DYNAMIC, capacity, names
  string_table,     // name            strings
  main_stack,       // name
  constant,         // name            value
  procedure,        // name            type, list of variables and sequences, list of locals, body
  // The sublanguages, whose words stand as written.
  word,
  clause,           // keyword         words
  scanner,          // name            clauses
  production,       //                 list of labels, left part, right part, list of clauses
  productions,      //                 list of clauses, list of productions
  // The program.
  coreload,         // number          pass numbers
  global,           //                 first pass, last pass or the name RUNTIME, list of declarations
  pass,             // number          productions, list of declarations, list of statements
  program,          //                 coreloads, scanners, globals and passes; a plain program is one pass
};
// clang-format on

struct Node {
  Form form = Form::absent;
  runtime::Position position{};
  std::string text{};
  std::vector<Node> parts{};

  bool is(Form other) const { return form == other; }
  bool is_name(std::string_view name) const { return form == Form::name && text == name; }
  explicit operator bool() const { return form != Form::absent; }
  const Node& operator[](std::size_t index) const { return parts[index]; }
};

std::string upper_case(std::string_view text);

}  // namespace cil::syntax
