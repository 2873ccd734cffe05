#include "runtime/host_context.h"

#include <algorithm>

namespace cil::runtime {

#ifdef CIL_SWITCHES_STACKS

namespace {

constexpr std::size_t saved_registers = 6;

[[gnu::naked, gnu::noinline]] void switch_stacks(void** /* from */, void* /* to */) {
  asm(R"(
    push %rbp;  push %rbx;  push %r12;  push %r13;  push %r14;  push %r15
    mov %rsp, (%rdi)
    mov %rsi, %rsp
    pop %r15;  pop %r14;  pop %r13;  pop %r12;  pop %rbx;  pop %rbp
    ret
  )");
}

}  // namespace

// The stack is made to look as switch_stacks leaves it, with a zero for the entry's own return address.
void HostContext::prepare(char* stack, std::size_t size, void (*entry)()) {
  void** const top = reinterpret_cast<void**>(stack + size) - (saved_registers + 2);
  std::fill_n(top, saved_registers + 2, nullptr);
  top[saved_registers] = reinterpret_cast<void*>(entry);
  stack_pointer_ = top;
}

void HostContext::switch_to(HostContext& other) {
  switch_stacks(&stack_pointer_, other.stack_pointer_);
}

#else

void HostContext::prepare(char* stack, std::size_t size, void (*entry)()) {
  getcontext(&context_);
  context_.uc_stack.ss_sp = stack;
  context_.uc_stack.ss_size = size;
  makecontext(&context_, entry, 0);
}

void HostContext::switch_to(HostContext& other) {
  swapcontext(&context_, &other.context_);
}

#endif

}  // namespace cil::runtime
