#include "runtime/coroutine.h"

#include <ucontext.h>

#include <exception>

#include "runtime/zero_pages.h"

namespace cil::runtime {

struct Coroutine::State {
  State(std::function<void()> work, std::size_t stack_size) : body(std::move(work)), stack(stack_size) {}

  // makecontext can pass only ints, so the state that is starting is found here.
  static inline thread_local State* resumed = nullptr;

  static void start() {
    State& state = *resumed;
    try {
      state.body();
    } catch (...) {
      state.exception = std::current_exception();
    }
    state.has_ended = true;
  }

  std::function<void()> body;
  ZeroPages<char> stack;
  ucontext_t inside{}, outside{};
  std::exception_ptr exception;
  bool has_ended = false;
};

Coroutine::Coroutine(std::function<void()> body, std::size_t stack_size)
    : state_(std::make_unique<State>(std::move(body), stack_size)) {
  getcontext(&state_->inside);
  state_->inside.uc_stack.ss_sp = state_->stack.data();
  state_->inside.uc_stack.ss_size = stack_size;
  state_->inside.uc_link = &state_->outside;
  makecontext(&state_->inside, State::start, 0);
}

Coroutine::~Coroutine() = default;

bool Coroutine::resume() {
  State::resumed = state_.get();
  if (!state_->has_ended) swapcontext(&state_->outside, &state_->inside);
  if (state_->exception) std::rethrow_exception(state_->exception);
  return state_->has_ended;
}

void Coroutine::suspend() {
  swapcontext(&state_->inside, &state_->outside);
}

std::uintptr_t Coroutine::stack_end() const {
  return reinterpret_cast<std::uintptr_t>(state_->stack.data());
}

}  // namespace cil::runtime
