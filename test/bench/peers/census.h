/* What the peers of scan.cil share: their symbols, and the list of how often each occurs. */
#pragma once

#include <stdio.h>

#include "atoms.h"

/* A one-character symbol is its own code. */
/* clang-format off */
enum Symbol { IDENTIFIER = 256, NUMBER, BECOMES, NOT_GREATER, NOT_LESS, UNEQUAL, ARRAY, OPEN, DO, ELSE, END, FOR,
              GOTO, IF, INTEGER, PROCEDURE, REAL, STEP, THEN, UNTIL, VALUE, WHILE, SYMBOL_LIMIT };
static const char* const symbol_names[] = {"I", "N", ":=", "<=", ">=", "!=", "array", "begin", "do", "else", "end",
    "for", "goto", "if", "integer", "procedure", "real", "step", "then", "until", "value", "while"};
/* clang-format on */

static uint32_t symbol_uses[SYMBOL_LIMIT], atom_uses[ATOM_LIMIT];

static inline void count_word(enum Symbol symbol, const char* text, size_t length) {
  ++symbol_uses[symbol];
  ++atom_uses[intern(text, length)];
}

static void list_uses(void) {
  for (int symbol = 0; symbol < SYMBOL_LIMIT; ++symbol) {
    if (symbol_uses[symbol] == 0) continue;
    symbol < IDENTIFIER ? putchar(symbol) : fputs(symbol_names[symbol - IDENTIFIER], stdout);
    printf(" %u\n", symbol_uses[symbol]);
  }
  for (uint32_t atom = 1; atom < atom_count; ++atom) printf("%s %u\n", atom_texts[atom], atom_uses[atom]);
}
