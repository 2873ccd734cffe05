// Table look-up by vector instructions where the host has them and the text is long enough to gain.
#include "s360sim/cpu/table_lookup.h"

#include <bit>
#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace s360::sim {
namespace {

#if defined(__x86_64__)
#define S360_VECTOR gnu::target("avx512f,avx512bw,avx512vbmi")

bool suits_vectors(std::size_t length) {
  return length >= 16 && __builtin_cpu_supports("avx512vbmi");
}

// Masked loads and stores would be shorter to write, but the host cannot pass such a store on to a load.
std::size_t piece_size(std::size_t rest) {
  return rest >= 64 ? 64 : rest >= 32 ? 32 : rest >= 16 ? 16 : 8;
}

[[S360_VECTOR]] inline __m512i load(const void* text, std::size_t size) {
  if (size == 64) return _mm512_loadu_si512(text);
  if (size == 32) return _mm512_castsi256_si512(_mm256_loadu_si256(static_cast<const __m256i*>(text)));
  return _mm512_castsi128_si512(size == 16 ? _mm_loadu_si128(static_cast<const __m128i*>(text))
                                           : _mm_loadu_si64(text));
}

[[S360_VECTOR]] inline void store(void* text, std::size_t size, __m512i bytes) {
  if (size == 64)
    std::memcpy(text, &bytes, 64);
  else if (size == 32)
    std::memcpy(text, &bytes, 32);
  else if (size == 16)
    std::memcpy(text, &bytes, 16);
  else
    std::memcpy(text, &bytes, 8);
}

struct VectorTable {
  __m512i quarters[4];

  [[S360_VECTOR]] explicit VectorTable(const std::uint8_t* table)
      : quarters{load(table, 64), load(table + 64, 64), load(table + 128, 64), load(table + 192, 64)} {}

  [[S360_VECTOR]] __m512i look_up(__m512i bytes) const {
    return _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes),
                                  _mm512_permutex2var_epi8(quarters[0], bytes, quarters[1]),
                                  _mm512_permutex2var_epi8(quarters[2], bytes, quarters[3]));
  }
};

// Each of these two does the first part of the text, and gives that part's length.
[[S360_VECTOR]] std::size_t replace_by_vectors(std::span<std::uint8_t> text, const std::uint8_t* table) {
  const VectorTable vectors(table);
  std::size_t done = 0;
  for (std::size_t size = 0; text.size() - done >= 8; done += size) {
    size = piece_size(text.size() - done);
    store(&text[done], size, vectors.look_up(load(&text[done], size)));
  }
  return done;
}

[[S360_VECTOR]] std::size_t count_by_vectors(std::span<const std::uint8_t> text, const std::uint8_t* table) {
  const VectorTable vectors(table);
  std::size_t done = 0;
  for (std::size_t size = 0; text.size() - done >= 8; done += size) {
    size = piece_size(text.size() - done);
    const __m512i entries = vectors.look_up(load(&text[done], size));
    const std::uint64_t nonzero = _mm512_test_epi8_mask(entries, entries) << (64 - size) >> (64 - size);
    if (nonzero != 0) return done + static_cast<std::size_t>(std::countr_zero(nonzero));
  }
  return done;
}
#endif

}  // namespace

void replace_by_table(std::span<std::uint8_t> text, const std::uint8_t* table) {
#if defined(__x86_64__)
  if (suits_vectors(text.size())) text = text.subspan(replace_by_vectors(text, table));
#endif
#pragma GCC unroll 4
  for (std::uint8_t& byte : text) byte = table[byte];
}

unsigned count_leading_zero_entries(std::span<const std::uint8_t> text, const std::uint8_t* table) {
  std::size_t count = 0;
#if defined(__x86_64__)
  if (suits_vectors(text.size())) count = count_by_vectors(text, table);
#endif
  while (count < text.size() && table[text[count]] == 0) ++count;
  return static_cast<unsigned>(count);
}

}  // namespace s360::sim
