#include "cil/ir/builder.h"

#include <algorithm>
#include <iterator>
#include <optional>
#include <utility>

#include "cil/ir/builtins/table.h"
#include "cil/ir/tidy.h"

namespace cil::ir {
namespace {

using u32 = std::uint32_t;

std::optional<Word> fold(Op op, Word a, Word b) {
  const auto x = static_cast<u32>(a);
  const auto y = static_cast<u32>(b);
  switch (op) {
    case Op::add: return x + y;
    case Op::subtract: return x - y;
    case Op::multiply: return x * y;
    case Op::bit_and: return x & y;
    case Op::bit_or: return x | y;
    case Op::bit_xor: return x ^ y;
    case Op::halfword: return static_cast<u32>(static_cast<std::int16_t>(x));
    case Op::span: return make_span(x, y);
    case Op::length: return a >> 32;
    default: return std::nullopt;
  }
}

std::optional<Word> fold(const Builtin& builtin, const std::vector<Operand>& arguments) {
  if (!std::ranges::all_of(arguments, &Operand::is_constant)) return std::nullopt;
  std::array<Word, max_builtin_arguments> words{};
  std::ranges::transform(arguments, words.begin(), &Operand::offset);
  return ir::fold(builtin, words);
}

}  // namespace

Operand ImageBuilder::constant_address(const std::string& bytes) {
  const auto [entry, is_new] = constants_.try_emplace(bytes, image_.static_end);
  if (is_new) {
    image_.initial_values.push_back({image_.static_end, bytes});
    image_.static_end += static_cast<u32>(bytes.size());
  }
  return constant(entry->second);
}

Site ImageBuilder::site(runtime::Position position, const std::string& routine) {
  return image_.add_site(position, routine);
}

Builder::Builder(ImageBuilder& image, std::string name, runtime::Position position, u32 parameter_count)
    : image_(image),
      function_{std::move(name), parameter_count, parameter_count + 1, 0, {}},
      position_(position),
      registers_(parameter_count + 1),
      mark_(new_register()),
      frame_(new_register()),
      exit_(new_label()) {}

Function Builder::finish(Operand result) {
  place(exit_);
  if (largest_frame_ > 0) effect(Op::release, mark_);
  effect(Op::leave, result);
  std::vector<Instruction>& code = function_.code;
  std::ranges::move(detours_, std::back_inserter(code));
  if (largest_frame_ > 0) {
    code.insert(code.begin(), {{Op::mark, mark_, {}, {}, 0, {}, {}},
                               {Op::reserve, frame_, {}, {}, largest_frame_, {}, {}}});
  }
  tidy(function_);
  return std::move(function_);
}

Register Builder::new_register() {
  function_.register_count = std::max(function_.register_count, registers_ + 1);
  return Register{registers_++};
}

Operand Builder::new_slot(u32 size) {
  const Operand slot{frame_, frame_size_};
  frame_size_ += (size + 7) & ~7U;
  largest_frame_ = std::max(largest_frame_, frame_size_);
  return slot;
}

Builder::Scope Builder::open_scope() {
  return {function_.code.size(), registers_, frame_size_, std::exchange(first_temporary_, registers_),
          std::exchange(used_scratch_, false)};
}

void Builder::close_scope(const Scope& scope) {
  if (used_scratch_) {
    // A register of its own, as the scope's instructions may have used any of the others.
    const Register mark{function_.register_count++};
    function_.code.insert(function_.code.begin() + static_cast<std::ptrdiff_t>(scope.first_instruction),
                          {Op::mark, mark, {}, {}, 0, {}, {}});
    effect(Op::release, mark);
  }
  registers_ = scope.registers;
  frame_size_ = scope.frame_size;
  first_temporary_ = scope.outer_first_temporary;
  used_scratch_ = scope.outer_used_scratch;
}

Instruction& Builder::emit(Op op, Register target, Operand a, Operand b, u32 detail) {
  return function_.code.emplace_back(Instruction{op, target, a, b, detail, {}, {}});
}

void Builder::branch(Op op, Operand a, Operand b, Label label) {
  emit(op, Register::zero, a, b, static_cast<u32>(label));
}

void Builder::dispatch(Operand index, const std::vector<Label>& labels) {
  Instruction& instruction = emit(Op::dispatch, Register::zero, index, {}, 0);
  for (const Label label : labels) instruction.list.push_back(constant(static_cast<u32>(label)));
}

void Builder::move(Register target, Operand value) {
  std::vector<Instruction>& code = function_.code;
  if (static_cast<u32>(value.base) >= first_temporary_ && !code.empty() && code.back().target == value.base) {
    code.back().target = target;
  } else {
    emit(Op::move, target, value, {}, 0);
  }
}

Operand Builder::compute(Op op, Operand a, Operand b) {
  if (a.is_constant() && b.is_constant()) {
    if (const std::optional<Word> result = fold(op, a.offset, b.offset)) return constant(*result);
  }
  const bool adds_nothing = (op == Op::add || op == Op::subtract) && b.offset == 0;
  if (b.is_constant() && (adds_nothing || (op == Op::multiply && b.offset == 1))) return a;
  return emit(op, new_register(), a, b, 0).target;
}

Operand Builder::call(Op op, u32 callee, std::vector<Operand> arguments) {
  Instruction& instruction = emit(op, new_register(), {}, {}, callee);
  instruction.site = image_.site(position_, function_.name);
  instruction.list = std::move(arguments);
  return instruction.target;
}

Operand Builder::call(FunctionId function, std::vector<Operand> arguments) {
  return call(Op::call, static_cast<u32>(function), std::move(arguments));
}

Operand Builder::call(BuiltinId id, std::vector<Operand> arguments) {
  const Builtin& row = builtin(id);
  if (arguments.size() != row.parameters.size())
    throw std::logic_error("wrong arguments for " + std::string(row.name));
  if (const std::optional<Word> result = fold(row, arguments)) return constant(*result);
  used_scratch_ |= takes_scratch(row.result);
  return call(Op::call_builtin, static_cast<u32>(id), std::move(arguments));
}

Operand Builder::call(std::string_view name, std::initializer_list<Operand> arguments) {
  return call(builtin_named(name), arguments);
}

Operand Builder::scan() {
  const Register token = compute(Op::take_token, {}).base;
  const Label scanned = new_label();
  branch(Op::if_unequal, token, constant(0), scanned);
  move(token, call("scan symbol"));
  place(scanned);
  effect(Op::store4, constant(image_.scansym()), token);
  return token;
}

Label Builder::detour(std::string_view name, std::initializer_list<Operand> arguments, Label resume) {
  const Label entry = new_label();
  std::swap(function_.code, detours_);
  place(entry);
  call(Op::call_builtin, static_cast<u32>(builtin_named(name)), arguments);
  jump(resume);
  std::swap(function_.code, detours_);
  return entry;
}

}  // namespace cil::ir
