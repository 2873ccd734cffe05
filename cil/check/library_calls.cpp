// Calls of the run-time library from generated code: its routines by name, and the conversions of 9.9.3.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "cil/check/semantics.h"

namespace cil::check {
namespace {

// A register of the library's calling convention, by its number in 14.4.1, and the type it holds.
struct Slot {
  std::uint8_t number = 0;
  Kind kind = Kind::none;
};

constexpr Slot integer_slot{0x01, Kind::fwi};
constexpr Slot pointer_slot{0x01, Kind::pointer};
constexpr Slot real_slot{0x11, Kind::dwf};

struct LibraryRoutine {
  std::string_view name;
  std::array<Slot, 2> parameters;
  Slot result;
};

constexpr auto library = std::to_array<LibraryRoutine>({
    {"PUTINT", {integer_slot}, {}},
    {"PUTCHAR", {integer_slot}, {}},
    {"PUTREAL", {real_slot}, {}},
    {"PUTSTR", {pointer_slot, {0x10, Kind::fwi}}, {}},
    {"PUTLN", {}, {}},
    {"$ENDLINE", {}, {}},
    {"GETINT", {}, integer_slot},
    {"GETCHAR", {}, integer_slot},
    {"GETREAL", {}, real_slot},
    {"SQRT", {real_slot}, real_slot},
    {"SIN", {real_slot}, real_slot},
    {"COS", {real_slot}, real_slot},
    {"ARCTAN", {real_slot}, real_slot},
    {"LN", {real_slot}, real_slot},
    {"EXP", {real_slot}, real_slot},
    {"GETMAIN", {integer_slot}, pointer_slot},
    {"FREEMAIN", {pointer_slot}, {}},
    {"PUTTO", {integer_slot}, {}},
    {"GETFROM", {integer_slot}, {}},
    {"PEEKCHAR", {}, integer_slot},
    {"PUTGEN", {real_slot, integer_slot}, {}},
    {"ONCHECK", {pointer_slot}, {}},
});

bool is_conversion(std::string_view name) {
  return name.starts_with('&') && !ir::overloads(fmt::format("code {}", name)).empty();
}

}  // namespace

bool Semantics::is_library_routine(std::string_view name) {
  return std::ranges::count(library, name, &LibraryRoutine::name) > 0 || is_conversion(name);
}

Expr Semantics::library_call(std::string_view name, const std::vector<Expr>& actuals, Position position) {
  if (is_conversion(name)) return generated_conversion(name, actuals, position);
  const LibraryRoutine& routine = *std::ranges::find(library, name, &LibraryRoutine::name);
  const Type* const text =
      actuals.size() == 1 && actuals[0]->type->is(Kind::string) ? actuals[0]->type : nullptr;
  if (text && name == "PUTSTR") {
    const Expr described = make(CodeValue{actuals[0]}, types_.descriptor_pointer, position);
    return internal("code write", {described}, types_.none, position);
  }
  // With no arguments, the registers hold what the caller has put there.
  const auto count = static_cast<std::size_t>(
      std::ranges::count_if(routine.parameters, [](Slot slot) { return slot.number != 0; }));
  if (!actuals.empty() && actuals.size() != count) {
    return error(position, fmt::format("{} takes {} argument{}, not {}", name, count, count == 1 ? "" : "s",
                                       actuals.size()));
  }
  LibraryCall call{std::string(name), {}, routine.result.number};
  for (std::size_t i = 0; i < actuals.size(); ++i) {
    const Expr value = text && name == "PUTCHAR" ? convert(actuals[i], types_.bits(text->size)) : actuals[i];
    call.arguments.push_back(
        {routine.parameters[i].number, convert(value, types_.of(routine.parameters[i].kind))});
  }
  return make(std::move(call), types_.of(routine.result.kind), position);
}

Expr Semantics::generated_conversion(std::string_view name, const std::vector<Expr>& actuals,
                                     Position position) {
  if (actuals.size() != 1)
    return error(position, fmt::format("{} takes 1 argument, not {}", name, actuals.size()));
  const Expr value = operand(actuals[0]);
  if (!value->at_run_time) return in_mode(false, [&] { return builtin(name, {{value}}, position); });
  const Type* const result = type_of(ir::builtin(ir::builtin_named(name)).result);
  return convert(code_operation(fmt::format("code {}", name), {value}, {}, Gives::value, position), result);
}

}  // namespace cil::check
