// `ciltool new`: a small working compiler to start from.
#pragma once

#include <string>

namespace cil::tool {

// Makes the folder, and gives the words that say what to do next. Throws runtime::InputError.
std::string make_project(const std::string& folder);

}  // namespace cil::tool
