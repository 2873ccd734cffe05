// DESCRIPTORs as they lie in the CIL program's storage (14.3.1), where the compiler may read, build and copy
// them. They are decoded at each use, so whatever the compiler has written there counts.
#pragma once

#include <array>
#include <string>
#include <unordered_map>
#include <vector>

#include "cgs/internal/constants.h"
#include "cgs/internal/values.h"
#include "runtime/storage.h"

namespace cil::cgs {

// Where an effective address starts from.
enum class Root : std::uint8_t { none, constant, label, location, reg, value };

struct Term {
  Kind kind = Kind::undefined;
  Root root = Root::none;
  std::uint8_t indirections = 0;
  std::uint8_t controls = 0;
  std::uint32_t basic = 0;  // a Label (none before its first use), a Location's word, a Reg or a ValueId

  ValueId value() const { return root == Root::value ? ValueId{basic} : ValueId::none; }
  Location location() const { return Location::from_word(basic); }
};

struct Description : Term {
  bool is_subscripted = false;
  bool is_indirect_after = false;  // after subscripting
  Term operand{};                  // the subscript, or with &BL the length less one
  std::uint32_t displacement = 0;  // a further, constant subscript
  std::uint32_t length = 0;
  std::uint32_t theirs = 0;
  std::uint64_t bits = 0;  // a constant's, as in a Datum; but a POINTER's are a Location's word

  Type type() const { return {kind, length}; }
  bool has_extent() const { return has_length(kind) && (controls & control::bl) != 0; }
  // Whether the effective address is the basic address.
  bool is_plain() const { return indirections == 0 && !is_subscripted && !has_extent(); }
};

namespace control {
// In an &OURS DESCRIPTOR, that an open bracket has named it. In another, the flag of its Items.
constexpr std::uint8_t flag = 0x40;
}  // namespace control

class Descriptors {
 public:
  Descriptors(runtime::Storage& storage, Values& values, Constants& constants)
      : storage_(storage), values_(values), constants_(constants) {}

  // KIND, ADDRCONT, CONTROLS and REG, as one word; and ADDR. Only check() and read() look for misuse.
  void check(Descriptor descriptor) const;
  std::uint32_t head(Descriptor descriptor) const { return word(number(descriptor)); }
  std::uint32_t address_word(Descriptor descriptor) const {
    return word(number(descriptor) + layout::address);
  }
  std::uint8_t controls(Descriptor descriptor) const { return low_byte(head(descriptor) >> 8); }
  void set_controls(Descriptor descriptor, unsigned bits) {
    set_byte(number(descriptor) + layout::controls, bits);
  }
  void set_theirs(Descriptor descriptor, std::uint32_t theirs) {
    set_word(number(descriptor) + layout::theirs, theirs);
  }
  bool is_released(Descriptor descriptor) const { return head(descriptor) >> 24 == released; }

  Description read(Descriptor descriptor);
  // The values that the description refers to pass to the DESCRIPTOR.
  void write(Descriptor descriptor, const Description& description);
  Descriptor create(const Description& description);
  // The usual cases of create() and of erase(): an &OURS DESCRIPTOR of a value in a register.
  Descriptor create_for_integer(ValueId id) {
    const std::uint32_t address = allocate(Record::descriptor);
    Value& value = values_[id];
    set_word(address, number(Kind::fwi) << 24 | (control::computed | control::ours) << 8 |
                          number(public_number(value.reg)));
    set_word(address + layout::address, values_.ticket(id));
    set_word(address + layout::theirs, 0);
    return value.owner = Descriptor{address};
  }
  ValueId value_to_consume(Descriptor descriptor) {
    const bool is_usual =
        (head(descriptor) >> 8 & 0xFFFF) == (control::computed | control::ours | control::flag);
    return is_usual ? values_.from_ticket(address_word(descriptor)) : ValueId::none;
  }
  std::uint32_t constant_word(Descriptor descriptor) const { return word(address_word(descriptor)); }
  // Gives back the records that hang from it, and disowns its value. The caller releases the values.
  void erase(Descriptor descriptor, const Description& description);
  // Marks it as released, and frees it if CGS allocated it. False if someone else did.
  bool retire(Descriptor descriptor);
  bool is_allocated_here(std::uint32_t address) const;
  bool is_pooled(Descriptor descriptor) const { return has_tag(number(descriptor), Record::pooled); }
  Descriptor pooled_constant(Kind kind, std::uint64_t bits);
  Descriptor find_pooled(Kind kind, std::uint64_t bits);
  // Tells the DESCRIPTORs that &CON has made for a literal where it now lies.
  void note_pooled(const Assembler::Pooled& literal);
  Location constant_home(Descriptor descriptor) const;
  void set_constant_home(Descriptor descriptor, Location at);
  void set_label(Descriptor descriptor, Label label);
  void define_label(Descriptor descriptor, Label label, Location at);

