// Decimal instructions. Host code moves the fields, whose lengths it knows, in the same pieces as the
// interpreter does, and calls a DecimalFunction on their bits.
#include "s360sim/cpu/fields.h"
#include "s360sim/cpu/interpreter.h"
#include "s360sim/jit/emitter.h"

namespace s360::sim::jit {

using namespace asmjit::x86;

namespace {

// Calls action(size, offset, half, shift) for the pieces of a field from right to left. A piece lies `shift`
// bits up in the low (0) or high (1) half of the field's 128 bits.
template <class Action>
void for_each_piece(unsigned length, Action action) {
  for (unsigned done = 0; done < length;) {
    const unsigned size = std::min(std::bit_floor(length - done), 8U);
    action(size, length - done - size, done / 8, 8 * (done % 8));
    done += size;
  }
}

}  // namespace

// May use r10.
void Emitter::load_field(const Place& place, unsigned length, const std::array<Gp, 2>& halves) {
  if (length <= 8) host_.xor_(halves[1].r32(), halves[1].r32());
  for_each_piece(length, [&](unsigned size, unsigned at, unsigned half, unsigned shift) {
    const Gp piece = shift == 0 ? halves[half] : Gp(r10);
    host_.emit(size < 4 ? Inst::kIdMovzx : Inst::kIdMovbe, sized(piece, std::max(size, 4U)),
               place.bytes(size, at));
    if (size == 2) host_.rol(piece.r16(), 8);
    if (shift == 0) return;
    host_.shl(piece, shift);
    host_.or_(halves[half], piece);
  });
}

// From rax and rdx.
void Emitter::store_field(const Place& place, unsigned length) {
  unsigned previous_size = 0;
  for_each_piece(length, [&](unsigned size, unsigned at, unsigned half, unsigned shift) {
    const Gp bits = half == 0 ? rax : rdx;
    if (shift != 0) host_.shr(bits, 8 * previous_size);
    host_.emit(size == 1 ? Inst::kIdMov : Inst::kIdMovbe, place.bytes(size, at), sized(bits, size));
    previous_size = size;
  });
}

bool Emitter::emit_decimal() {
  const Opcode opcode = node_->opcode();
  const DecimalFunction function = decimal_function_for(opcode);
  if (function == nullptr) return false;
  const bool converts = opcode == Opcode::cvd;
  const unsigned first_length = converts ? 8 : fields().r2 / 16 + 1U;
  const unsigned second_length = fields().r2 % 16 + 1U;
  const Mem kept_address = dword_ptr(rsp);

  Place first = locate_operand();
  const Place second = locate(node_->second_operand, ecx);
  if (!converts) {
    decline_if_wrapping(first, first_length);
    decline_if_wrapping(second, second_length);
  }
  if (opcode == Opcode::unpk)
    decline_if_within(first, second, 1 - static_cast<int>(first_length), second_length);
  if (changes_storage(opcode)) decline_if_code(first, first_length);

  before_call(0);
  if (converts) {
    move(edx, r1());
  } else {
    if (second.address) host_.mov(r11d, ecx);
    load_field(second.address ? Place{r11d, 0} : second, second_length, {rdx, rcx});
  }
  if (!converts && opcode != Opcode::zap && opcode != Opcode::unpk)
    load_field(first, first_length, {rdi, rsi});
  if (first.address) host_.mov(kept_address, eax);
  host_.mov(r8d, opcode == Opcode::mp ? first_length - second_length : first_length);
  host_.mov(r9, rbx);
  call(reinterpret_cast<std::uintptr_t>(function), 0);

  if (opcode != Opcode::unpk) {
    host_.test(al, al);
    host_.jz(detour(Detour::decline));
  }
  if (first.address) {
    first.address = ecx;
    host_.mov(ecx, kept_address);
  }
  if (changes_storage(opcode)) store_field(first, first_length);
  return true;
}

}  // namespace s360::sim::jit
