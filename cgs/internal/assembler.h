// Puts instructions into CODEAREAs, and makes labels and literals addressable however long the code is.
//
// A routine (the main program or a procedure) is cut into pages of 4096 bytes. The procedure base register
// reaches the first, and the page base register the one being executed. Every branch is one instruction. When
// a page is full it is closed: its branches are patched, those to labels out of reach are led through stubs
// at its end, and the literals that DATAAREA 2 had no room for follow the stubs (14.4.2).
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "cgs/internal/areas.h"
#include "cgs/internal/word_map.h"
#include "s360sim/arch/instructions.h"

namespace cil::cgs {

using s360::Opcode;

enum class LiteralId : std::uint32_t { none = 0 };
enum class RoutineId : std::uint32_t { none = 0 };

// A storage operand: either displacement, index and base, or a literal in the page of the instruction.
struct Memory {
  Reg base = 0;
  std::uint32_t displacement = 0;
  Reg index = 0;
  LiteralId literal = LiteralId::none;
};
constexpr Memory in_header(std::uint32_t offset) {
  return {data_base, offset};
}
constexpr Memory in_frame(std::uint32_t offset) {
  return {frame_base, offset};
}

class Assembler {
 public:
  explicit Assembler(Areas& areas);

  void use_area(Area area);
  Area area() const { return stream_->area; }
  std::uint32_t offset() const { return image_->size; }
  Location here() const { return {area(), offset()}; }
  // The next location, with the promise that a short run of data or &INSTRs will start there unbroken.
  Location anchor();
  bool is_reachable() const { return stream_->reachable; }
  void end_flow() { stream_->reachable = false; }

  // ---- Instructions ----
  void rr(Opcode op, Reg r1, Reg r2) { rr_fields(op, field_of(r1) << 4 | field_of(r2)); }
  void rr_fields(Opcode op, unsigned fields) {
    std::uint8_t* bytes = append(2);
    bytes[0] = low_byte(number(op));
    bytes[1] = low_byte(fields);
  }
  void rx(Opcode op, Reg r1, Memory memory) { si(op, memory, field_of(r1) << 4 | memory.index); }
  void rs(Opcode op, Reg r1, Reg r3, Memory memory) { si(op, memory, r1 << 4 | r3); }
  void shift(Opcode op, Reg r1, unsigned places) { rx(op, r1, {0, places}); }
  void si(Opcode op, Memory memory, unsigned immediate) {
    if (memory.literal != LiteralId::none) [[unlikely]]
      memory = place_literal(memory, 2);
    std::uint8_t* bytes = append(4);
    bytes[0] = low_byte(number(op));
    bytes[1] = low_byte(immediate);
    bytes[2] = low_byte(memory.base << 4 | memory.displacement >> 8);
    bytes[3] = low_byte(memory.displacement);
  }
  void ss(Opcode op, Memory first, std::uint32_t length, Memory second) {
    ss_fields(op, length - 1, first, second);
  }
  void decimal(Opcode op, Memory first, std::uint32_t first_length, Memory second,
               std::uint32_t second_length) {
    ss_fields(op, (first_length - 1) << 4 | (second_length - 1), first, second);
  }
  void ss_fields(Opcode op, unsigned lengths, Memory first, Memory second);
  // Executes an SS instruction whose length less one is in a register.
  void execute(Opcode op, Memory first, Reg length, Memory second);
  // Jumps over the next `length` bytes of instructions, which must not be branches to labels.
  void skip(Mask mask, std::uint32_t length);
  // Keeps the next `length` bytes of instructions, with that many branches to labels, in one page.
  void keep_together(std::uint32_t length, std::uint32_t branches = 0);
  Memory ahead(std::uint32_t distance) const { return {base(), offset() + distance - stream_->page_start}; }

  // ---- Literals, pooled ----
  Memory literal(std::uint64_t bits, std::uint32_t size = 4) { return reach(intern(bits, size, false)); }
  Memory address_literal(Location target) { return reach(intern(target.word(), 4, true)); }
  // Loads register 12 without its help. The next location must be on a fullword boundary.
  void load_data_base();
  // A place for it in DATAAREA 2, near or far.
  Location pooled(std::uint64_t bits, std::uint32_t size, bool is_address);

  struct Pooled {
    std::uint64_t bits;
    std::uint32_t size;
    Location at;
  };
  std::vector<Pooled> newly_pooled;  // the numbers among them, until the caller has taken note

  // ---- Labels ----
  Label new_label();
  Label label_at(Location at);
  void check_label(Label label) const;
  void note_use(Label label);
  bool is_used(Label label) const { return record(label).used; }
  bool is_defined(Label label) const { return record(label).location.area != Area{}; }
  RoutineId first_brancher(Label label) const { return record(label).first_brancher; }
  Location define(Label label);
  void define_at(Label label, Location at);
  void define_external(Label label, std::uint32_t name) {
    record(label).external = (name + 1) & address_mask;
  }
  // Makes the branches to `label` go to `target`.
  void redirect(Label label, Label target);
  void branch(Mask mask, Label label);
  // BAL, BCT, BXH and the like. `fields` is the instruction's second byte.
  void branch(Opcode op, unsigned fields, Label label);
  // Goes to the address in a register, which lies in the current routine.
  void branch_to_address(Reg target, bool set_page_base);
  // After a return from code that may have changed the page base register.
  void reload_page_base();

