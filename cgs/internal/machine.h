// What the run-time machine holds at the end of the code so far (14.4): which values are in which registers,
// and how storage is reached. It allocates and frees registers, and generates the code that this takes.
#pragma once

#include <array>
#include <memory>
#include <unordered_map>
#include <vector>

#include "cgs/internal/descriptors.h"

namespace cil::cgs {

struct RegisterDescription {
  ValueId value = ValueId::none;
  std::uint32_t key = 0;  // the variable's location, or the address, that it holds; else a mark of identity
  Kind kind = Kind::undefined;
  Descriptor shown = Descriptor::none;  // whose component REG names this register
};

// A register may hold a live value and equal a variable at once. The statuses of 14.4.3 follow from the
// masks.
struct RegisterFile {
  std::array<RegisterDescription, register_count> registers{};
  RegMask fast = 0, save = 0;
  RegMask placed = 0;    // &NEW by the compiler's own assignment
  RegMask live = 0;      // holds `value`
  RegMask variable = 0;  // equals the variable at `key`
  RegMask aliased = 0;   // and that lies in a DYNAMIC area that may overlay any other
  RegMask address = 0;   // holds the address `key`
  RegMask used = 0;      // holds something that is no longer needed
  RegMask loaded = 0;    // by the compiler, which may yet name the register: taken last, and never worked in
  RegMask attached = 0;  // the compiler gave it a DESCRIPTOR, whose KIND and variable go with the register
  RegMask dirty = 0;     // newer than its variable
  RegMask shown = 0;

  RegisterDescription& operator[](Reg reg) { return registers[reg]; }
  const RegisterDescription& operator[](Reg reg) const { return registers[reg]; }
  RegMask busy() const { return fast | save | placed | live; }
};

// A truth value that is still in the condition code, and in the branches that AND and OR have generated.
struct Condition {
  Mask mask = Mask::never;
  Label if_true = Label::none, if_false = Label::none;

  bool is_compound() const { return if_true != Label::none || if_false != Label::none; }
  Condition operator!() const { return {!mask, if_false, if_true}; }
};

struct Procedure {
  Area frame{};  // the DYNAMIC area that register 13 reaches
  bool is_main = false, is_entered = false, has_prolog = false;
  bool saves_by_hand = false;  // it may have an entry sequence of the compiler's own
  std::uint32_t last_return = 0;
};

// A POINTER variable that holds the address of `origin`, which lies in a DYNAMIC area (14.2.6).
struct DynamicBase {
  Location origin, holder;
  ValueId temporary;  // the holder, if it had to be computed
  Descriptor handle;
  std::uint32_t origin_generation, holder_generation;
  bool overrides_register;
};

// The state that goes with a CODEAREA.
struct Context {
  RegisterFile file;
  Procedure procedure;
  Temporaries temporaries;
  RoutineId routine{};
  std::array<std::vector<DynamicBase>, Areas::count> bases;
};

enum class LabelForm : std::uint8_t {
  join,  // an internal label, reached from earlier code only
  loop,  // an internal label that later code may branch to
  plain,
  keeping_registers
};

class Machine {
 public:
  Machine(Areas& areas, Assembler& assembler, Values& values, Descriptors& descriptors);

  void use_area(Area area);
  Context& context() { return *context_; }
  RegisterFile& file() { return context_->file; }
  void choose_base_registers(Reg procedure_base, Reg page_base);
  // The registers that CGS keeps for itself.
  RegMask reserved() const { return bit(data_base) | bit(frame_base) | bit(assembler_.procedure_base); }

  // ---- Values ----
  ValueId new_value(Kind kind, Reg reg) {
    const ValueId id = values_.create();
    Value& value = values_[id];
    value = {.uses = 1, .reg = reg, .kind = kind, .code_area = assembler_.area(), .reuses = value.reuses};
    if (reg != no_register) {
      file()[reg].value = id;
      file().live |= bit(reg);
    }
    return id;
  }
  Area temporary_area();
  ValueId new_temporary(Kind kind, std::uint32_t size);
  void retain(ValueId id) {
    if (id != ValueId::none) ++values_[id].uses;
  }
  void release(ValueId id) {
    if (id != ValueId::none && --values_[id].uses == 0) destroy(id);
  }
  // Moves a value from its register to a temporary.
  void spill(ValueId id);
  // Makes a register hold no live value, which goes to another register if one is free.
  void move_away(Reg reg);
  // Forgets a live value, as the compiler asked or allowed.
  void lose(Reg reg);

