/* The peers' symbol table: open addressing, at most half full, with a hash that takes eight bytes at a time.
   A slot holds a word's first eight bytes, so that most look-ups touch nothing else. */
#pragma once

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ATOM_LIMIT = 1 << 16 };

struct Slot {
  uint64_t head;
  uint32_t length, atom; /* atom 0 marks a free slot */
};

static struct Slot* slots;
static unsigned slot_bits;
static char* atom_texts[ATOM_LIMIT];
static uint32_t atom_count = 1;

/* Up to eight bytes, without reading past them. */
static inline uint64_t bytes_at(const char* text, size_t length) {
  uint64_t word;
  uint32_t first, last;
  if (length >= 8) return memcpy(&word, text, 8), word;
  if (length < 4) return (uint8_t)text[0] | (uint8_t)text[length / 2] << 8 | (uint8_t)text[length - 1] << 16;
  memcpy(&first, text, 4);
  memcpy(&last, text + length - 4, 4);
  return (uint64_t)last << 32 | first;
}

static inline struct Slot* slot_of(const char* text, size_t length) {
  const uint64_t head = bytes_at(text, length), golden_ratio = 0x9E3779B97F4A7C15;
  uint64_t hash = (head + length) * golden_ratio;
  if (length > 8) hash = (hash ^ hash >> 32 ^ bytes_at(text + length - 8, 8)) * golden_ratio;
  for (size_t i = hash >> (64 - slot_bits);; i = (i + 1) & ((1u << slot_bits) - 1)) {
    struct Slot* const slot = slots + i;
    if (slot->head == head && slot->length == length &&
        (length <= 8 || memcmp(atom_texts[slot->atom] + 8, text + 8, length - 8) == 0))
      return slot;
    if (slot->atom == 0) return slot;
  }
}

static void place(uint32_t atom) {
  const size_t length = strlen(atom_texts[atom]);
  *slot_of(atom_texts[atom], length) = (struct Slot){bytes_at(atom_texts[atom], length), length, atom};
}

/* Also makes the first table. */
static void grow_atoms(void) {
  free(slots);
  slot_bits = slot_bits == 0 ? 10 : slot_bits + 1;
  slots = calloc(1u << slot_bits, sizeof *slots);
  for (uint32_t atom = 1; atom < atom_count; ++atom) place(atom);
}

static __attribute__((noinline)) uint32_t new_atom(const char* text, size_t length) {
  if (atom_count == ATOM_LIMIT) abort();
  if (2 * atom_count >= 1u << slot_bits) grow_atoms();
  atom_texts[atom_count] = strndup(text, length);
  place(atom_count);
  return atom_count++;
}

static inline uint32_t intern(const char* text, size_t length) {
  const uint32_t atom = slot_of(text, length)->atom;
  return atom != 0 ? atom : new_atom(text, length);
}
