// Instruction selection: the operators and statements of code brackets (14.5, 14.6), over lazy operands.
//
// An Item says where an operand can be had, and code is generated only when an operator needs it. A function
// that takes an Item by value uses it up; copy() makes another use.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "cgs/internal/constants.h"
#include "cgs/internal/machine.h"
#include "cgs/internal/support.h"

namespace cil::cgs {

enum class Mode : std::uint8_t {
  constant,      // `bits`, as in a Datum
  value,         // the value `base`, plus `offset`
  place,         // the variable at (area or the address in `base`) + index + offset
  address,       // the address of such a place
  reg,           // the register `bits`, as the compiler names it
  any_register,  // of the class `bits`
  label,         // the label `bits`, whose address is not known yet; of kind pointer, that address
};

struct Item {
  Mode mode = Mode::constant;
  Kind kind = Kind::fwi;
  Area area{};
  // A POINTER whose word's first byte may belong to another variable; or a label from which nothing returns.
  bool flag = false;
  std::uint32_t length = 0;  // of bytes or a string; for a label, its DESCRIPTOR
  std::uint32_t offset = 0;
  ValueId base{};  // with an area, the temporary that lies there
  ValueId index{};
  ValueId extent{};  // a length known only at run time, less one
  std::uint64_t bits = 0;

  static Item of(Datum datum) { return {.kind = datum.kind, .bits = datum.bits}; }
  static Item integer(std::int64_t value) {
    return of({Kind::fwi, low_word(static_cast<std::uint64_t>(value))});
  }
  static Item truth(bool value) { return of({Kind::byte, value ? 0xFFU : 0U}); }
  static Item of(ValueId id, Kind kind) { return {.mode = Mode::value, .kind = kind, .base = id}; }
  static Item at(Location at, Type type) {
    return {
        .mode = Mode::place, .kind = type.kind, .area = at.area, .length = type.length, .offset = at.offset};
  }

  bool is_constant() const { return mode == Mode::constant; }
  // Whether its area and offset alone say where it is.
  bool is_direct() const { return area != Area{} && index == ValueId::none; }
  Location location() const { return {area, offset & address_mask}; }
  Datum datum() const { return {kind, bits}; }
  Type type() const { return {kind, length}; }
};

class Evaluator {
 public:
  Evaluator(Areas& areas, Constants& constants, Assembler& assembler, Values& values, Machine& machine,
            Support& support)
      : areas_(areas),
        constants_(constants),
        assembler_(assembler),
        values_(values),
        machine_(machine),
        support_(support) {}

  // ---- operands.cpp ----
  Item copy(const Item& item) {
    machine_.retain(item.base);
    machine_.retain(item.index);
    machine_.retain(item.extent);
    return item;
  }
  void discard(const Item& item) {
    machine_.release(item.base);
    machine_.release(item.index);
    machine_.release(item.extent);
  }
  Item constant(Datum datum);
  Item named_register(Reg reg);
  // Makes the operand independent of later stores.
  Item load(Item item);
  // Makes it a value that is its kind exactly, with nothing left to add.
  Item exact_value(Item item);
  Item to_place(Item item);
  Item subscript(Item variable, Item offset);
  Item indirect(Item pointer, Type type);
  Item address(Item variable);
  // The same variable, with its address in a register.
  Item fix_address(Item variable);
  Item view(Item item, Type type, std::uint32_t offset);
  void assign(Item destination, Item source);

  // ---- conversions.cpp ----
  Item convert(Item item, Type to);

  // ---- arithmetic.cpp ----
  Item unary(Unary op, Item item);
  Item binary(Binary op, Item a, Item b);
  bool traps_overflow = false;

  // ---- fields.cpp ----
  Item with_length(Item item, Kind kind, Item length_minus_1);
  Item length_of(Item item);
  Item unshared(Item item);
  void clear(Item variable);

  // ---- in_storage.cpp. These two use up their operands only if they succeed. ----
  static bool is_same_variable(const Item& a, const Item& b);
  // variable = variable op operand
  bool update(Binary op, const Item& variable, Item operand);
  // The truth of variable BITAND mask.
  std::optional<Item> test_bits(const Item& variable, const Item& mask);

  // ---- control.cpp ----
  bool is_condition(const Item& item) {
    return item.mode == Mode::value && machine_.is_condition(item.base) && values_[item.base].uses == 1;
  }
  void jump(Label label);
  void jump_if(Item condition, bool truth, Label label, bool returns = true);
  // The result is a marker, for end_logical.
  Item begin_logical(Logical op, Item left);
  Item end_logical(Logical op, Item marker, Item right);
  void go(Item target);
  void go_if(Item condition, bool truth, Item target);
  void dispatch(Item index, std::span<const Label> arms, Label otherwise);
  void begin_for(Item variable, Item step, Item limit);
  void end_for();

