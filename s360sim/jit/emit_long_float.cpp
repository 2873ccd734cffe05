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
  host.mov(al, r11b);
  host.ror(rax, 8);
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

  // The fractions get a free digit before them, and the guard digit after.
  host_.mov(rcx, rax);
  host_.mov(r9, rdx);
  host_.shr(rcx, 57);
  host_.shr(r9, 57);
  host_.sub(ecx, r9d);
  host_.cmp(ecx, 14);
  host_.ja(unusual);
  host_.lea(ecx, ptr(4, rcx, 2));
  host_.shl(rax, 7);
  host_.shl(rdx, 7);
  host_.shr(rax, 4);
  host_.shr(rdx, cl);

  host_.lea(r9, ptr(rax, rdx));
  host_.sub(rax, rdx);
  host_.mov(rcx, rdi);
  host_.xor_(rcx, rsi);
  host_.cmovns(rax, r9);
  host_.mov(rcx, rax);
  host_.shr(rcx, 56);
  host_.dec(ecx);
  host_.cmp(ecx, 15);  // the first digit must be from 1 to 15, with nothing before it
  host_.jae(unusual);
  host_.shr(rax, 4);
  host_.mov(rcx, ~LongFloat::fraction_mask);
  host_.and_(r8, rcx);
  host_.or_(rax, r8);
}

}  // namespace s360::sim::jit
