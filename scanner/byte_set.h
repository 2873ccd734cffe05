// A set of bytes that can be tested 64 at a time: the work of the machine's translate-and-test instruction.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#if defined(__x86_64__)
#include <immintrin.h>
#define CIL_WITH_AVX2 gnu::target("avx2,bmi,popcnt")
#endif

namespace cil::scanner {

// One bit for each byte of a block; the lowest is for the first.
using BlockMask = std::uint64_t;
inline constexpr std::size_t block_size = 64;

class ByteSet {
 public:
  void add(std::uint8_t byte) {
    members_[byte] = 1;
    rows_[byte >> 7][byte & 15] |= static_cast<std::uint8_t>(1 << (byte >> 4 & 7));
  }

  BlockMask members_portably(const std::uint8_t* block) const {
    BlockMask mask = 0;
#pragma GCC unroll 16
    for (std::size_t i = block_size; i-- > 0;) mask = 2 * mask + members_[block[i]];
    return mask;
  }

#ifdef CIL_WITH_AVX2
  [[CIL_WITH_AVX2]] BlockMask members_with_avx2(const std::uint8_t* block) const {
    return members_of_half(block) | members_of_half(block + block_size / 2) << block_size / 2;
  }
#endif

 private:
#ifdef CIL_WITH_AVX2
  // A byte's low digit picks a row, and its high digit a bit in the row.
  [[CIL_WITH_AVX2]] BlockMask members_of_half(const std::uint8_t* half) const {
    const auto* const rows = reinterpret_cast<const __m128i*>(rows_.data());
    const __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(half));
    const __m256i row =
        _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(rows[0]), bytes) |
        _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(rows[1]), bytes ^ _mm256_set1_epi8(-128));
    const __m256i bit = _mm256_shuffle_epi8(_mm256_set1_epi64x(static_cast<long long>(0x8040201008040201)),
                                            _mm256_srli_epi16(bytes, 4) & _mm256_set1_epi8(7));
    return static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(row & bit, bit)));
  }
#endif

  alignas(16) std::array<std::array<std::uint8_t, 16>, 2> rows_{};
  std::array<std::uint8_t, 256> members_{};
};

inline bool has_avx2() {
#ifdef CIL_WITH_AVX2
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi");
#else
  return false;
#endif
}

}  // namespace cil::scanner
