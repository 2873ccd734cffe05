// One operand, operator or statement of a code bracket, as it is recorded.
#pragma once

#include "cgs/types.h"

namespace cil::cgs {

struct Step {
  enum Code : std::uint8_t {
    // These generate no code, and so leave a pending condition alone.
    push_constant,
    push_place,
    push_value,
    push_register,
    push_any_register,
    push_label,
    push_address,
    duplicate,
    drop,
    swap,
    // These may take a pending condition as it is.
    unary,
    begin_logical,
    end_logical,
    jump_if,
    go_if,
    // These need everything settled.
    load,
    unshare,
    binary,
    convert,
    subscript,
    indirect,
    address,
    fix_address,
    view,
    set_length,
    length_of,
    assign,
    clear,
    jump,
    dispatch,
    begin_for,
    end_for,
    go,
    call,
    leave,
    instruction,
    jump_out,
    stop,
    extend_frame,
    push_frame,
    push_stack_top,
    // These store no variable until after the label.
    define_internal,
    define,
  };

  Code code;
  std::uint8_t option = 0;  // an operator, a truth value, a label's form, or an Item's flag
  Kind kind = Kind::undefined;
  std::uint32_t length = 0;
  std::uint64_t bits = 0;
};

}  // namespace cil::cgs
