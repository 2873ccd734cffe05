// Finds and assembles the embedded sources.
#include "s360sim/library/library.h"

#include <algorithm>

#include "s360sim/library/assembler.h"

namespace s360::sim {
namespace {

struct Source {
  std::string_view name;
  std::string_view text;
};

constexpr Source sources[] = {
#include "library_sources.inc"
};

std::string_view source_named(std::string_view name) {
  return std::ranges::find(sources, name, &Source::name)->text;
}

// A routine begins with a line that has its name and, in column 10, one of the two entry macros.
bool has_routine(std::string_view text, std::string_view name) {
  std::string start = '\n' + std::string(name);
  start.resize(10, ' ');
  const std::size_t at = text.find(start);
  if (at == std::string_view::npos) return false;
  text.remove_prefix(at + start.size());
  return text.starts_with("ENTER\n") || text.starts_with("FENTER\n");
}

}  // namespace

std::optional<ObjectModule> library_module(std::string_view entry_point) {
  for (const Source& source : sources) {
    if (source.name != "macros" && has_routine(source.text, entry_point))
      return assemble(source.text, source_named("macros"));
  }
  return std::nullopt;
}

ObjectModule booted_supervisor() {
  return assemble(source_named("supervisor"));
}

}  // namespace s360::sim
