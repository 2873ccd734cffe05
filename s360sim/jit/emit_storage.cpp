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

// The storage operand, or the first of two. Its address is in eax, unless the instruction makes just one
// access and a register has it already.
Emitter::Place Emitter::locate_operand() {
  const bool one_access = node_->length() == 4 && node_->opcode() != Opcode::lm &&
                          node_->opcode() != Opcode::cvd && node_->opcode() != Opcode::stm;
  const Place place = one_access && node_->base_is_address
                          ? Place{in_register(general(node_->operand.base), eax), 0}
                          : locate(node_->operand, eax);
  if (node_->unproven_boundary == 1) return place;
  if (place.address) {
    host_.test(place.address->r8(), node_->unproven_boundary - 1);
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

// If the first address less the second is at least `from` and below `to`. Uses edx.
void Emitter::decline_if_within(const Place& first, const Place& second, int from, unsigned to) {
  move(edx, first.value());
  apply(Inst::kIdSub, edx, second.value());
  host_.sub(edx, from);
  host_.cmp(edx, static_cast<int>(to) - from);
  host_.jb(detour(Detour::decline));
}

// Stacks and heaps lie above all code. A store that seems to go there now is expected to stay there, and then
// its marks need not be read.
void Emitter::decline_if_code(const Place& place, unsigned length) {
  const Label declined = detour(Detour::decline);
  const AddressTerms& terms = node_->operand;
  const Address likely =
      (machine_.general[terms.base] + machine_.general[terms.index] + terms.offset) & address_mask;
  if (!place.address || likely < machine_.end_of_code) return test_marks(place, length, declined);
  const Label below = host_.newLabel(), resume = host_.newLabel();
  detours_.push_back({below, node_, Detour::store_among_code, absent_, resume, place, length, declined});
  host_.cmp(*place.address, host_.member(offsetof(Machine, end_of_code), 4));
  host_.jb(below);
  host_.bind(resume);
}

// The pieces may overlap. A long field's marks are gathered sixteen at a time.
void Emitter::test_marks(const Place& place, unsigned length, const Label& marked) {
  const unsigned size = std::min(std::bit_floor(length), length > 16 ? 16U : 8U);
  for (unsigned at = 0; at < length; at += size) {
    const Mem marks = place.marks(size, std::min(at, length - size));
    if (size < 16) {
      host_.cmp(marks, 0);
      host_.jne(marked);
    } else {
      host_.movups(at == 0 ? xmm0 : xmm1, marks);
      if (at != 0) host_.orps(xmm0, xmm1);
    }
  }
  if (size < 16) return;
  host_.ptest(xmm0, xmm0);
  host_.jnz(marked);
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
    case O::nc: combine_characters(Inst::kIdAnd); break;
    case O::oc: combine_characters(Inst::kIdOr); break;
    case O::xc: combine_characters(Inst::kIdXor); break;
    case O::tr: translate(); break;
    case O::trt: translate_and_test(); break;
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
  const bool shorten = count > 3;  // by displacements of one byte
  if (shorten) host_.lea(rax, place.bytes(4));
  for (unsigned i = 0; i < count; ++i) {
    const unsigned number = (fields().r1 + i) % 16;
    const Mem word = shorten ? dword_ptr(rax, static_cast<std::int32_t>(4 * i)) : place.bytes(4, 4 * i);
    if (load) {
      host_.movbe(result_register(number), word);
      move(general(number), result_register(number));
    } else {
      host_.movbe(word, in_register(general(number), ecx));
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

// Both operands of an SS instruction, through eax and ecx.
std::pair<Emitter::Place, Emitter::Place> Emitter::locate_fields() {
  const std::pair places{locate_operand(), locate(node_->second_operand, ecx)};
  decline_if_wrapping(places.first, field_length());
  decline_if_wrapping(places.second, field_length());
  if (node_->opcode() == Opcode::clc) return places;
  decline_if_code(places.first, field_length());
  if (field_length() > 1)
    decline_if_within(places.first, places.second, 1, field_length());  // it repeats bytes
  return places;
}

// MVC A+1(n),A is the machine's way to fill a field with one byte.
void Emitter::fill_characters() {
  const Place target = locate_operand();
  const Place source = locate(node_->second_operand, ecx);
  decline_if_wrapping(target, field_length());
  decline_if_code(target, field_length());
  host_.movzx(ecx, source.bytes(1));
  host_.mov(rdx, 0x0101010101010101);
  host_.imul(rdx, rcx);
  host_.movq(xmm0, rdx);
  host_.punpcklqdq(xmm0, xmm0);
  for_each_piece(field_length(), 16, [&](unsigned size, unsigned at) {
    size == 16 ? host_.movups(target.bytes(size, at), xmm0)
               : host_.mov(target.bytes(size, at), sized(rdx, size));
  });
}

void Emitter::move_characters() {
  const AddressTerms &to = node_->operand, &from = node_->second_operand;
  if (to.base == from.base && to.offset == from.offset + 1) return fill_characters();
  const std::pair places = locate_fields();
  for_each_piece(field_length(), 16, [&](unsigned size, unsigned at) {
    const HostOpcode opcode = size == 16 ? Inst::kIdMovups : Inst::kIdMov;
    const Operand carrier = size == 16 ? Operand(xmm0) : Operand(sized(rdx, size));
    host_.emit(opcode, carrier, places.second.bytes(size, at));
    host_.emit(opcode, places.first.bytes(size, at), carrier);
  });
}

void Emitter::combine_characters(HostOpcode opcode) {
  const std::pair places = locate_fields();
  for_each_piece(field_length(), 8, [&](unsigned size, unsigned at) {
    host_.mov(sized(rdx, size), places.second.bytes(size, at));
    host_.emit(opcode, places.first.bytes(size, at), sized(rdx, size));
  });
  if (field_length() <= 8 && std::has_single_bit(field_length())) return;  // the one piece has set the flags
  host_.xor_(edx, edx);
  for_each_piece(field_length(), 8, [&](unsigned size, unsigned at) {
    host_.emit(size < 4 ? Inst::kIdMovzx : Inst::kIdMov, sized(rcx, std::max(size, 4U)),
               places.first.bytes(size, at));
    host_.or_(rdx, rcx);
  });
}

// Finds the first eight bytes that differ, or else the last, and compares them as big-endian numbers.
void Emitter::compare_characters() {
  auto [first, second] = locate_fields();
  unsigned length = field_length();
  if (length > 8) {
    move(eax, first.value());
    move(ecx, second.value());
    first = {eax, 0};
    second = {ecx, 0};
    const Label found = host_.newLabel();
    while (length > 8) {
      const unsigned stride = std::min(length - 8, 8U);
      host_.mov(rdx, first.bytes(8));
      host_.cmp(rdx, second.bytes(8));
      host_.jne(found);
      host_.add(eax, stride);
      host_.add(ecx, stride);
      length -= stride;
    }
    host_.bind(found);
  }
  const unsigned size = std::bit_ceil(length);
  const auto load = [&](const Gp& value, const Place& place) {
    host_.emit(size == 1 ? Inst::kIdMov : Inst::kIdMovbe, value, place.bytes(size));
    if (size > length) host_.shr(value, 8 * (size - length));
  };
  load(sized(rax, size), first);
  load(sized(rcx, size), second);
  host_.cmp(sized(rax, size), sized(rcx, size));
}

}  // namespace s360::sim::jit
