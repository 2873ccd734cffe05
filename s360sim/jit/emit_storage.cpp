// Addressing, the checks that go with it, and the instructions that store or that work on bytes.
#include "s360sim/jit/emitter.h"

namespace s360::sim::jit {

using namespace asmjit::x86;

namespace {

// Calls action(size, offset) for pieces of 1 to `widest` bytes that cover a field from left to right.
template <class Action>
void for_each_piece(unsigned length, unsigned widest, Action action) {
  for (unsigned at = 0; at < length;) {
    const unsigned size = std::min(std::bit_floor(length - at), widest);
    action(size, at);
    at += size;
  }
}

}  // namespace

Mem Emitter::Place::in(std::size_t array, unsigned size) const {
  if (!address) return HostAssembler::member(array + offset, size);
  return ptr(rbx, address->r64(), 0, static_cast<std::int32_t>(array), size);
}

// The sum is not yet cut to 24 bits. Keeps the flags; may use edx.
void Emitter::add_terms(const AddressTerms& terms, const Gp& target) {
  const auto offset = static_cast<std::int32_t>(terms.offset);
  if (terms.index != no_register) {
    const Gp index = in_register(general(terms.index), edx);
    const Gp base = in_register(general(terms.base), index == target ? edx : target);
    host_.lea(target, ptr(base.r64(), index.r64(), 0, offset));
  } else if (offset != 0) {
    host_.lea(target, ptr(in_register(general(terms.base), target).r64(), offset));
  } else {
    move(target, general(terms.base));
  }
}

Emitter::Place Emitter::locate(const AddressTerms& terms, const Gp& scratch) {
  if (terms.constant()) return {std::nullopt, terms.offset};
  add_terms(terms, scratch);
  host_.and_(scratch, address_mask);
  return {scratch, 0};
}

// The storage operand, or the first of two, through eax.
Emitter::Place Emitter::locate_operand() {
  const Place place = locate(node_->operand, eax);
  if (node_->unproven_boundary == 1) return place;
  if (place.address) {
    host_.test(al, node_->unproven_boundary - 1);
    host_.jnz(detour(Detour::decline));
  } else {
    host_.jmp(detour(Detour::decline));
  }
  return place;
}

// For an aligned operand, which cannot wrap.
Emitter::Place Emitter::locate_for_store(unsigned length) {
  const Place place = locate_operand();
  decline_if_code(place, length);
  return place;
}

void Emitter::decline_if_wrapping(const Place& place, unsigned length) {
  if (place.address && length > 1) {
    host_.cmp(*place.address, storage_size - length);
    host_.ja(detour(Detour::decline));
  } else if (wraps(place.offset, length)) {
    host_.jmp(detour(Detour::decline));
  }
}

void Emitter::decline_if_code(const Place& place, unsigned length) {
  for_each_piece(length, 8, [&](unsigned size, unsigned at) {
    host_.cmp(place.marks(size, at), 0);
    host_.jne(detour(Detour::decline));
  });
}

bool Emitter::emit_storage() {
  const asmjit::Imm immediate(fields().r2);
  using O = Opcode;
  switch (node_->opcode()) {
    case O::st:
    case O::sth:
    case O::stc: {
      const unsigned size = info(node_->opcode()).boundary;
      const Mem target = locate_for_store(size).bytes(size);
      host_.emit(size == 1 ? Inst::kIdMov : Inst::kIdMovbe, target, sized(in_register(r1(), ecx), size));
      break;
    }
    case O::ic: {
      const Mem source = locate_operand().bytes(1);
      const Gp value = in_register(r1(), ecx);
      host_.mov(value.r8(), source);
      move(r1(), value);
      break;
    }
    case O::mvi: host_.mov(locate_for_store(1).bytes(1), immediate); break;
    case O::ni: host_.and_(locate_for_store(1).bytes(1), immediate); break;
    case O::oi: host_.or_(locate_for_store(1).bytes(1), immediate); break;
    case O::xi: host_.xor_(locate_for_store(1).bytes(1), immediate); break;
    case O::cli: host_.cmp(locate_operand().bytes(1), immediate); break;
    case O::tm: test_under_mask(); break;
    case O::lm: move_multiple(true); break;
    case O::stm: move_multiple(false); break;
    case O::mvc: move_characters(); break;
    case O::clc: compare_characters(); break;
    default: return false;
  }
  return true;
}

void Emitter::move_multiple(bool load) {
  const unsigned count = multiple_count(fields());
  const Place place = locate_operand();
  decline_if_wrapping(place, 4 * count);
  if (!load) decline_if_code(place, 4 * count);
  for (unsigned i = 0; i < count; ++i) {
    const unsigned number = (fields().r1 + i) % 16;
    if (load) {
      host_.movbe(result_register(number), place.bytes(4, 4 * i));
      move(general(number), result_register(number));
    } else {
      host_.movbe(place.bytes(4, 4 * i), in_register(general(number), ecx));
    }
  }
}

void Emitter::test_under_mask() {
  const Mem byte = locate_operand().bytes(1);
  const unsigned mask = fields().r2;
  if (node_->effects.flags == Flags::bit) {
    host_.test(byte, mask);
    return;
  }
  host_.movzx(eax, byte);
  host_.and_(eax, mask);
  host_.setne(cl);
  host_.cmp(eax, mask);
  host_.sete(dl);
  host_.lea(ecx, ptr(rcx, rdx, 1));
  host_.mov(host_.condition_code(), cl);
}

void Emitter::move_characters() {
  const unsigned length = fields().r2 + 1U;
  const Place target = locate_operand();
  const Place source = locate(node_->second_operand, ecx);
  decline_if_wrapping(target, length);
  decline_if_wrapping(source, length);
  decline_if_code(target, length);
  if (length > 1) {  // a target that starts within the source repeats bytes
    const auto address_of = [](const Place& place) {
      return place.address ? Operand(*place.address) : Operand(asmjit::Imm(place.offset));
    };
    move(edx, address_of(target));
    apply(Inst::kIdSub, edx, address_of(source));
    host_.dec(edx);
    host_.cmp(edx, length - 1);
    host_.jb(detour(Detour::decline));
  }
  for_each_piece(length, 16, [&](unsigned size, unsigned at) {
    const HostOpcode opcode = size == 16 ? Inst::kIdMovups : Inst::kIdMov;
    const Operand carrier = size == 16 ? Operand(xmm0) : Operand(sized(rdx, size));
    host_.emit(opcode, carrier, source.bytes(size, at));
    host_.emit(opcode, target.bytes(size, at), carrier);
  });
}

// At most eight bytes, which are compared as big-endian numbers.
void Emitter::compare_characters() {
  const unsigned length = fields().r2 + 1U;
  const unsigned size = std::bit_ceil(length);
  const Place first = locate_operand();
  const Place second = locate(node_->second_operand, ecx);
  decline_if_wrapping(first, length);
  decline_if_wrapping(second, length);
  const auto load = [&](const Gp& value, const Place& place) {
    host_.emit(size == 1 ? Inst::kIdMov : Inst::kIdMovbe, value, place.bytes(size));
    if (size > length) host_.shr(value, 8 * (size - length));
  };
  load(sized(rax, size), first);
  load(sized(rcx, size), second);
  host_.cmp(sized(rax, size), sized(rcx, size));
}

}  // namespace s360::sim::jit
