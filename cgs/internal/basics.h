// What every part of the generator shares: facts about kinds, register numbers, the run-time conventions,
// and the way misuse is reported.
//
// The parts, each using only those before it: Areas (the module's bytes), Constants, Assembler (instructions,
// labels, 4096-byte pages), Values and Descriptors, Machine (registers and addressing), Evaluator
// (instruction selection), Brackets (recording and running), and the public Generator.
#pragma once

#include <fmt/core.h>

#include <bit>
#include <cstdint>
#include <string>

#include "cgs/types.h"

namespace cil::cgs {

[[noreturn]] void report_misuse(fmt::string_view format, fmt::format_args arguments);
// Not directly under a case label with a temporary string: clang 14 would destroy it on the other paths too.
template <class... Arguments>
[[noreturn, gnu::cold, gnu::noinline]] void misuse(fmt::format_string<Arguments...> format,
                                                   Arguments... arguments) {
  report_misuse(format, fmt::make_format_args(arguments...));
}

template <class Enum>
constexpr unsigned number(Enum value) {
  return static_cast<unsigned>(value);
}
constexpr std::uint8_t low_byte(std::uint64_t value) {
  return static_cast<std::uint8_t>(value);
}
constexpr std::uint32_t low_word(std::uint64_t value) {
  return static_cast<std::uint32_t>(value);
}
constexpr std::uint32_t align_up(std::uint32_t offset, std::uint32_t alignment) {
  return (offset + alignment - 1) & ~(alignment - 1);
}

constexpr bool is_power_of_two(std::uint64_t value) {
  return value != 0 &&
         (value & (value - 1)) == 0;  // std::has_single_bit may call a library to count the bits
}

constexpr std::uint32_t page_size = 4096;  // what one base register reaches
constexpr std::uint32_t address_mask = 0xFFFFFF;
constexpr std::uint32_t longest_field = 256;  // what one instruction moves
constexpr std::uint32_t decimal_size = 16;
constexpr std::uint8_t blank = 0x40;

// ---- Kinds ----

constexpr bool is_short_bits(Kind kind) {
  return kind >= Kind::byte && kind <= Kind::byte4;
}
constexpr bool is_bits(Kind kind) {
  return is_short_bits(kind) || kind == Kind::bytes;
}
constexpr bool is_float(Kind kind) {
  return kind == Kind::fwf || kind == Kind::dwf;
}
constexpr bool has_length(Kind kind) {
  return kind == Kind::bytes || kind == Kind::string;
}
constexpr bool is_code(Kind kind) {
  return kind == Kind::procedure || kind == Kind::label;
}
constexpr bool is_data(Kind kind) {
  return kind >= Kind::byte && kind <= Kind::string;
}
// Whether a general register holds it.
constexpr bool is_word(Kind kind) {
  return (kind >= Kind::byte && kind <= Kind::fwi) || kind == Kind::pointer;
}
constexpr bool is_integer(Kind kind) {
  return is_word(kind) && kind != Kind::pointer;
}
constexpr bool is_scalar(Kind kind) {
  return is_word(kind) || is_float(kind);
}

inline constexpr std::uint8_t kind_sizes[] = {0, 1, 2, 4, 4, 2, 4, 4, 8, decimal_size, 4};
// The bytes that a variable takes up; a BYTE3 or POINTER takes a fullword.
constexpr std::uint32_t size_of(Type type) {
  return type.kind <= Kind::pointer ? kind_sizes[number(type.kind)] : type.length;
}
// The bytes that hold its value, which are the last ones.
constexpr std::uint32_t width_of(Type type) {
  return type.kind == Kind::byte3 || type.kind == Kind::pointer ? 3 : size_of(type);
}
constexpr std::uint32_t alignment_of(Kind kind) {
  return is_scalar(kind) ? size_of({kind}) : 1;
}
std::string name_of(Kind kind);
[[noreturn]] void refuse_unplaced(Kind kind);

// A location in area 0 with this bit in its offset stands for the label whose number is in the other bits.
constexpr std::uint32_t label_flag = 0x800000;
constexpr Location forward_reference(Label label) {
  return {Area{}, label_flag | number(label)};
}
constexpr bool is_forward_reference(Location at) {
  return at.area == Area{} && (at.offset & label_flag) != 0;
}
constexpr Label referenced_label(Location at) {
  return Label{at.offset & ~label_flag};
}
constexpr Location operator+(Location at, std::uint32_t offset) {
  return {at.area, (at.offset + offset) & address_mask};
}

// ---- Registers ----

// An index of the twenty registers: 0 to 15 general, 16 to 19 floating.
using Reg = unsigned;
using RegMask = std::uint32_t;
constexpr Reg first_float = 16, register_count = 20, no_register = 31;
constexpr Reg data_base = 12, frame_base = 13, link_register = 14, entry_register = 15;

constexpr RegMask bit(Reg reg) {
  return RegMask{1} << reg;
}
constexpr RegMask parameter_registers = bit(0) | bit(1) | bit(first_float);
constexpr Reg lowest(RegMask mask) {
  return static_cast<Reg>(std::countr_zero(mask));
}
// The number that an instruction holds.
constexpr unsigned field_of(Reg reg) {
  return reg < first_float ? reg : (reg - first_float) * 2;
}
constexpr Register public_number(Reg reg) {
  return static_cast<Register>(reg == 0 ? 0x10 : reg < first_float ? reg : reg + 1);
}
Reg checked_register(Register reg);
std::string name_of(Reg reg);

// Branch masks, named for what a comparison means by them.
enum class Mask : std::uint8_t {
  never = 0,
  high = 2,
  low = 4,
  not_equal = 7,
  equal = 8,
  not_low = 11,
  not_high = 13,
  always = 15
};
constexpr Mask operator!(Mask mask) {
  return static_cast<Mask>(number(mask) ^ 15U);
}

// The mask for the same relation with its operands exchanged.
constexpr Mask mirrored(Mask mask) {
  const unsigned bits = number(mask);
  return static_cast<Mask>((bits & 9U) | (bits & 4U) >> 1 | (bits & 2U) << 1);
}

// ---- Run-time conventions ----

// A frame is a save area and then the procedure's DYNAMIC area. The first word of a save area, which OS/360
// leaves unused, holds the address at which the next frame will begin.
namespace frame {
constexpr std::uint32_t next = 0, caller = 4, callee = 8, saved_link = 12, saved_entry = 16, saved_2 = 28;
constexpr std::uint32_t variables = 72;
}  // namespace frame

// The start of DATAAREA 2, after the main program's save area.
namespace header {
constexpr std::uint32_t stack_limit = 72, stack_was_full = 76;
constexpr std::uint32_t conversion = 80;  // X'4E000000' and an integer: an unnormalised DWF
constexpr std::uint32_t work = 88;        // a doubleword
constexpr std::uint32_t first_operand = 96, second_operand = 112;  // of the support routines
constexpr std::uint32_t support_save = 128;                        // their registers
constexpr std::uint32_t stack_full = 224, large_frame = 236;       // code that every &PROLOG can reach
constexpr std::uint32_t reserve = 264;  // for references that data among the code has cut off from their page
constexpr std::uint32_t size = 512;
}  // namespace header

}  // namespace cil::cgs
