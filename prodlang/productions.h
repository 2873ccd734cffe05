// A PL subprogram (section 13) as plain data, with its names resolved.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime/atoms.h"

namespace cil::prodlang {

inline constexpr std::size_t longest_left_part = 5, longest_right_part = 3;
inline constexpr std::uint32_t bottom_records = 5;
inline constexpr std::uint32_t no_number = UINT32_MAX;

// The symbols that one place of a left part matches, as an index into Productions::sets.
enum class SetId : std::uint32_t { any = UINT32_MAX };

struct SymbolSet {
  std::vector<runtime::Atom> symbols;
  std::vector<std::uint32_t> routines;  // of a CLASSLAB, one for each symbol
};

// A record that a right part stacks: a matched one, or a new one for `symbol`.
struct Replacement {
  bool is_matched = false;
  std::uint8_t place = 0;  // in the left part, from the left
  runtime::Atom symbol{};
};

enum class Verb : std::uint8_t {
  call,          // the production `operand`
  error,         // number
  exec,          // semantic routine
  exec_class,    // the routine of the symbol at this place of the left part
  go,            // production
  halt,          // number, or no_number
  go_if_signal,  // production
  leave,         // RETURN
  scan,          // so many symbols
  scanner,       // definition
  stack,         // atom
  stack_scansym,
  unstack,  // so many records
};

struct Action {
  Verb verb = Verb::go;
  std::uint32_t operand = 0;
};

struct Production {
  std::vector<SetId> left;  // the top of the stack last
  bool has_right = false;
  std::vector<Replacement> right;
  std::vector<Action> actions;
  std::uint32_t site = 0;  // the caller's number for where it is written
};

struct Productions {
  std::vector<SymbolSet> sets;
  std::vector<Production> list;

  const SymbolSet& set(SetId id) const { return sets[static_cast<std::size_t>(id)]; }
};

}  // namespace cil::prodlang