  // ---- Allocation. A locked register is safe until the end of the present operation. ----
  Reg allocate(RegisterClass register_class) {
    const RegisterFile& f = file();
    const RegMask pool = register_class == RegisterClass::general ? general_pool_ : float_pool;
    const RegMask spare = pool & ~(f.busy() | f.loaded | locked | named);
    if (spare == 0) [[unlikely]]
      return allocate_dearly(register_class, 0);
    const RegMask idle = spare & ~(f.variable | f.address);
    Reg reg = lowest((idle & ~f.used) != 0 ? idle & ~f.used : idle);
    if (idle == 0) {  // the copies take turns to go
      const RegMask later = spare & ~(2 * bit(last_taken_) - 1);
      reg = last_taken_ = lowest(later != 0 ? later : spare);
      forget(bit(reg));
    }
    locked |= bit(reg);
    return reg;
  }
  Reg allocate_pair();
  // For an address: never register 0, and by preference one that values do not use.
  Reg scratch();
  // Whether an operation may take the register, which holds no live value, for its own.
  bool is_spare(Reg reg) {
    const RegisterFile& f = file();
    return ((general_pool_ | float_pool) & ~(f.busy() | f.loaded | locked | named) & bit(reg)) != 0;
  }
  RegMask locked = 0;
  RegMask named = 0;  // by &REG in the open brackets

  // ---- Descriptions ----
  Reg find_variable(Location at, Kind kind) {
    const RegisterFile& f = file();
    const std::uint32_t key = at.word();
    for (RegMask rest = f.variable; rest != 0; rest &= rest - 1) {
      const Reg reg = lowest(rest);
      if (f[reg].key == key && f[reg].kind == kind) return reg;
    }
    return no_register;
  }
  // The &FAST or &SAVE register that the compiler has given to a variable.
  Reg find_resident(Location at, Kind kind);
  void note_copy(Reg reg, Location at, Kind kind);
  // Forgets what the registers equal. Statuses and live values stay.
  void forget(RegMask registers) {
    RegisterFile& f = file();
    if ((f.shown & registers) != 0) [[unlikely]]
      hide(registers);
    f.variable &= ~registers;
    f.address &= ~registers;
    f.used &= ~registers;
    f.loaded &= ~registers;
    f.attached &= ~registers;
  }
  void make_empty(RegMask registers);
  void show(Reg reg, Descriptor descriptor);
  // Forgets which variables the registers equal, except for those that are &FAST.
  void drop_copies(RegMask registers);
  RegMask copies_of(Location at);
  void note_store(Location at, std::uint32_t size);
  void note_store_anywhere() { drop_copies(file().variable); }
  // Whether no other name can reach the area's bytes, short of a pointer.
  bool is_distinct(Area area) {
    return !areas_.is_dynamic(area) ||
           (area == context_->procedure.frame && context_->bases[number(area)].empty());
  }
  // Empties a register, storing what would be lost (14.4.5).
  void dump(Reg reg);
  Status status(Reg reg);
  void note_page_base_use() {
    assembler_.page_base_is_taken = (file().busy() & bit(assembler_.page_base)) != 0;
  }

