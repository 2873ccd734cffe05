// Code brackets as programs for a stack of Items, and the passage between Items and DESCRIPTORs.
//
// A bracket's steps are recorded, and run when it closes. By then its &OURS DESCRIPTORs have been released,
// so a count of one shows a value's last use, and its register can be worked in.
#pragma once

#include <vector>

#include "cgs/internal/evaluator.h"
#include "cgs/internal/shortcuts.h"

namespace cil::cgs {

class Brackets {
 public:
  Brackets(Areas& areas, Assembler& assembler, Values& values, Descriptors& descriptors, Machine& machine,
           Evaluator& evaluator)
      : areas_(areas),
        assembler_(assembler),
        values_(values),
        descriptors_(descriptors),
        machine_(machine),
        evaluator_(evaluator) {}

  void open() { open_.push(low_word(mentioned_.size())); }
  void close();
  Descriptor close_expression();
  void add(Step step) { steps_.push(step); }
  void push(Descriptor descriptor);
  void push_constant(Kind kind, std::uint64_t bits);
  void push_register(Reg reg, Kind kind);
  void dispatch(std::span<const Label> arms, Label otherwise);
  // Runs what has been recorded, and whatever else has been put off.
  void catch_up();
  void catch_up_without_storing();
  void run_recorded() { run(); }
  Type top_type();
  bool is_open() const { return !open_.empty(); }

  // ---- descriptions.cpp ----
  void retain(const Description& description);
  // Counts as the DESCRIPTOR's one use.
  void consume(Descriptor descriptor);
  // Lets go of what the DESCRIPTOR refers to.
  void erase(Descriptor descriptor);
  Label label_of(Descriptor descriptor, const Description& description);

 private:
  void run();
  void run(const Step& step, const Step* next);
  void settle_before(const Step& step);
  void finish_bracket();
  void release_mentioned();
  Item pop() {
    if (stack_.empty()) [[unlikely]]
      misuse("an operator of this code bracket lacks an operand");
    return stack_.pop();
  }
  bool tests_truth(const Step& step);
  void run_binary(const Step& step, const Step& next);
  void run_assign();
  void show_loaded(const Item& source, RegMask placed);
  void run_define(LabelForm form);
  void run_instruction(const Step& step);
  Item value_item(const Step& step);

  // descriptions.cpp
  void push_last_use(Descriptor descriptor, Kind kind, ValueId id);
  void push_label(Descriptor descriptor, Kind kind, std::uint32_t known);
  void expand(Descriptor descriptor);
  void expand_root(const Term& term, Type type, Descriptor descriptor);
  Description describe(Item item);
  void describe_place(Item place, Description& description);

  Areas& areas_;
  Assembler& assembler_;
  Values& values_;
  Descriptors& descriptors_;
  Machine& machine_;
  Evaluator& evaluator_;
  Shortcuts shortcuts_{assembler_, values_, machine_};
  Stack<Step> steps_;
  std::vector<Label> arms_;
  Stack<Item> stack_;
  Stack<Descriptor> mentioned_;  // the &OURS DESCRIPTORs of the open brackets
  Stack<std::uint32_t> open_;    // where each bracket's begin
};

}  // namespace cil::cgs
