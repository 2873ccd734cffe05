#include "s360sim/jit/translator.h"

namespace s360::sim {

bool host_can_translate() {
  return false;
}
std::unique_ptr<Translator> make_translator(Machine&, bool) {
  return nullptr;
}

}  // namespace s360::sim
