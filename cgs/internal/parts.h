// The Generator's parts, put together.
#pragma once

#include <vector>

#include "cgs/generator.h"
#include "cgs/internal/brackets.h"

namespace cil::cgs {

struct SavedSet {
  RegisterFile file;
  std::vector<Descriptors::Mention> mentions;
};

struct Generator::Parts {
  explicit Parts(runtime::Storage& storage) : descriptors(storage, values, constants) {}

  // Every operation begins with one of these two. The first one ever generates the entry code.
  void start() {
    if (!is_started) [[unlikely]]
      start_program();
  }
  void catch_up() {
    start();
    brackets.catch_up();
  }
  void start_program();
  void open_carefully();

  // Evaluates the steps that `record` adds, as an expression in a bracket of its own.
  template <class Record>
  Descriptor evaluate(Descriptor model, Record record) {
    const std::uint32_t theirs = descriptors.read(model).theirs;
    start();
    brackets.open();
    brackets.push(model);
    record();
    const Descriptor result = brackets.close_expression();
    descriptors.set_theirs(result, theirs);
    return result;
  }
  // A new &OURS DESCRIPTOR, made from those that it uses up.
  Descriptor derive(Description description, Descriptor base, Descriptor operand = Descriptor::none);
  void replace(Descriptor descriptor, const Description& description);
  Description unallocated(Descriptor descriptor, const char* operation);
  void store_constant(Location at, Type type, const Constant& value);
  void note_address_taken(Location address);
  void describe_register(Reg reg, Status status, Descriptor contents);
  void change_status(Reg reg, Status status);
  Descriptor empty(Reg reg);
  SavedSet& saved(RegisterSet set);
  SavedSet snapshot();
  void restore(RegisterFile file);

  Areas areas;
  Constants constants{areas};
  Assembler assembler{areas};
  Values values;
  Descriptors descriptors;
  Machine machine{areas, assembler, values, descriptors};
  Symbols symbols{areas, assembler};
  Support support{areas, assembler, symbols};
  Evaluator evaluator{areas, constants, assembler, values, machine, support};
  Brackets brackets{areas, assembler, values, descriptors, machine, evaluator};

  std::vector<SavedSet> saved_sets;
  std::vector<std::uint32_t> unused_sets;
  std::uint32_t entry_code_size = 0;
  bool is_started = false, is_finished = false;
};

}  // namespace cil::cgs
