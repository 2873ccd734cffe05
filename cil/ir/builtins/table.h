// The one table of built-ins. The checker resolves calls against it, the interpreter and native compilers
// call through it, and the reference page is printed from it. See row.h for how to add one.
//
// Rows whose names begin with a small letter are operations that lowering uses; no program can name them.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cil/ir/core.h"

namespace cil::ir {

// What a parameter takes or a result is.
enum class Sort : std::uint8_t {
  none,
  byte,
  atom,
  byte3,
  fwi,
  fwf,
  dwf,
  dec,
  pointer,
  string,
  bytes,
  image,             // any value, as it stands in storage
  typed,             // any basic value together with its type
  descriptor,        // a DESCRIPTOR or a pointer to one
  area_address,      // an &ADDRESS
  pointer_variable,  // a destination of type POINTER
  data_area,         // DATAAREA e
  word,              // passed on untouched between rows
};

constexpr bool travels_as_span(Sort sort) {
  return sort == Sort::string || sort == Sort::bytes || sort == Sort::image;
}

// Such a result lies on the frame stack until its statement ends.
constexpr bool takes_scratch(Sort sort) {
  return travels_as_span(sort) || sort == Sort::dec;
}

enum class Origin : std::uint8_t { report, addition };

struct Builtin {
  // A word that stands as first argument is part of the name, as in "ENTER CODEAREA"; "&X=" assigns to &X.
  std::string_view name;
  Sort result;
  std::span<const Sort> parameters;
  BuiltinFunction function;
  bool is_pure;  // it needs no running program, so constants can be folded through it
  std::string_view summary;
  Origin origin;
};

const std::vector<Builtin>& builtins();
inline const Builtin& builtin(BuiltinId id) {
  return builtins()[static_cast<std::size_t>(id)];
}

std::span<const BuiltinId> overloads(std::string_view name);
BuiltinId builtin_named(std::string_view name);  // the first row of a name that must exist

// Calls a pure built-in now. Gives nothing if it faults: that must wait for its turn.
std::optional<Word> fold(const Builtin& row, const std::array<Word, max_builtin_arguments>& arguments);

// How a call of the row is written, as in "&TDEC(string)".
std::string signature(const Builtin& row);

// The reference page, in Markdown.
std::string builtins_reference();

}  // namespace cil::ir
