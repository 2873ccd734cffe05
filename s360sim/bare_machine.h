// The machine with no supervisor: the program in storage handles its own interruptions.
#pragma once

#include "s360sim/processor.h"

namespace s360::sim {

// Starts from the PSW at address 0 and takes SVC and program interruptions through their old and new PSWs
// in low storage. Ends at a wait PSW or the instruction limit. It also ends, with that interruption, when the
// program new PSW leads straight to a program interruption that would repeat for ever.
Stop run_bare_machine(Processor& processor);

}  // namespace s360::sim
