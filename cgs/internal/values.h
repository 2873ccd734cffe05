// Run-time values that CGS has computed and must keep until their last use, and the temporaries that hold
// them when registers run out (14.7).
#pragma once

#include <array>
#include <vector>

#include "cgs/internal/assembler.h"
#include "cgs/internal/stack.h"

namespace cil::cgs {

enum class ValueId : std::uint32_t { none = 0 };

struct Slot {
  Location at;
  std::uint32_t size = 0;
  std::uint32_t born = 0;  // the offset in the code at which it was taken
};

// It is in a register, or in a temporary, or still in the condition code; or else its compiler has let it go.
struct Value {
  std::uint32_t uses = 0;  // the DESCRIPTORs and operands that refer to it
  Reg reg = no_register;
  Kind kind = Kind::undefined;
  Area code_area{};
  bool clean = false;    // the register's first byte is zero
  bool used = false;     // its status is &USED rather than &NEW
  bool expires = false;  // once used it may be lost, for the compiler described it and did not ask for more
  std::uint8_t reuses = 0;              // of this record, to tell a stale DESCRIPTOR
  Descriptor owner = Descriptor::none;  // which shows where it is
  std::uint32_t start = 0;              // the offset of the instruction that first loaded it
  Slot slot{};
  RoutineId routine{};  // whose slot it is

  bool is_stored() const { return slot.size != 0; }
  // A word is stored whole, so a narrower value lies at the end.
  Location location() const { return slot.at + (is_word(kind) ? 4 - size_of({kind}) : 0); }
};

class Values {
 public:
  static constexpr unsigned id_bits = 20;

  Value& operator[](ValueId id) { return values_[number(id)]; }

  ValueId create() {
    if (unused_.empty()) [[unlikely]]
      grow();
    return unused_.pop();
  }
  void destroy(ValueId id) {
    ++(*this)[id].reuses;
    unused_.push(id);
  }

  // What a DESCRIPTOR holds, in 24 bits, of a value in a register.
  std::uint32_t ticket(ValueId id) { return ((*this)[id].reuses & 15U) << id_bits | number(id); }
  ValueId from_ticket(std::uint32_t held) {
    const ValueId id{held & ((1U << id_bits) - 1)};
    return number(id) < count_ && (*this)[id].uses != 0 && ticket(id) == held ? id : ValueId::none;
  }
  void note_stored(ValueId id) { stored_.at((*this)[id].slot.at.word()) = number(id); }
  ValueId stored_at(Location at);

 private:
  void grow();

  std::vector<Value> values_ = std::vector<Value>(1);
  Stack<ValueId> unused_;
  std::uint32_t count_ = 1;
  WordMap stored_;
};

// The temporaries of one routine. A slot that was in use at a label may be needed again after a branch back
// to that label, although its last use has been compiled; it is kept until no such branch can come.
class Temporaries {
 public:
  Slot take(Areas& areas, Area area, std::uint32_t size, std::uint32_t now);
  void give_back(const Slot& slot);
  void open_loop(std::uint32_t head, bool is_internal) {
    if (in_use_ != 0) loops_.push_back({head, is_internal});
  }
  bool has_loops() const { return !loops_.empty(); }
  void close_loop(std::uint32_t head);
  void close_internal_loops();
  void reset();

 private:
  struct Loop {
    std::uint32_t head;
    bool is_internal;
    bool is_closed = false;
    std::vector<Slot> waiting{};
  };
  void recycle(const Slot& slot);
  void pop_closed_loops();

  std::array<std::vector<Location>, 25> free_;  // by the logarithm of their size
  std::vector<Loop> loops_;
  std::uint32_t in_use_ = 0, first_internal_ = 0;
};

}  // namespace cil::cgs
