// A piece of work on a large host stack of its own, which it can leave and come back to. Passes are these.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

namespace cil::runtime {

class Coroutine {
 public:
  Coroutine(std::function<void()> body, std::size_t stack_size);
  ~Coroutine();  // abandons the work where it stands

  // Runs the body until it suspends or ends, and says whether it ended. Its exceptions come out here.
  bool resume();
  void restart();  // from outside: abandons the work, so that the next resume begins it anew
  void suspend();  // from inside the body

  std::uintptr_t stack_end() const;  // the lowest address of its stack

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace cil::runtime
