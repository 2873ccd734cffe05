// The IR's operations. This one table gives the enumeration, the interpreter's dispatch, the C that the
// emitter writes and the names in --dump=ir.
//
// An instruction has a target register t, operands a and b, and a detail d. In the C column, A and B are
// a and b taken as addresses. Arithmetic is on the low 32 bits; storage is big-endian.
#pragma once

#include <cstdint>

// clang-format off
#define CIL_IR_OPERATIONS(X)                                                                                  \
  X(move,           "{t} = {a};")                                                                             \
  X(add,            "{t} = (u32)({a} + {b});")                                                                \
  X(subtract,       "{t} = (u32)({a} - {b});")                                                                \
  X(multiply,       "{t} = (u32)({a} * {b});")                                                                \
  X(divide,         "{t} = quotient({a}, {b});")       /* b is not zero */                                    \
  X(remainder,      "{t} = residue({a}, {b});")                                                               \
  X(bit_and,        "{t} = (u32)({a} & {b});")                                                                \
  X(bit_or,         "{t} = (u32)({a} | {b});")                                                                \
  X(bit_xor,        "{t} = (u32)({a} ^ {b});")                                                                \
  X(halfword,       "{t} = (u32)(int16_t){a};")        /* extends the sign of the low 16 bits */              \
  X(span,           "{t} = (word){b} << 32 | (u32){a};")                                                      \
  X(length,         "{t} = (word){a} >> 32;")          /* of a span */                                        \
  X(load1,          "{t} = *{A};")                                                                            \
  X(load2,          "{t} = load2({A});")                                                                      \
  X(load3,          "{t} = load3({A});")                                                                      \
  X(load4,          "{t} = load4({A});")                                                                      \
  X(load8,          "{t} = load8({A});")                                                                      \
  X(store1,         "*{A} = (uint8_t){b};")                                                                   \
  X(store2,         "store2({A}, {b});")                                                                      \
  X(store3,         "store3({A}, {b});")                                                                      \
  X(store4,         "store4({A}, {b});")                                                                      \
  X(store8,         "store8({A}, {b});")                                                                      \
  X(copy,           "copy({A}, {B}, {d});")                                                                   \
  X(clear,          "__builtin_memset({A}, 0, {d});")                                                         \
  X(reserve,        "{t} = reserve(core, {d});")       /* d bytes of the frame stack */                       \
  X(mark,           "{t} = core->frames;")                                                                    \
  X(release,        "core->frames = {a};")             /* all reserved since the mark a */                    \
  X(take_token,     "{t} = take_token(core);")         /* one that the scanner has ready, or 0 */             \
  X(label,          "L{d}:;")                                                                                 \
  X(jump,           "goto L{d};")                                                                             \
  X(if_equal,       "if ((u32){a} == (u32){b}) goto L{d};")                                                   \
  X(if_unequal,     "if ((u32){a} != (u32){b}) goto L{d};")                                                   \
  X(if_less,        "if ((int32_t){a} < (int32_t){b}) goto L{d};")                                            \
  X(if_not_less,    "if ((int32_t){a} >= (int32_t){b}) goto L{d};")                                           \
  X(if_below,       "if ((u32){a} < (u32){b}) goto L{d};")                                                    \
  X(if_not_below,   "if ((u32){a} >= (u32){b}) goto L{d};")                                                   \
  X(dispatch,       "")                                /* to the label listed at index a, if any */           \
  X(call,           "")                                /* t = function d of the listed arguments */           \
  X(call_builtin,   "")                                /* t = built-in d of the listed arguments */           \
  X(leave,          "core->site = site - 1; return {a};")
// clang-format on

namespace cil::ir {

enum class Op : std::uint8_t {
#define CIL_IR_ENUMERATOR(name, c) name,
  CIL_IR_OPERATIONS(CIL_IR_ENUMERATOR)
#undef CIL_IR_ENUMERATOR
};

constexpr bool has_label(Op op) {
  return op >= Op::label && op <= Op::if_not_below;
}

// Division that wraps where the host's would trap.
constexpr std::uint32_t quotient(std::uint32_t a, std::uint32_t b) {
  return b == UINT32_MAX
             ? 0 - a
             : static_cast<std::uint32_t>(static_cast<std::int32_t>(a) / static_cast<std::int32_t>(b));
}

constexpr std::uint32_t residue(std::uint32_t a, std::uint32_t b) {
  return a - quotient(a, b) * b;
}

constexpr std::uint32_t power(std::uint32_t base, std::uint32_t exponent) {
  std::uint32_t result = 1;
  for (; exponent != 0; exponent /= 2, base *= base) result *= exponent % 2 != 0 ? base : 1;
  return result;
}

}  // namespace cil::ir
