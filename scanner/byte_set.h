// A set of bytes, and the length of a run of them: the work of the machine's translate-and-test instruction.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace cil::scanner {

class ByteSet {
 public:
  void add(std::uint8_t byte) {
    rows_[byte >> 7][byte & 15] |= static_cast<std::uint8_t>(1 << (byte >> 4 & 7));
  }
  bool has(std::uint8_t byte) const { return (rows_[byte >> 7][byte & 15] >> (byte >> 4 & 7) & 1) != 0; }

  // The run must end: some byte after it is not in the set.
  std::size_t run_portable(const std::uint8_t* text) const {
    std::size_t length = 0;
    while (has(text[length])) ++length;
    return length;
  }

#if defined(__x86_64__)
  // Reads up to 32 bytes past the run. A byte's low digit picks a row, and its high digit a bit in the row.
  [[gnu::target("avx2,bmi,bmi2")]] std::size_t run_avx2(const std::uint8_t* text) const {
    const __m256i low_rows =
        _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(rows_[0].data())));
    const __m256i high_rows =
        _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(rows_[1].data())));
    const __m256i bits = _mm256_set1_epi64x(static_cast<long long>(0x8040201008040201));
    for (std::size_t length = 0;; length += 32) {
      const __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text + length));
      const __m256i row =
          _mm256_or_si256(_mm256_shuffle_epi8(low_rows, bytes),
                          _mm256_shuffle_epi8(high_rows, _mm256_xor_si256(bytes, _mm256_set1_epi8(-128))));
      const __m256i bit =
          _mm256_shuffle_epi8(bits, _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(7)));
      const auto outside = static_cast<unsigned>(
          _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(row, bit), _mm256_setzero_si256())));
      if (outside != 0) return length + _tzcnt_u32(outside);
    }
  }
#endif

 private:
  alignas(16) std::array<std::array<std::uint8_t, 16>, 2> rows_{};
};

inline bool has_avx2() {
#if defined(__x86_64__)
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#else
  return false;
#endif
}

}  // namespace cil::scanner
