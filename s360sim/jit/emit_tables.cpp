// TR and TRT, unrolled. With AVX-512 a piece of up to 64 bytes is looked up at once. The pieces are loaded
// and stored at their own sizes, because the host cannot pass a masked store on to a load.
#include "s360sim/jit/emitter.h"

namespace s360::sim::jit {

using namespace asmjit::x86;

namespace {

constexpr unsigned table_size = 256;

// How many of the next bytes are taken together.
unsigned piece_size(unsigned rest) {
  return rest >= 8 && host_permutes_bytes() ? std::min(std::bit_floor(rest), 64U) : 1;
}

// Registers 16 and up do not slow the host's later SSE instructions.
Vec vector(unsigned number, unsigned size) {
  return size == 64 ? Vec(zmm(number)) : size == 32 ? Vec(ymm(number)) : Vec(xmm(number));
}

Inst::Id move_opcode(unsigned size) {
  return size == 8 ? Inst::kIdVmovq : Inst::kIdVmovdqu8;
}

// The table at rcx, for all pieces of one instruction.
void load_table(HostAssembler& host) {
  for (unsigned i = 0; i < 4; ++i) host.vmovdqu8(zmm(20 + i), ptr(rcx, static_cast<std::int32_t>(64 * i)));
}

// Leaves in zmm17 the table's entries for the bytes of `text`.
void look_up(HostAssembler& host, const Mem& text) {
  host.emit(move_opcode(text.size()), vector(16, text.size()), text);
  host.vmovdqa64(zmm17, zmm16);
  host.vpermi2b(zmm17, zmm20, zmm21);
  host.vmovdqa64(zmm18, zmm16);
  host.vpermi2b(zmm18, zmm22, zmm23);
  host.vpmovb2m(k1, zmm16);
  host.k(k1).vmovdqu8(zmm17, zmm18);
}

}  // namespace

bool host_permutes_bytes() {
  return __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vl");
}

// Leaves the host addresses of the text in rax and of the table in rcx.
void Emitter::locate_text_and_table() {
  const Place text = locate_operand();
  const Place table = locate(node_->second_operand, ecx);
  decline_if_wrapping(text, field_length());
  decline_if_wrapping(table, table_size);
  if (node_->opcode() == Opcode::tr) decline_if_code(text, field_length());
  if (node_->opcode() == Opcode::tr && piece_size(field_length()) > 1) {
    // Text within the table could change an entry that a later byte of the same piece needs.
    decline_if_within(text, table, 1 - static_cast<int>(field_length()), table_size);
  }
  host_.lea(rax, text.bytes(1));
  host_.lea(rcx, table.bytes(1));
  if (piece_size(field_length()) > 1) load_table(host_);
}

void Emitter::translate() {
  locate_text_and_table();
  for (unsigned at = 0, size = 0; at < field_length(); at += size) {
    size = piece_size(field_length() - at);
    const Mem text = ptr(rax, static_cast<std::int32_t>(at), size);
    if (size == 1) {
      host_.movzx(edx, text);
      host_.movzx(edx, byte_ptr(rcx, rdx));
      host_.mov(text, dl);
    } else {
      look_up(host_, text);
      host_.emit(move_opcode(size), text, vector(17, size));
    }
  }
}

void Emitter::translate_and_test() {
  const Label found_in_piece = host_.newLabel();
  const Label found = host_.newLabel();
  const Label done = host_.newLabel();
  const Mem last_byte = qword_ptr(rsp);
  locate_text_and_table();
  host_.lea(rdx, ptr(rax, static_cast<std::int32_t>(field_length() - 1)));
  host_.mov(last_byte, rdx);
  for (unsigned rest = field_length(), size = 0; rest > 0; rest -= size) {
    size = piece_size(rest);
    if (size == 1) {
      host_.movzx(edx, byte_ptr(rax));
      host_.cmp(byte_ptr(rcx, rdx), 0);
      host_.jne(found);
    } else {
      look_up(host_, ptr(rax, 0, size));
      host_.vptestmb(k1, vector(17, size), vector(17, size));
      host_.kmovq(rdx, k1);
      if (size == 8) host_.movzx(edx, dl);
      host_.test(rdx, rdx);
      host_.jnz(found_in_piece);
    }
    host_.add(rax, size);
  }
  host_.mov(host_.condition_code(), 0);
  host_.jmp(done);

  host_.bind(found_in_piece);
  host_.tzcnt(rdx, rdx);
  host_.add(rax, rdx);
  host_.movzx(edx, byte_ptr(rax));
  host_.bind(found);
  host_.movzx(ecx, byte_ptr(rcx, rdx));
  host_.cmp(rax, last_byte);
  host_.sete(dl);
  host_.inc(edx);
  host_.mov(host_.condition_code(), dl);
  host_.sub(rax, rbx);
  host_.sub(eax, offsetof(Machine, storage));
  apply(Inst::kIdAnd, general(1), asmjit::Imm(-static_cast<int>(storage_size)));
  apply(Inst::kIdOr, general(1), eax);
  apply(Inst::kIdAnd, general(2), asmjit::Imm(-256));
  apply(Inst::kIdOr, general(2), ecx);
  host_.bind(done);
}

}  // namespace s360::sim::jit
