// Where work on a host stack has left off.
#pragma once

#include <ucontext.h>

#include <cstddef>

// swapcontext costs a system call, and passes may change at every symbol. Only it can move a shadow stack.
#if defined(__x86_64__) && !defined(__CET__)
#define CIL_SWITCHES_STACKS
#endif

namespace cil::runtime {

class HostContext {
 public:
  // The next switch to this context calls `entry`, which must not return. The stack is page-aligned.
  void prepare(char* stack, std::size_t size, void (*entry)());
  // Notes the present place here, and goes on at the other.
  void switch_to(HostContext& other);

 private:
#ifdef CIL_SWITCHES_STACKS
  void* stack_pointer_ = nullptr;
#else
  ucontext_t context_{};
#endif
};

}  // namespace cil::runtime
