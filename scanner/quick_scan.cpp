// The scanner's quick path. It finds how far a symbol runs, and asks the spelling cache what the general path
// made of the same bytes before. Whatever it is unsure of, it leaves to the general path.
#include "scanner/language.h"

namespace cil::scanner {
namespace {

struct PortableRuns {
  static std::size_t run(const ByteSet& set, const std::uint8_t* text) { return set.run_portable(text); }
};

#if defined(__x86_64__)
struct Avx2Runs {
  [[gnu::target("avx2,bmi,bmi2")]] static std::size_t run(const ByteSet& set, const std::uint8_t* text) {
    return set.run_avx2(text);
  }
};
#endif

}  // namespace

template <class Runs>
inline runtime::Token Scanner::scan_quickly() {
  const Tables& tables = language_->tables;
  const std::uint8_t* text = text_ + next_;
  text += tables.start[*text] == Start::blank;
  if (tables.start[*text] == Start::blank) text += Runs::run(tables.blanks, text);
  start_ = next_ = static_cast<std::size_t>(text - text_);

  const Start start = tables.start[*text];
  std::size_t length = 2;
  if (start == Start::letter || start == Start::digit) {
    length = 1 + Runs::run(start == Start::letter ? tables.identifier : tables.digits, text + 1);
    if (length > Spelling::longest || !tables.ends_symbol[text[length]]) return scan_generally();
  } else if (start == Start::unusual || (start == Start::pair && !tables.ends_symbol[text[1]])) {
    return scan_generally();
  } else if (start == Start::terminator || !tables.second_of_pair.has(text[1])) {
    ++next_;
    return {runtime::Atom{tables.folded[*text]}, {}};
  }
  const Token* const known = language_->cache.find(Spelling::of(text, length));
  if (known == nullptr) return scan_and_remember(length);
  next_ += length;
  return *known;
}

runtime::Token Scanner::scan_and_remember(std::size_t length) {
  const std::size_t start = start_;
  const Token token = scan_generally();
  if (start_ == start && next_ == start + length)
    language_->cache.add(Spelling::of(text_ + start, length), token);
  return token;
}

runtime::Token Scanner::scan_portably(Scanner& scanner) {
  return scanner.scan_quickly<PortableRuns>();
}

#if defined(__x86_64__)
[[gnu::target("avx2,bmi,bmi2"), gnu::flatten]] runtime::Token Scanner::scan_with_avx2(Scanner& scanner) {
  return scanner.scan_quickly<Avx2Runs>();
}
#else
runtime::Token Scanner::scan_with_avx2(Scanner& scanner) {
  return scan_portably(scanner);
}
#endif

}  // namespace cil::scanner
