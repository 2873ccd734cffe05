// How a value travels together with its type, to the built-ins that hand it to CGS as a constant.
#pragma once

#include "cgs/types.h"
#include "cil/check/type.h"
#include "cil/ir/core.h"

namespace cil::ir {

// The kind is in the word's top byte, above a 32-bit value or a span.
inline constexpr unsigned kind_shift = 56;

inline cgs::Kind kind_of(const check::Type& type) {
  switch (type.kind) {
    case check::Kind::bits:
      return type.size <= 4 && type.alignment >= type.size ? static_cast<cgs::Kind>(type.size)
                                                           : cgs::Kind::bytes;
    case check::Kind::hwi: return cgs::Kind::hwi;
    case check::Kind::fwi: return cgs::Kind::fwi;
    case check::Kind::dec: return cgs::Kind::dec;
    case check::Kind::fwf: return cgs::Kind::fwf;
    case check::Kind::dwf: return cgs::Kind::dwf;
    case check::Kind::pointer: return cgs::Kind::pointer;
    case check::Kind::string: return cgs::Kind::string;
    case check::Kind::structure: return cgs::Kind::bytes;
    default: return cgs::Kind::undefined;
  }
}

// Whether the value itself stands in the word; any other is there as a span.
constexpr bool travels_in_word(cgs::Kind kind) {
  return kind <= cgs::Kind::fwf || kind == cgs::Kind::pointer;
}

}  // namespace cil::ir