  // ---- procedures.cpp ----
  void start_program();
  void call(Item target);
  Area prolog(Area frame);
  void leave();
  void stop(Item return_code);
  void jump_out(Item target, Item frame);
  Item frame_address();
  Item stack_top();
  Item extend_frame(Item size);

  // ---- instructions.cpp ----
  void instruction(const s360::InstructionInfo& info, std::span<Item> operands);

 private:
  // One operation in its three formats.
  struct Opcodes {
    Opcode rr, rx;
    Opcode halfword{};
  };
  struct Loop {
    Item variable, step, limit;
    Label body, exit;
  };

  // operands.cpp
  Item stored_form(const Item& item);
  Reg find(const Item& item);
  bool is_disposable(const Item& item, Reg reg);
  void note_read(const Item& item, Reg reg);
  // These two make the item a value, and lock its register. Only that of own() may be changed.
  Reg use(Item& item);
  Reg own(Item& item, Kind result);
  Reg load_new(Item& item, Kind kind);
  Item result(Kind kind, Reg reg) { return Item::of(machine_.new_value(kind, reg), kind); }
  void load_into(Reg reg, const Item& item);
  void load_address(Reg reg, const Item& item);
  void add_constant(Reg reg, std::uint32_t addend);
  Memory memory(const Item& place, std::uint32_t offset = 0);
  void operate(Opcodes opcodes, Reg reg, Item operand);
  Item as_index(Item item);
  Item as_pointer(Item item);

  // assignment.cpp
  void assign_register(Reg reg, Item source);
  void load_register(Reg reg, Item source);
  bool retarget(const Item& source, Reg reg);
  void store_scalar(Item destination, Item source);
  void note_store(const Item& place);

  // conversions.cpp
  Item convert_word(Item item, Kind to);
  Item clean(Item pointer);
  Item to_word(Item item);
  Item to_float(Item item, Kind to);
  Item to_decimal(Item item);
  Item float_to_integer(Item item);
  void pass_operand(std::uint32_t slot, Item item);
  Item call_support(Routine routine, Kind result);

  // arithmetic.cpp
  Kind common_kind(Binary op, Kind a, Kind b);
  Item integer_operation(Binary op, Item a, Item b);
  Item add(bool subtracts, Item a, Item b);
  Item multiply(Item a, Item b);
  Item multiply_by_constant(Item a, std::uint32_t factor);
  Item divide(Binary op, Item a, Item b);
  Reg load_pair(Item item, unsigned half);
  Item pointer_operation(Binary op, Item a, Item b);
  Item float_operation(Binary op, Item a, Item b);
  Item decimal_operation(Binary op, Item a, Item b);
  Item power(Item a, Item b);
  Item bit_operation(Binary op, Item a, Item b);
  void prefer_left(Item& a, Item& b);

  // control.cpp
  Item relation(Binary op, Item a, Item b);
  Mask compare_scalars(Mask mask, Item a, Item b, bool is_unsigned);
  Item pending(Condition condition) { return Item::of(machine_.new_condition(condition), Kind::byte); }
  Condition to_condition(Item item);
  void branch(Condition condition, Label label, bool returns);
  Label label_of(const Item& target);
  void test_limit(const Loop& loop, bool within, Label label);

  // fields.cpp
  Item temporary_field(Type type);
  Item as_field(Item item);
  Memory field(const Item& item, std::uint32_t offset = 0);
  void move(Opcode op, const Item& to, std::uint32_t to_offset, const Item& from, std::uint32_t from_offset,
            std::uint32_t length);
  void move_variable_length(const Item& to, const Item& from, ValueId extent);
  void fill(const Item& to, std::uint32_t offset, std::uint32_t length, Kind kind);
  Item last_bytes(const Item& longest, ValueId extent);
  bool may_overlap(const Item& to, const Item& from);
  void store_field(Item destination, Item source);
  Item copy_to_temporary(Item item, Type type);
  Item catenate(Item a, Item b);
  void compare_fields(Item a, Item b);
  void decimal_instruction(Opcode op, const Item& a, const Item& b);
  std::uint32_t longest_length(const Item& item);

  // instructions.cpp
  Reg register_operand(Item& item, s360::RegisterUse use_of_field, bool is_read_only);
  Memory storage_operand(Item& item, const s360::InstructionInfo& info);

  Areas& areas_;
  Constants& constants_;
  Assembler& assembler_;
  Values& values_;
  Machine& machine_;
  Support& support_;
  std::vector<Loop> loops_;
  std::uint32_t identities_ = 0;
};

}  // namespace cil::cgs
