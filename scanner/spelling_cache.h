// Remembers the token that a short run of input bytes gave, so that the next time it needs no conversion to
// EBCDIC, no case folding and no search of the dictionary.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <bitset>
#include <cstdint>
#include <cstring>
#include <vector>

#include "runtime/token.h"

namespace cil::scanner {

// Up to 16 bytes, none of them zero, padded with zeros.
struct Spelling {
  static constexpr std::size_t longest = 16;

  std::uint64_t head = 0, tail = 0;

  // Reads 16 bytes, whatever the length. Too long a text gives the empty spelling.
  static Spelling of(const std::uint8_t* text, std::size_t length);

  bool operator==(const Spelling& other) const { return ((head ^ other.head) | (tail ^ other.tail)) == 0; }
};

inline constexpr auto spelling_masks = [] {
  std::array<std::array<std::uint8_t, Spelling::longest>, Spelling::longest + 2> masks{};
  for (std::size_t length = 0; length <= Spelling::longest; ++length) {
    for (std::size_t i = 0; i < length; ++i) masks[length][i] = 0xFF;
  }
  return masks;
}();

inline Spelling Spelling::of(const std::uint8_t* text, std::size_t length) {
  std::uint64_t words[2];
  std::uint64_t mask[2];
  std::memcpy(words, text, longest);
  std::memcpy(mask, spelling_masks[std::min(length, longest + 1)].data(), longest);
  return {words[0] & mask[0], words[1] & mask[1]};
}

class SpellingCache {
 public:
  SpellingCache() { clear(); }

  // All zeros if the spelling is not known.
  runtime::Token find(Spelling spelling) const { return entries_[slots_[slot_of(spelling)]].token; }

  bool has(runtime::Atom atom) const { return atoms_[index_of(atom)]; }

  void add(Spelling spelling, runtime::Token token) {
    if (entries_.size() > UINT16_MAX) clear();  // spellings that differ in case have no limit
    atoms_[index_of(token.symbol)] = atoms_[index_of(token.text)] = true;
    entries_.push_back({spelling, token});
    entries_.size() * slots_per_entry > slots_.size() ? index(2 * slots_.size()) : place(entries_.size() - 1);
  }

  void clear() {
    atoms_.reset();
    entries_.assign(1, {});
    index(fewest_slots);
  }

 private:
  static constexpr std::size_t fewest_slots = 2048, slots_per_entry = 8;

  struct Entry {
    Spelling spelling;
    runtime::Token token;
  };

  std::size_t slot_of(Spelling spelling) const {
    std::size_t slot = (spelling.head * 0x9E3779B97F4A7C15 + spelling.tail * 0xC2B2AE3D27D4EB4F) >> shift_;
    while (entries_[slots_[slot]].spelling != spelling && slots_[slot] != 0)
      [[unlikely]] slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  void place(std::size_t entry) {
    slots_[slot_of(entries_[entry].spelling)] = static_cast<std::uint16_t>(entry);
  }

  // The oldest spellings, which are mostly the commonest, get the first choice of slots.
  void index(std::size_t slot_count) {
    slots_.assign(slot_count, 0);
    shift_ = static_cast<std::size_t>(std::countl_zero(std::uint64_t{slot_count - 1}));
    for (std::size_t entry = 1; entry < entries_.size(); ++entry) place(entry);
  }

  std::vector<Entry> entries_;  // free slots lead to the first, which is empty
  std::vector<std::uint16_t> slots_;
  std::size_t shift_ = 0;
  std::bitset<runtime::Atoms::limit> atoms_;
};

}  // namespace cil::scanner
