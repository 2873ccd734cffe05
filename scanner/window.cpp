#include "scanner/window.h"

#include <algorithm>

namespace cil::scanner {

// Takes one block more than the window has, to see how far its last piece goes.
template <Window::Members members>
inline void Window::cut(Text text, const Tables& tables) {
  BlockMask continued = 0;  // whether the block's first byte belongs to the piece before
  begins_ = goes_on_ = {};
  for (std::size_t block = 0; block <= most_blocks && block * block_size < text.size(); ++block) {
    const std::uint8_t* const bytes = text.data() + block * block_size;
    const std::size_t rest = text.size() - block * block_size;
    const BlockMask inside = rest > block_size ? ~BlockMask{0} : ~BlockMask{0} >> (block_size - rest);
    const BlockMask followed = rest > block_size ? inside : inside >> 1;
    goes_on_[block] =
        followed & (((tables.in_word.*members)(bytes) & (tables.in_word.*members)(bytes + 1)) |
                    ((tables.first_of_pair.*members)(bytes) & (tables.second_of_pair.*members)(bytes + 1)));
    begins_[block] = inside & ~((tables.blank.*members)(bytes) | goes_on_[block] << 1 | continued);
    continued = goes_on_[block] >> (block_size - 1);
  }
}

inline void Window::look_up(const std::uint8_t* text, const SpellingCache& cache) {
  std::size_t count = 0;
  for (std::size_t block = 0; block < most_blocks; ++block) {
    for (BlockMask rest = begins_[block]; rest != 0; rest &= rest - 1, ++count) {
      const auto bit = static_cast<std::size_t>(std::countr_zero(rest));
      const std::size_t start = block * block_size + bit;
      starts_[count] = static_cast<std::uint16_t>(start);
      tokens_[count] =
          cache.find(Spelling::of(text + start, length_in(goes_on_[block], goes_on_[block + 1], bit)));
    }
  }
  starts_[count] = static_cast<std::uint16_t>(to_ - from_);
  tokens_[count] = {};
  count_ = count;
}

#ifdef CIL_WITH_AVX2
[[CIL_WITH_AVX2, gnu::flatten]] void Window::fill_with_avx2(Text text, const Tables& tables,
                                                            const SpellingCache& cache) {
  cut<&ByteSet::members_with_avx2>(text, tables);
  look_up(text.data(), cache);
}
#endif

void Window::fill(Text text, std::size_t from, const Tables& tables, const SpellingCache& cache,
                  [[maybe_unused]] bool uses_avx2) {
  from_ = from;
  to_ = std::min(from + most_bytes, text.size());
  reached_ = 0;
#ifdef CIL_WITH_AVX2
  if (uses_avx2) return fill_with_avx2(text.subspan(from), tables, cache);
#endif
  cut<&ByteSet::members_portably>(text.subspan(from), tables);
  look_up(text.data() + from, cache);
}

Window::Piece Window::seek(std::size_t offset) {
  const std::size_t at = offset - from_;
  while (starts_[reached_] < at) ++reached_;
  return at != 0 && length_at(at - 1) > 1 ? nullptr : &tokens_[reached_];
}

}  // namespace cil::scanner
