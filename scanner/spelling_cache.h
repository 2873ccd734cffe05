// Remembers the token that a short run of input bytes gave, so that the next time it needs no conversion to
// EBCDIC, no case folding and no search of the dictionary.
#pragma once

#include <cstdint>
#include <cstring>
#include <vector>

#include "runtime/token.h"

namespace cil::scanner {

// Up to 16 bytes, none of them zero, padded with zeros.
struct Spelling {
  static constexpr std::size_t longest = 16;

  std::uint64_t head = 0, tail = 0;

  // Reads 16 bytes, whatever the length.
  static Spelling of(const std::uint8_t* text, std::size_t length) {
    static constexpr std::uint8_t masks[2 * longest]{255, 255, 255, 255, 255, 255, 255, 255,
                                                     255, 255, 255, 255, 255, 255, 255, 255};
    std::uint64_t words[2], mask[2];
    std::memcpy(words, text, longest);
    std::memcpy(mask, masks + longest - length, longest);
    return {words[0] & mask[0], words[1] & mask[1]};
  }
};

class SpellingCache {
 public:
  SpellingCache() { clear(); }

  const runtime::Token* find(Spelling spelling) const {
    const Entry& entry = entries_[slot_of(spelling)];
    return entry.spelling.head == 0 ? nullptr : &entry.token;
  }

  void add(Spelling spelling, runtime::Token token) {
    if (++count_ * 4 > entries_.size()) grow();
    entries_[slot_of(spelling)] = {spelling, token};
  }

  void clear() { reset(smallest_bits); }

 private:
  static constexpr unsigned smallest_bits = 8, largest_bits = 18;

  struct Entry {
    Spelling spelling;
    runtime::Token token;
  };

  std::size_t slot_of(Spelling spelling) const {
    std::size_t slot = (spelling.head ^ spelling.tail * 0xC2B2AE3D27D4EB4F) * 0x9E3779B97F4A7C15 >> shift_;
    while (((entries_[slot].spelling.head ^ spelling.head) |
            (entries_[slot].spelling.tail ^ spelling.tail)) != 0 &&
           entries_[slot].spelling.head != 0) {
      slot = (slot + 1) & (entries_.size() - 1);
    }
    return slot;
  }

  void reset(unsigned bits) {
    entries_.assign(std::size_t{1} << bits, {});
    shift_ = 64 - bits;
    count_ = 0;
  }

  // Spellings that differ in case have no limit, so the largest cache starts afresh.
  void grow() {
    if (64 - shift_ == largest_bits) return clear();
    const std::vector<Entry> old = std::move(entries_);
    reset(64 - shift_ + 1);
    for (const Entry& entry : old) {
      if (entry.spelling.head != 0) add(entry.spelling, entry.token);
    }
  }

  std::vector<Entry> entries_;
  unsigned shift_ = 0;
  std::size_t count_ = 0;
};

}  // namespace cil::scanner
