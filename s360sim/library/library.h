// The System/360 code that comes with the simulator. The sources are the .asm files of this folder, which the
// build embeds; each is assembled only when it is wanted.
#pragma once

#include <optional>
#include <string_view>

#include "s360sim/arch/object_module.h"

namespace s360::sim {

// The module of the run-time library that has this entry point.
std::optional<ObjectModule> library_module(std::string_view entry_point);

ObjectModule booted_supervisor();

}  // namespace s360::sim
