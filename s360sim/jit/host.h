// The conventions of translated code.
//
// rbx points to the Machine. rax, rcx and rdx are scratch; the other eleven registers are the seats of
// RegisterMap. Between regions eax holds the address of the next instruction, and the condition code is in
// Machine::psw.
#pragma once

#include <asmjit/x86.h>

#include <cstddef>

#include "s360sim/jit/register_map.h"

namespace s360::sim::jit {

namespace x86 = asmjit::x86;

// Code that all regions share. Each expects the address to go on from in eax.
struct SharedCode {
  std::uintptr_t untranslated;
  std::uintptr_t needs_step;
  std::uintptr_t misprediction;
  std::uintptr_t out_of_budget;
  std::uintptr_t look_up;
  std::uintptr_t overflow;     // ecx holds the address of the instruction that overflowed
  std::uintptr_t with_status;  // edx holds a Status, and ecx the address of the instruction that gave it
};

// Hands control from region to region, and knows where the machine's state lies.
class HostAssembler : public x86::Assembler {
 public:
  RegisterMap registers;

  static x86::Mem member(std::size_t offset, std::uint32_t size) {
    return x86::ptr(x86::rbx, static_cast<std::int32_t>(offset), size);
  }
  static x86::Mem home(unsigned number) { return member(offsetof(Machine, general) + 4 * number, 4); }
  static x86::Mem condition_code() { return member(offsetof(Machine, psw.condition_code), 1); }
  static x86::Mem program_mask() { return member(offsetof(Machine, psw.program_mask), 1); }
  static x86::Mem budget() { return member(offsetof(Machine, budget), 8); }

  bool seated(unsigned number) const { return contains(registers.seated(), number); }
  x86::Gp seat(unsigned number) const {
    constexpr std::uint8_t host_numbers[RegisterMap::seats] = {5, 12, 13, 14, 15, 6, 7, 8, 9, 10, 11};
    return x86::gpd(host_numbers[registers.seat(number)]);
  }

  // Between seats and homes. Neither changes the flags.
  void save(RegisterSet set) {
    for (unsigned number = 0; number < 16; ++number) {
      if (contains(set & registers.seated(), number)) mov(home(number), seat(number));
    }
  }
  void restore(RegisterSet set) {
    for (unsigned number = 0; number < 16; ++number) {
      if (contains(set & registers.seated(), number)) mov(seat(number), home(number));
    }
  }

  // Each use is a jump of its own, which the host predicts separately. The address in eax is even.
  void jump_through_entries() {
    mov(x86::ecx, x86::dword_ptr(x86::rbx, x86::rax, 1, offsetof(Machine, entries)));
    add(x86::rcx, member(offsetof(Machine, host_code), 8));
    jmp(x86::rcx);
  }
};

}  // namespace s360::sim::jit
