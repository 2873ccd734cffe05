#include "cil/tool/installation.h"

namespace cil::tool {
namespace {

namespace fs = std::filesystem;

fs::path own_folder() {
  std::error_code ignored;
  return fs::read_symlink("/proc/self/exe", ignored).parent_path();
}

// The build leaves the libraries and a link to the examples beside the program.
fs::path folder(const char* in_build, const char* installed) {
  std::error_code ignored;
  const fs::path built = own_folder() / in_build;
  return fs::weakly_canonical(fs::exists(built, ignored) ? built : own_folder() / installed, ignored);
}

}  // namespace

fs::path examples_folder() {
  return folder("cil-examples", CIL_INSTALLED_EXAMPLES);
}

fs::path libraries_folder() {
  return folder("cil-libraries", CIL_INSTALLED_LIBRARIES);
}

}  // namespace cil::tool
