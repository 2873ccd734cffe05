// The instructions whose result is in general registers. Each leaves the flags that effects.cpp promises.
#include "s360sim/jit/emitter.h"

namespace s360::sim::jit {

using namespace asmjit::x86;

asmjit::Operand Emitter::general(unsigned number) const {
  if (host_.seated(number)) return host_.seat(number);
  return host_.home(number);
}

Gp Emitter::in_register(const Operand& operand, const Gp& scratch) {
  if (operand.isReg()) return operand.as<Gp>();
  move(scratch, operand);
  return scratch;
}

// Where to compute a register's new value, before move() puts it in place.
Gp Emitter::result_register(unsigned number) const {
  return host_.seated(number) ? host_.seat(number) : Gp(ecx);
}

// Goes through edx if both operands are in memory.
void Emitter::apply(HostOpcode opcode, const Operand& target, const Operand& source) {
  host_.emit(opcode, target, target.isMem() && source.isMem() ? in_register(source, edx) : source);
}

void Emitter::move(const Operand& target, const Operand& source) {
  if (target != source) apply(Inst::kIdMov, target, source);
}

// R2, or the word or halfword in storage, which is loaded into `scratch`.
asmjit::Operand Emitter::second_operand(const Gp& scratch) {
  if (node_->length() == 2) return general(fields().r2);
  const Place place = locate_operand();
  if (info(node_->opcode()).boundary == 4) {
    host_.movbe(scratch, place.bytes(4));
  } else {
    host_.movzx(scratch, place.bytes(2));
    host_.bswap(scratch);
    host_.sar(scratch, 16);
  }
  return scratch;
}

bool Emitter::emit_fixed_point() {
  const auto operate = [this](HostOpcode opcode) { apply(opcode, r1(), second_operand(ecx)); };
  const auto operate_signed = [&](HostOpcode opcode) {
    operate(opcode);
    host_.jo(detour(Detour::overflow));
  };
  const Opcode opcode = node_->opcode();
  using O = Opcode;
  switch (opcode) {
    case O::lr:
    case O::l:
    case O::lh: move(r1(), second_operand(result_register(fields().r1))); break;
    case O::ltr:
    case O::lcr:
    case O::lpr:
    case O::lnr: load_with_sign(opcode); break;
    case O::ar:
    case O::a:
    case O::ah: operate_signed(Inst::kIdAdd); break;
    case O::sr:
    case O::s:
    case O::sh: operate_signed(Inst::kIdSub); break;
    case O::cr:
    case O::c:
    case O::ch:
    case O::clr:
    case O::cl: operate(Inst::kIdCmp); break;
    case O::nr:
    case O::n: operate(Inst::kIdAnd); break;
    case O::or_:
    case O::o: operate(Inst::kIdOr); break;
    case O::xr:
    case O::x: operate(Inst::kIdXor); break;
    case O::alr:
    case O::al: add_logical(Inst::kIdAdd, CondCode::kC); break;
    case O::slr:
    case O::sl: add_logical(Inst::kIdSub, CondCode::kNC); break;
    case O::mr:
    case O::m: multiply_pair(); break;
    case O::dr:
    case O::d: divide_pair(); break;
    case O::srl:
    case O::srdl: shift(Inst::kIdShr, false); break;
    case O::sll:
    case O::sldl: shift(Inst::kIdShl, false); break;
    case O::sra:
    case O::srda: shift(Inst::kIdSar, true); break;
    case O::sla:
    case O::slda: shift(Inst::kIdShl, true); break;
    case O::mh:
      second_operand(ecx);
      apply(Inst::kIdImul, ecx, r1());
      move(r1(), ecx);
      break;
    case O::la:
      if (node_->operand.constant()) {
        move(r1(), asmjit::Imm(node_->operand.offset));
      } else {
        move(r1(), *locate(node_->operand, result_register(fields().r1)).address);
      }
      break;
    default: return false;
  }
  return true;
}

void Emitter::load_with_sign(Opcode opcode) {
  const Operand source = general(fields().r2);
  move(eax, source);
  if (opcode != Opcode::ltr) host_.neg(eax);
  if (opcode == Opcode::lpr) apply(Inst::kIdCmovs, eax, source);
  if (opcode == Opcode::lnr) apply(Inst::kIdCmovns, eax, source);
  if (opcode != Opcode::ltr || fields().r1 != fields().r2) move(r1(), eax);
  if (opcode == Opcode::lcr || opcode == Opcode::lpr) host_.jo(detour(Detour::overflow));
  host_.test(eax, eax);
}

void Emitter::add_logical(HostOpcode opcode, CondCode carry) {
  apply(opcode, r1(), second_operand(ecx));
  host_.setne(cl);
  host_.set(carry, dl);
  host_.lea(ecx, ptr(rcx, rdx, 1));
  host_.mov(host_.condition_code(), cl);
}

// To rax, through edx.
void Emitter::load_pair() {
  move(eax, r1());
  move(edx, general(fields().r1 + 1U));
  host_.shl(rax, 32);
  host_.or_(rax, rdx);
}

// From rax, through rdx.
void Emitter::store_pair() {
  move(general(fields().r1 + 1U), eax);
  host_.mov(rdx, rax);
  host_.shr(rdx, 32);
  move(r1(), edx);
}

void Emitter::multiply_pair() {
  apply(Inst::kIdMovsxd, rcx, second_operand(ecx));
  apply(Inst::kIdMovsxd, rax, general(fields().r1 + 1U));
  host_.imul(rax, rcx);
  store_pair();
}

void Emitter::divide_pair() {
  apply(Inst::kIdMovsxd, rcx, second_operand(ecx));
  host_.test(ecx, ecx);
  host_.jz(detour(Detour::decline));
  load_pair();
  host_.cmp(rax, 1);  // overflows for the one dividend that could trap the host
  host_.jo(detour(Detour::decline));
  host_.cqo();
  host_.idiv(rcx);
  host_.movsxd(rcx, eax);
  host_.cmp(rcx, rax);
  host_.jne(detour(Detour::decline));
  move(r1(), edx);
  move(general(fields().r1 + 1U), eax);
}

// A single register is shifted as the left half of a pair, unless the host's 32-bit shift will do.
void Emitter::shift(HostOpcode opcode, bool arithmetic) {
  const bool pair = info(node_->opcode()).r1 == RegisterUse::pair;
  const bool may_overflow = arithmetic && opcode == Inst::kIdShl;
  const bool constant = node_->operand.constant();
  const unsigned places = node_->operand.offset % 64;
  const Operand count = constant ? Operand(asmjit::Imm(places)) : Operand(cl);
  if (!pair && !may_overflow && constant && places < 32) {
    apply(opcode, r1(), count);
    if (arithmetic) apply(Inst::kIdCmp, r1(), asmjit::Imm(0));
    return;
  }
  if (!constant) add_terms(node_->operand, ecx);
  if (pair) {
    load_pair();
  } else {
    move(eax, r1());
    host_.shl(rax, 32);
  }
  if (may_overflow) {
    host_.mov(rdx, rax);
    apply(Inst::kIdShl, rdx, count);
    apply(Inst::kIdSar, rdx, count);
    host_.cmp(rdx, rax);
    host_.jne(detour(Detour::decline));
  }
  apply(opcode, rax, count);
  if (pair) {
    store_pair();
  } else {
    host_.sar(rax, 32);
    move(r1(), eax);
  }
  if (arithmetic) host_.test(rax, rax);
}

}  // namespace s360::sim::jit
