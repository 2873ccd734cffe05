// The usual case of long addition, multiplication and division, as host instructions: operands and result
// normalized and in range, with no carry or cancellation in a sum. Each takes its operands from rdi and rsi
// and leaves its result in rax, or goes to `unusual` with the operands unchanged.
//
// The sign and characteristic are worked on together, as a byte. The sum of two such bytes has the product's
// sign, unless the characteristic has left its range and carried into it.
#include "s360sim/jit/emitter.h"

namespace s360::sim::jit {

using namespace asmjit::x86;

namespace {

constexpr std::uint64_t least_normalized = std::uint64_t{1} << 60;  // of a fraction at the left of a register

// Fractions to the left of rdx and rcx, first bytes to r8 and r9, and least_normalized to r10.
void take_apart(HostAssembler& host) {
  host.imul(rdx, rdi, 256);
  host.imul(rcx, rsi, 256);
  host.mov(r8, rdi);
  host.mov(r9, rsi);
  host.shr(r8, 56);
  host.shr(r9, 56);
  host.mov(r10, least_normalized);
}

// From the fraction at the left of rax, and the first byte in r11.
void put_together(HostAssembler& host, const asmjit::Label& unusual) {
  host.xor_(r8d, r9d);
  host.xor_(r8b, r11b);
  host.js(unusual);
  host.shrd(rax, r11, 8);
}

}  // namespace

void Emitter::multiply_long(const Label& unusual) {
  take_apart(host_);
  host_.mov(rax, rdx);
  host_.mul(rcx);
  host_.lea(r11d, ptr(r8, r9, 0, -64));
  host_.mov(rax, rdx);
  host_.shl(rax, 4);
  host_.cmp(rdx, r10);
  host_.cmovae(rax, rdx);
  host_.sbb(r11d, 0);
  host_.cmp(rax, r10);
  host_.jb(unusual);
  put_together(host_, unusual);
}

void Emitter::divide_long(const Label& unusual) {
  take_apart(host_);
  for (const Gp& fraction : {rdx, rcx}) {
    host_.cmp(fraction, r10);
    host_.jb(unusual);
  }
  host_.lea(r11d, ptr(r8, 65));
  host_.mov(rax, rdx);
  host_.shr(rax, 4);
  host_.cmp(rdx, rcx);
  host_.cmovae(rdx, rax);
  host_.sbb(r11d, r9d);
  host_.xor_(eax, eax);
  host_.div(rcx);
  put_together(host_, unusual);
}

void Emitter::add_long(const Label& unusual) {
  // The operand of the larger magnitude goes to r8, and the two magnitudes, doubled, to rax and rdx.
  host_.lea(rcx, ptr(rdi, rdi));
  host_.lea(rdx, ptr(rsi, rsi));
  host_.mov(r8, rdi);
  host_.mov(rax, rcx);
  host_.cmp(rcx, rdx);
  host_.cmovb(r8, rsi);
  host_.cmovb(rax, rdx);
  host_.cmovb(rdx, rcx);

  // Both fractions go to the left, where two guard digits follow them; the second is then cleared.
  host_.mov(rcx, rax);
  host_.mov(r9, rdx);
  host_.shr(rcx, 57);
  host_.shr(r9, 57);
  host_.sub(ecx, r9d);
  host_.shl(ecx, 2);
  host_.cmp(ecx, 60);
  host_.ja(unusual);
  host_.shl(rax, 7);
  host_.shl(rdx, 7);
  host_.shr(rdx, cl);
  host_.and_(rdx, -16);

  const Label opposed = host_.newLabel();
  const Label summed = host_.newLabel();
  host_.mov(rcx, rdi);
  host_.xor_(rcx, rsi);
  host_.js(opposed);
  host_.add(rax, rdx);
  host_.jnc(summed);
  host_.jmp(unusual);
  host_.bind(opposed);
  host_.sub(rax, rdx);
  host_.jc(unusual);
  host_.bind(summed);
  host_.mov(rcx, least_normalized);
  host_.cmp(rax, rcx);
  host_.jb(unusual);
  host_.shr(r8, 56);
  host_.shrd(rax, r8, 8);
}

}  // namespace s360::sim::jit