  // ---- Addressing. The registers of the result are locked. ----
  Memory reach(Location at) {
    if (at.area == Area::main_data && at.offset < page_size) [[likely]]
      return in_header(at.offset);
    const RegisterFile& f = file();
    const std::uint32_t origin = f[frame_base].key;
    if (const std::uint32_t distance = (at.offset - origin) & address_mask;
        distance < page_size && origin >> 24 == number(at.area) && (f.address & bit(frame_base)) != 0 &&
        context_->bases[number(at.area)].empty()) {
      return in_frame(distance);
    }
    return reach_far(at);
  }
  Memory displace(Reg base, std::uint32_t offset);
  Memory add_index(Memory memory, Reg index);
  Memory without_index(Memory memory, RegMask reusable = 0);
  Reg address_register(ValueId id);
  // Loads a word of any kind. `reg` may be one of the address's registers.
  void load_word(Reg reg, Kind kind, Memory memory);
  void load_constant(Reg reg, Datum datum);
  void store(Reg reg, Kind kind, Memory memory, bool keep_first_byte);
  Reg register_addressing(Area area);
  Reg register_holding(Location address);
  void add_base(Location origin, Location holder, ValueId temporary, Descriptor handle);
  bool remove_base(Area area, Descriptor handle);
  void remove_bases(Area area);

  // ---- Control ----
  // Work that has been put off: a condition to be made a value, or variables to be stored.
  bool is_unsettled() { return has_condition_ || file().dirty != 0; }
  void settle() {
    write_back();
    settle_condition();
  }
  void settle_condition();
  void write_back();
  ValueId new_condition(Condition condition);
  bool is_condition(ValueId id) const { return has_condition_ && id == condition_value_; }
  Condition take_condition();
  // Puts the live values in their temporaries, since control is about to divide.
  void before_branch() {
    if (file().live != 0) spill_all(file().live);
  }
  void place_label(Label label, LabelForm form);
  void after_join();
  void close_loop(Location head);
  void before_call();
  void after_call();
  // Frees registers 14 and 15, and locks them.
  void take_linkage_registers();
  Location begin_procedure();
  // Notes that a &FAST register reaches a DYNAMIC area. With register 13, that is the procedure's frame.
  void set_register_base(Reg reg, Location origin);

 private:
  static constexpr RegMask float_pool = 0xE0000;
  static constexpr RegMask linkage = bit(link_register) | bit(entry_register);
  static constexpr RegMask not_restored = 0xF0000 | linkage | bit(0) | bit(1);
  struct Suspended {
    Area area;
    Procedure procedure;
    RegisterFile file;
  };

  void destroy(ValueId id);
  void spill_all(RegMask registers);
  bool has_expired(Reg reg);
  Slot take_slot(std::uint32_t size);
  RegMask allocatable(RegisterClass register_class);
  std::uint64_t cost_of_taking(Reg reg);
  Reg cheapest(RegMask candidates);
  Reg allocate_dearly(RegisterClass register_class, RegMask excluded);
  void hide(RegMask registers);
  Memory reach_far(Location at);
  Memory reach_dynamic(Location at);
  Reg load_address(Location page);
  const DynamicBase* newest_base(Area area);
  void resume(Label label);

  Areas& areas_;
  Assembler& assembler_;
  Values& values_;
  Descriptors& descriptors_;
  std::array<std::unique_ptr<Context>, Areas::count> contexts_;
  Context* context_ = nullptr;
  std::unordered_map<RoutineId, Suspended> suspended_;  // routines that branched round a procedure
  RegMask general_pool_ = 0;
  Reg last_taken_ = 0, last_scratch_ = 0;
  bool is_spilling_ = false, has_condition_ = false;
  unsigned chain_length_ = 0;
  Condition condition_;
  ValueId condition_value_ = ValueId::none;
};

// Unlocks, at the end of a scope, the registers that were locked in it.
class LockScope {
 public:
  explicit LockScope(Machine& machine) : machine_(machine), locked_(machine.locked) {}
  LockScope(const LockScope&) = delete;
  LockScope& operator=(const LockScope&) = delete;
  ~LockScope() { machine_.locked = locked_; }
  RegMask outer() const { return locked_; }

 private:
  Machine& machine_;
  RegMask locked_;
};

// Calls `action` with each register of a mask.
template <class Action>
void for_each_register(RegMask mask, Action action) {
  for (; mask != 0; mask &= mask - 1) action(lowest(mask));
}

}  // namespace cil::cgs