  // ---- Routines ----
  // Starts a routine at the next doubleword. It is entered with its address in register 15.
  Location begin_routine();
  RoutineId routine() const { return stream_->routine; }
  Location routine_entry() const { return {area(), entries_[number(routine())]}; }
  bool is_past_first_page() const { return stream_->base == page_base; }
  bool is_entry_base() const { return stream_->base == entry_register; }
  // Moves the routine's address from register 15 to the procedure base, unless its own code has done so.
  void require_base() {
    if (is_entry_base()) [[unlikely]]
      establish_base();
  }
  void assume_base() { stream_->base = stream_->base == entry_register ? procedure_base : stream_->base; }
  // After the procedure base has been given another register.
  void change_base() { stream_->base = procedure_base; }
  bool has_other_code() const;
  Reg procedure_base = 9, page_base = 8;
  bool page_base_is_taken = false;  // by the compiler, which then cannot have a second page

  // ---- Data among the code ----
  Location reserve_data(std::uint32_t size, std::uint32_t alignment);

  // ---- Looking back ----
  std::uint32_t last_instruction() const { return last_instruction_; }
  // Whether the code from `start` on is straight, and nobody knows any of its addresses.
  bool may_rewrite_from(std::uint32_t start) const { return start >= stream_->barrier && start < offset(); }
  // Whether the last instruction is an AND, OR or exclusive OR into the register.
  bool has_just_combined_bits(Reg reg);
  void bar_rewriting() { stream_->barrier = offset(); }
  std::uint8_t* code_at(std::uint32_t at) { return image_->bytes.data() + at; }
  void remove_halfword(std::uint32_t at);

  // ---- Finishing ----
  struct Target {
    Location location;
    std::uint32_t external;  // the name's number plus one, or zero
  };
  // Closes every page and resolves every stub. Refuses a label that was used and never defined.
  void finish();
  Target resolve(Location at) const;

  struct Mark {
    std::uint32_t tag;
    Location location;
    std::uint32_t length;
    bool is_data;
  };
  std::vector<Mark> marks;
  void keep_listing(std::function<std::uint32_t()> tag) {
    tag_ = std::move(tag);
    is_listing_ = careful_ = true;
  }
  std::function<std::uint32_t()> site;

 private:
  struct LabelRecord {
    Location location;
    RoutineId routine{}, first_brancher{};
    Label redirected = Label::none;
    std::uint32_t site = 0;
    std::uint32_t page = 0;  // the serial number of the page that has a stub ready for it
    std::uint32_t external : 31 = 0;
    std::uint32_t used : 1 = false;
  };
  struct Literal {
    std::uint64_t bits;
    std::uint32_t size;
    bool is_address;
    std::uint32_t data_offset = 0;
    std::uint32_t page = 0, slot = 0;  // its latest place in a page's pool
  };
  struct Reference {
    std::uint32_t field;   // the offset of a base and displacement
    std::uint32_t target;  // a label, or a slot of the pool
  };
  struct Stub {
    Location at;
    Reg base;
    std::uint32_t origin;  // the offset that `base` points at
    RoutineId routine;
    Label target;
  };
  // The open page of a CODEAREA.
  struct Stream {
    Area area{};
    RoutineId routine{};
    Reg base = entry_register;
    std::uint32_t page = 0, page_start = 0;
    std::uint32_t limit = 0;  // what lies beyond is kept for closing the page
    std::uint32_t barrier = 0, anchored_at = ~0U;
    bool reachable = false;
    std::vector<Reference> branches, literal_uses;
    std::vector<LiteralId> pool;
    std::vector<std::uint32_t> routine_entries;
    std::vector<RoutineId> routines;
  };

  std::uint8_t* append(std::uint32_t length) {
    if (image_->size + length > stream_->limit || careful_) [[unlikely]]
      prepare(length);
    last_instruction_ = image_->size;
    image_->size += length;
    stream_->reachable = true;
    return image_->bytes.data() + last_instruction_;
  }
  void ensure_room(std::uint32_t length) {
    if (offset() + length > stream_->limit || careful_) [[unlikely]]
      make_room(length);
  }
  LabelRecord& record(Label label) { return labels_[number(label)]; }
  const LabelRecord& record(Label label) const { return labels_[number(label)]; }
  Reg base() const { return stream_->base; }
  std::uint32_t page_end() const { return stream_->page_start + page_size; }

  void prepare(std::uint32_t length);
  void make_room(std::uint32_t length);
  void establish_base();
  void start_routine();
  void open_page(std::uint32_t start);
  void turn_page();
  void close_page(bool in_place);
  Location space_for_closing(std::uint32_t size, bool in_place);
  void give_back_stub(LabelRecord& label);
  void pad_to(std::uint32_t alignment);
  void put(const s360::Instruction& instruction);
  void mark_data(Location at, std::uint32_t length);
  void set_address(std::uint32_t field, Reg base_register, std::uint32_t displacement);
  void write_stub(const Stub& stub);
  void write_literal(Location at, const Literal& literal);
  Label final_label(Label label) const;
  RoutineId routine_at(Location at);
  LiteralId intern(std::uint64_t bits, std::uint32_t size, bool is_address);
  Memory reach(LiteralId id);
  Memory place_literal(Memory memory, std::uint32_t field);

  Areas& areas_;
  std::array<std::unique_ptr<Stream>, Areas::count> streams_;
  Stream* stream_ = nullptr;
  AreaImage* image_ = nullptr;
  std::vector<LabelRecord> labels_;
  std::vector<std::uint32_t> entries_;  // of each routine
  std::vector<Literal> literals_;
  WordMap literal_numbers_;
  std::vector<Stub> stubs_;
  std::uint32_t pages_ = 0, last_instruction_ = 0, reserve_used_ = 0;
  std::function<std::uint32_t()> tag_;
  bool is_listing_ = false, has_raw_code_ = false;
  bool careful_ = true;  // the next instruction must be listed, or may follow an odd number of bytes
};

}  // namespace cil::cgs
