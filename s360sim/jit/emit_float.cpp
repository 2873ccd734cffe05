// Floating point. Loads, stores and changes of sign are host instructions. Arithmetic that
// emit_long_float.cpp does not cover calls the functions of hex_float.h, and declines if the result would
// interrupt.
#include "s360sim/cpu/interpreter.h"
#include "s360sim/jit/emitter.h"

namespace s360::sim::jit {

using namespace asmjit::x86;

namespace {

// The low four bits of the operation code say what is done, in all four groups of floating instructions.
enum class FloatOperation : std::uint8_t {
  positive_or_store = 0,
  negative = 1,
  test = 2,
  complement = 3,
  load = 8,
  compare = 9,
  add = 10,
  subtract = 11,
  multiply = 12,
  divide = 13,
};

FloatOperation operation_of(const Predecoded& fields) {
  return static_cast<FloatOperation>(fields.operation_code & 15);
}

// Comes back in rax and rdx.
struct Outcome {
  std::uint64_t bits;
  std::uint64_t declined;
};

template <class Float>
Outcome outcome(const FloatResult<Float>& result, unsigned program_mask) {
  if (result.exception == FloatException::none) [[likely]]
    return {result.value.bits, 0};
  return {0,
          result.failed() || (program_mask & (Psw::exponent_underflow_mask | Psw::significance_mask)) != 0};
}

template <class Float, FloatOperation operation>
[[gnu::flatten]] Outcome calculate(Float a, Float b, unsigned program_mask) {
  if constexpr (operation == FloatOperation::compare)
    return {static_cast<std::uint64_t>(compare(a, b)), 0};
  else if constexpr (operation == FloatOperation::add)
    return outcome(add(a, b), program_mask);

  else if constexpr (operation == FloatOperation::divide)
    return outcome(divide(a, b), program_mask);
  else if constexpr (std::is_same_v<Float, LongFloat>)
    return outcome(multiply(a, b), program_mask);
  else
    return outcome(multiply(widen(a), widen(b)), program_mask);
}

template <class Float>
std::uintptr_t function_for(FloatOperation operation) {
  using enum FloatOperation;
  const auto function = operation == compare    ? calculate<Float, compare>
                        : operation == multiply ? calculate<Float, multiply>
                        : operation == divide   ? calculate<Float, divide>
                                                : calculate<Float, add>;  // a subtrahend comes negated
  return reinterpret_cast<std::uintptr_t>(function);
}

}  // namespace

unsigned Emitter::float_size() const {
  return (fields().operation_code & 0x10) != 0 ? 4 : 8;
}

// A short number is the left half, which on the host comes last.
Mem Emitter::float_register(unsigned number, unsigned size) const {
  return host_.member(offsetof(Machine, floating) + sizeof(LongFloat) * (number / 2 + 1) - size, size);
}

void Emitter::load_float_operand(const Gp& target) {
  const unsigned size = float_size();
  if (node_->length() == 2) {
    host_.mov(sized(target, size), float_register(fields().r2, size));
  } else {
    host_.movbe(sized(target, size), locate_operand().bytes(size));
  }
}

// Of the number in rax. A zero fraction counts as zero whatever the rest.
void Emitter::test_float() {
  const Gp value = sized(rax, float_size());
  const Gp fraction = sized(rcx, float_size());
  host_.mov(fraction, value);
  host_.shl(fraction, 8);
  host_.cmovz(value, fraction);
  host_.test(value, value);
}

void Emitter::emit_floating_point() {
  const unsigned size = float_size();
  const FloatOperation operation = operation_of(fields());
  const Gp value = sized(rax, size);
  if (operation > FloatOperation::load) return calculate_float();
  if (changes_storage(node_->opcode())) {
    const Place place = locate_for_store(size);
    host_.mov(sized(rcx, size), float_register(fields().r1, size));
    host_.movbe(place.bytes(size), sized(rcx, size));
    return;
  }
  load_float_operand(value);
  const unsigned sign_bit = 8 * size - 1;
  if (operation == FloatOperation::positive_or_store) host_.btr(value, sign_bit);
  if (operation == FloatOperation::negative) host_.bts(value, sign_bit);
  if (operation == FloatOperation::complement) host_.btc(value, sign_bit);
  host_.mov(float_register(fields().r1, size), value);
  if (node_->effects.sets_code) test_float();
}

// The operands are in rdi and rsi.
void Emitter::call_float_function() {
  const FloatOperation operation = operation_of(fields());
  host_.movzx(edx, host_.program_mask());
  call(float_size() == 8 ? function_for<LongFloat>(operation) : function_for<ShortFloat>(operation), 0);
  if (operation == FloatOperation::compare) return;
  const Label done = host_.newLabel();
  host_.test(edx, edx);
  host_.jz(done);
  host_.restore(absent_);
  give_up(Detour::decline);
  host_.bind(done);
}

void Emitter::calculate_float() {
  const unsigned size = float_size();
  const FloatOperation operation = operation_of(fields());
  load_float_operand(rcx);
  before_call(0);
  absent_ |= host_.registers.lost_in_calls();
  host_.mov(sized(rdi, size), float_register(fields().r1, size));
  host_.mov(rsi, rcx);
  if (operation == FloatOperation::subtract) host_.btc(rsi, 8 * size - 1);

  if (size == 4 || operation == FloatOperation::compare) {
    call_float_function();
  } else {
    const Label unusual = detour(Detour::unusual_float);
    if (operation == FloatOperation::multiply)
      multiply_long(unusual);
    else if (operation == FloatOperation::divide)
      divide_long(unusual);
    else
      add_long(unusual);
    host_.bind(detours_.back().resume = host_.newLabel());
  }

  const unsigned result_size = operation == FloatOperation::multiply ? 8 : size;
  const Gp result = sized(rax, result_size);
  if (operation != FloatOperation::compare) host_.mov(float_register(fields().r1, result_size), result);
  if (node_->effects.sets_code) host_.test(result, result);  // a zero sum is all zeros
}

}  // namespace s360::sim::jit
