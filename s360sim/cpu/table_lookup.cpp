// Table look-up by vector instructions where the host has them and the text is long enough to gain.
#include "s360sim/cpu/table_lookup.h"

#include <bit>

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

__mmask64 lanes_for(std::size_t length) {
  return length >= 64 ? ~__mmask64{0} : (__mmask64{1} << length) - 1;
}

[[S360_VECTOR]] inline __m512i look_up(const std::uint8_t* text, __mmask64 lanes, const std::uint8_t* table) {
  const __m512i bytes = _mm512_maskz_loadu_epi8(lanes, text);
  const __m512i low =
      _mm512_permutex2var_epi8(_mm512_loadu_si512(table), bytes, _mm512_loadu_si512(table + 64));
  const __m512i high =
      _mm512_permutex2var_epi8(_mm512_loadu_si512(table + 128), bytes, _mm512_loadu_si512(table + 192));
  return _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high);
}

[[S360_VECTOR]] void replace_by_vectors(std::span<std::uint8_t> text, const std::uint8_t* table) {
  for (std::size_t at = 0; at < text.size(); at += 64) {
    const __mmask64 lanes = lanes_for(text.size() - at);
    _mm512_mask_storeu_epi8(&text[at], lanes, look_up(&text[at], lanes, table));
  }
}

[[S360_VECTOR]] unsigned count_by_vectors(std::span<const std::uint8_t> text, const std::uint8_t* table) {
  for (unsigned at = 0; at < text.size(); at += 64) {
    const __mmask64 lanes = lanes_for(text.size() - at);
    const __m512i entries = look_up(&text[at], lanes, table);
    const std::uint64_t nonzero = _mm512_mask_test_epi8_mask(lanes, entries, entries);
    if (nonzero != 0) return at + static_cast<unsigned>(std::countr_zero(nonzero));
  }
  return static_cast<unsigned>(text.size());
}
#endif

}  // namespace

void replace_by_table(std::span<std::uint8_t> text, const std::uint8_t* table) {
#if defined(__x86_64__)
  if (suits_vectors(text.size())) return replace_by_vectors(text, table);
#endif
#pragma GCC unroll 8
  for (std::uint8_t& byte : text) byte = table[byte];
}

unsigned count_leading_zero_entries(std::span<const std::uint8_t> text, const std::uint8_t* table) {
#if defined(__x86_64__)
  if (suits_vectors(text.size())) return count_by_vectors(text, table);
#endif
  std::size_t count = 0;
#pragma GCC unroll 4
  for (; count < text.size(); ++count) {
    if (table[text[count]] != 0) break;
  }
  return static_cast<unsigned>(count);
}

}  // namespace s360::sim
