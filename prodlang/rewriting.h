// What a production's right part does to the main stack, worked out once for all its matches.
#pragma once

#include "prodlang/productions.h"
#include "runtime/sequences.h"
#include "runtime/token.h"

namespace cil::prodlang {

// A record of the main stack starts with three halfwords: one for the system, the symbol, and its text.
inline constexpr std::uint32_t symbol_offset = 2, text_offset = 4;

inline runtime::Token token_at(const runtime::Storage& storage, runtime::Address record) {
  return {runtime::Atom{storage.load16(record + symbol_offset)},
          runtime::Atom{storage.load16(record + text_offset)}};
}

// Places count from the first matched record.
struct Change {
  enum class How : std::uint8_t { rename, copy, create };

  How how = How::rename;
  std::uint32_t place = 0;
  std::uint32_t from = 0;  // the place, before any change, of the record to be copied
  runtime::Atom symbol{};  // of a record that is renamed or created
};

struct Rewriting {
  explicit Rewriting(const Production& production);

  std::vector<Change> changes;
  std::int32_t growth = 0;        // in records
  std::uint32_t least_depth = 0;  // on a shallower stack it would change or remove a bottom record
  bool is_seen = false;           // a semantic routine may look at L0 to L4 before the next match
};

// Moves the stack's `count` records up until it is `depth` deep, over copies of a bottom record. A right part
// can then replace those, and the real bottom stays.
void raise_bottom(runtime::Storage& storage, const runtime::SequenceDefinition& stack, std::uint32_t count,
                  std::uint32_t depth);

}  // namespace cil::prodlang
