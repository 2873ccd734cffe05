// Writes the host code of one region. Native code does the usual case only: when an operand is misaligned,
// a store would change code, or a division would fail, it declines before it has changed anything, and the
// interpreter executes that instruction.
//
// Each emit_*.cpp has one group of instructions; emit_control.cpp also has the frame of the region.
#pragma once

#include <vector>

#include "s360sim/jit/host.h"
#include "s360sim/jit/region.h"

namespace s360::sim::jit {

class Emitter {
 public:
  Emitter(HostAssembler& host, const SharedCode& shared, const Machine& machine, const Region& region,
          bool keeps_budget)
      : host_(host), shared_(shared), machine_(machine), region_(region), keeps_budget_(keeps_budget) {}

  void emit_region();

 private:
  using Operand = asmjit::Operand;
  using Label = asmjit::Label;
  using HostOpcode = x86::Inst::Id;

  // A storage operand whose address is a constant, or is in a scratch register.
  struct Place {
    std::optional<x86::Gp> address;
    Address offset;

    x86::Mem bytes(unsigned size, unsigned at = 0) const { return in(offsetof(Machine, storage) + at, size); }
    x86::Mem marks(unsigned size, unsigned at = 0) const { return in(offsetof(Machine, marks) + at, size); }
    x86::Mem in(std::size_t array, unsigned size) const;
    Operand value() const { return address ? Operand(*address) : Operand(asmjit::Imm(offset)); }
  };

  // Rare paths are gathered after the region's main line.
  enum class Detour : std::uint8_t {
    decline,
    overflow,
    routine_failed,
    branch,
    out_of_budget,
    unusual_float,
    store_among_code
  };
  struct PendingDetour {
    Label label;
    const Node* node;
    Detour kind;
    RegisterSet absent;
    Label resume{};  // for one that comes back
    Place field{};   // that a store is to change
    unsigned length = 0;
    Label declined{};
  };

  // emit_control.cpp
  void emit_guards();
  void emit_node();
  void emit_native();
  void emit_detour(const PendingDetour& pending);
  void give_up(Detour kind);
  Label detour(Detour kind);
  void refund(unsigned instructions);
  void leave_for(Address address);
  void follow(Recipe recipe);
  void store_code(Flags flags);
  void store_code(Recipe recipe);
  void bring_back(RegisterSet needed);
  void call_routine();
  void before_call(RegisterSet needed);
  void call(std::uintptr_t function, RegisterSet changed);
  bool emit_branch();
  void prepare_target();
  void take_branch();
  void branch_if(x86::CondCode condition);
  void branch_on_condition();
  void branch_on_index(x86::CondCode condition);
  void link();

  // emit_fixed.cpp
  bool emit_fixed_point();
  Operand general(unsigned number) const;
  Operand r1() const { return general(fields().r1); }
  x86::Gp in_register(const Operand& operand, const x86::Gp& scratch);
  x86::Gp result_register(unsigned number) const;
  void apply(HostOpcode opcode, const Operand& target, const Operand& source);
  void move(const Operand& target, const Operand& source);
  Operand second_operand(const x86::Gp& scratch);
  void load_with_sign(Opcode opcode);
  void add_logical(HostOpcode opcode, x86::CondCode carry);
  void load_pair();
  void store_pair();
  void multiply_pair();
  void divide_pair();
  void shift(HostOpcode opcode, bool arithmetic);

  // emit_storage.cpp
  bool emit_storage();
  void add_terms(const AddressTerms& terms, const x86::Gp& target);
  Place locate(const AddressTerms& terms, const x86::Gp& scratch);
  Place locate_operand();
  Place locate_for_store(unsigned length);
  void decline_if_wrapping(const Place& place, unsigned length);
  void decline_if_within(const Place& first, const Place& second, int from, unsigned to);
  void decline_if_code(const Place& place, unsigned length);
  void test_marks(const Place& place, unsigned length, const Label& marked);
  void move_multiple(bool load);
  void test_under_mask();
  unsigned field_length() const { return fields().r2 + 1U; }
  std::pair<Place, Place> locate_fields();
  void move_characters();
  void fill_characters();
  void combine_characters(HostOpcode opcode);
  void compare_characters();

  // emit_tables.cpp
  void locate_text_and_table();
  void translate();
  void translate_and_test();

  // emit_decimal.cpp
  bool emit_decimal();
  void load_field(const Place& place, unsigned length, const std::array<x86::Gp, 2>& halves);
  void store_field(const Place& place, unsigned length);

  // emit_float.cpp
  void emit_floating_point();
  unsigned float_size() const;
  x86::Mem float_register(unsigned number, unsigned size) const;
  void load_float_operand(const x86::Gp& target);
  void test_float();
  void calculate_float();
  void call_float_function();

  // emit_long_float.cpp
  void add_long(const Label& unusual);
  void multiply_long(const Label& unusual);
  void divide_long(const Label& unusual);

  const Predecoded& fields() const { return node_->fields; }

  HostAssembler& host_;
  const SharedCode& shared_;
  const Machine& machine_;
  const Region& region_;
  bool keeps_budget_;
  const Node* node_ = nullptr;  // the one being emitted
  RegisterSet saved_ = 0;       // seated registers whose homes are up to date
  RegisterSet absent_ = 0;      // of those, the ones whose seats a call has spoilt
  std::vector<Label> labels_;   // by node
  std::vector<PendingDetour> detours_;
};

// A whole host register, or its low 1, 2 or 4 bytes.
inline x86::Gp sized(const x86::Gp& whole, unsigned size) {
  if (size >= 4) return size == 8 ? x86::Gp(whole.r64()) : x86::Gp(whole.r32());
  return size == 2 ? x86::Gp(whole.r16()) : x86::Gp(whole.r8());
}

}  // namespace s360::sim::jit
