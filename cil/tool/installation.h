// Where the files that go with ciltool lie: under its installation, or in the build that it belongs to.
#pragma once

#include <filesystem>

namespace cil::tool {

std::filesystem::path examples_folder();
std::filesystem::path libraries_folder();

}  // namespace cil::tool
