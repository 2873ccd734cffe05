// Exact conversion between hexadecimal floating point and decimal digits, by arithmetic on big integers.
#include "s360sim/arch/hex_float.h"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>

namespace s360 {
namespace {

namespace mp = boost::multiprecision;

// Wide enough for the most digits that count, scaled to the smallest number.
using Big =
    mp::number<mp::cpp_int_backend<2048, 2048, mp::unsigned_magnitude, mp::unchecked, void>, mp::et_off>;

// No point halfway between two numbers has this many digits, so later ones cannot change the rounding.
constexpr std::size_t digits_that_count = 280;
constexpr int beyond_any_magnitude = 100;  // as a power of ten

// numerator / denominator
struct Ratio {
  Big numerator;
  Big denominator = 1;

  void scale_by_ten(int power) {
    (power < 0 ? denominator : numerator) *= mp::pow(Big{10}, static_cast<unsigned>(std::abs(power)));
  }
  void scale_by_two(int power) { (power < 0 ? denominator : numerator) <<= std::abs(power); }
  std::uint64_t floor() const { return static_cast<std::uint64_t>(numerator / denominator); }
  int log2_within_one() const {
    return static_cast<int>(mp::msb(numerator)) - static_cast<int>(mp::msb(denominator));
  }
};

// The nearest normalized fraction, with no bound on the characteristic. The value is not zero.
template <class Float>
detail::FloatParts round_to_float(const Big& integer, int power_of_ten) {
  Ratio value{integer};
  value.scale_by_ten(power_of_ten);
  int exponent = (value.log2_within_one() - 1 + 4000) / 4 - 1000 + 1;  // of 16; right, or one too small
  value.scale_by_two(Float::fraction_bits + 1 - 4 * exponent);
  std::uint64_t doubled = value.floor();
  if (doubled >> (Float::fraction_bits + 1) != 0) {
    doubled >>= 4;
    ++exponent;
  }
  const std::uint64_t fraction = (doubled + 1) >> 1;
  if (fraction > Float::fraction_mask) return {fraction >> 4, exponent + 65};
  return {fraction, exponent + 64};
}

DecimalDigits spell(bool negative, std::uint64_t integer, int power_of_ten) {
  std::string digits = std::to_string(integer);
  const int exponent = power_of_ten + static_cast<int>(digits.size()) - 1;
  digits.erase(digits.find_last_not_of('0') + 1);
  return {negative, digits, exponent};
}

template <class Float>
DecimalDigits shortest(Float x) {
  if (x.is_zero()) return {false, "0", 0};
  const detail::FloatParts parts = detail::normalize(x);
  Ratio exact{parts.fraction};
  exact.scale_by_two(4 * (parts.characteristic - 64) - Float::fraction_bits);

  // From a unit above the value downwards, try the multiples of a power of ten on each side of it.
  for (int power = exact.log2_within_one() * 30103 / 100000 + 1;; --power) {
    Ratio doubled = exact;
    doubled.scale_by_ten(-power);
    doubled.scale_by_two(1);
    const std::uint64_t halves = doubled.floor();
    const std::uint64_t nearer = (halves + 1) / 2;
    for (const std::uint64_t candidate : {nearer, halves % 2 == 0 ? nearer + 1 : nearer - 1}) {
      if (candidate == 0) continue;
      const detail::FloatParts back = round_to_float<Float>(candidate, power);
      if (back.fraction == parts.fraction && back.characteristic == parts.characteristic) {
        return spell(x.sign(), candidate, power);
      }
    }
  }
}

}  // namespace

template <class Float>
FloatResult<Float> float_from_digits(std::string_view digits, std::int64_t exponent, bool negative) {
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
  if (digits.empty()) return {};
  constexpr std::int64_t far = std::int64_t{1} << 62;
  const auto magnitude = static_cast<int>(std::clamp<std::int64_t>(
      std::clamp(exponent, -far, far) + std::ssize(digits), -beyond_any_magnitude, beyond_any_magnitude));
  digits = digits.substr(0, digits_that_count);

  Big integer = 0;
  for (const char digit : digits) integer = integer * 10U + static_cast<unsigned>(digit - '0');
  const detail::FloatParts parts =
      round_to_float<Float>(integer, magnitude - static_cast<int>(digits.size()));
  if (parts.characteristic > 127) {
    return {Float::from_parts(negative, 127, Float::fraction_mask), FloatException::overflow};
  }
  return detail::check_range<Float>(negative, parts.characteristic, parts.fraction);
}

template FloatResult<ShortFloat> float_from_digits(std::string_view, std::int64_t, bool);
template FloatResult<LongFloat> float_from_digits(std::string_view, std::int64_t, bool);

DecimalDigits shortest_digits(ShortFloat x) {
  return shortest(x);
}

DecimalDigits shortest_digits(LongFloat x) {
  return shortest(x);
}

}  // namespace s360