  // Shows in a value's owner where the value now is.
  void note_move(ValueId id);
  bool is_owned(ValueId id);
  bool may_lose(ValueId id);
  // Whether storage that is about to be overwritten is the DESCRIPTOR that a value was given.
  bool owns_a_value(Descriptor descriptor);
  void show(Descriptor descriptor, Reg reg);
  void hide(Descriptor descriptor, Reg reg, std::uint32_t key);

  // A DESCRIPTOR has &ORD while a saved set of register descriptions mentions it.
  struct Mention {
    Descriptor descriptor;
    std::uint32_t address_word;  // tells whether the compiler's own storage still holds that DESCRIPTOR
  };
  void mention(Descriptor descriptor, std::vector<Mention>& mentions);
  void withdraw(const std::vector<Mention>& mentions);

  // A word of storage that stands for a saved set of register descriptions.
  RegisterSet create_set(std::uint32_t index);
  std::uint32_t set_index(RegisterSet set) const;
  bool is_set(std::uint32_t address) const { return has_tag(address, Record::set); }
  void free_set(RegisterSet set) { free(number(set), Record::set); }
  void free_foreign(Descriptor descriptor);

 private:
  static constexpr std::uint32_t released = 0xFF;  // as a KIND
  // What CGS allocates ends in a word that tells it from the compiler's own records, and from copies.
  enum class Record : std::uint8_t { descriptor, pooled, constant, subscript, set };

  static constexpr std::uint32_t size_of_record(Record record) {
    return record == Record::subscript ? 40 : record == Record::constant ? 24 : 16;
  }
  static constexpr std::uint32_t tag(std::uint32_t address, Record record) {
    return address ^ (0xC6 + number(record)) << 24;
  }
  bool has_tag(std::uint32_t address, Record record) const;
  std::uint32_t allocate(Record record);
  std::uint32_t allocate_anew(Record record);
  void free(std::uint32_t address, Record record);
  std::uint32_t record_of(Descriptor descriptor) const;
  bool find_value(std::uint32_t head, std::uint32_t basic, Term& term);
  void decode(Descriptor descriptor, Description& description, bool is_operand);
  void read_constant(std::uint32_t record, Description& description);
  void encode(std::uint32_t address, const Description& description, std::uint32_t record);

  std::uint32_t word(std::uint32_t address) const { return s360::load_big<std::uint32_t>(at(address)); }
  void set_word(std::uint32_t address, std::uint32_t value) { s360::store_big(at(address), value); }
  void set_byte(std::uint32_t address, unsigned value) { *at(address) = low_byte(value); }
  std::uint8_t* at(std::uint32_t address) const { return bytes_ + (address & address_mask); }

  runtime::Storage& storage_;
  std::uint8_t* const bytes_ = storage_.base();
  Values& values_;
  Constants& constants_;
  std::array<Stack<std::uint32_t>, 5> free_;
  // A released DESCRIPTOR rests here for a while, so that a stale pointer to it is found out.
  std::array<std::uint32_t, 256> resting_{};
  std::uint8_t next_resting_ = 0;
  WordMap pooled_;
  std::unordered_map<Descriptor, std::uint32_t> times_mentioned_;
};

inline bool Descriptors::has_tag(std::uint32_t address, Record record) const {
  const std::uint32_t last = address + size_of_record(record) - 4;
  return last < address_mask - 4 && word(last) == tag(address, record);
}

inline std::uint32_t Descriptors::allocate(Record record) {
  Stack<std::uint32_t>& free = free_[number(record)];
  const std::uint32_t address = free.empty() ? allocate_anew(record) : free.pop();
  set_word(address + size_of_record(record) - 4, tag(address, record));
  return address;
}

inline bool Descriptors::retire(Descriptor descriptor) {
  const std::uint32_t address = number(descriptor);
  set_word(address, released << 24);
  if (!has_tag(address, Record::descriptor)) return false;
  const std::uint32_t rested = std::exchange(resting_[next_resting_++], address);
  if (rested != 0) free_[number(Record::descriptor)].push(rested);
  return true;
}

std::string text_of(const Description& description, Values& values, const Constants& constants);

}  // namespace cil::cgs
