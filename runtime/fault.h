// The two ways in which a running CIL program is cut short.
#pragma once

#include <stdexcept>

namespace cil::runtime {

// The CIL program did something that it must not. Whoever runs it adds the CIL line to the message.
class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The input is at fault: the source program, or a file. The message is complete but for its position.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace cil::runtime
