// The machine's definition: its instruction table, disassembly, hexadecimal floating point and packed
// decimal. Cases marked "manual" are worked examples of IBM's Principles of Operation.
#include <fmt/core.h>

#include <cstdio>
#include <map>
#include <random>

#include "s360sim/arch/decimal.h"
#include "s360sim/arch/disassembler.h"
#include "s360sim/arch/hex_float.h"
#include "test/unit/catch.h"

using namespace s360;

namespace {

Decimal number(std::string_view text) {
  return decimal_from_text(text).value();
}

template <class Float>
std::string spelling(Float x) {
  const DecimalDigits digits = shortest_digits(x);
  return fmt::format("{}{}E{}", digits.negative ? "-" : "", digits.digits, digits.exponent);
}

template <class Float>
void check_round_trips() {
  std::mt19937_64 random(1);
  for (int i = 0; i < 300; ++i) {
    const std::uint64_t smallest = (Float::fraction_mask + 1) / 16;
    const std::uint64_t fraction = i % 10 == 0 ? smallest : smallest + random() % (15 * smallest);
    const Float x = Float::from_parts(i % 2 == 0, static_cast<int>(random() % 128), fraction);
    const DecimalDigits text = shortest_digits(x);
    const std::int64_t scale = text.exponent + 1 - std::ssize(text.digits);
    REQUIRE(float_from_digits<Float>(text.digits, scale, text.negative).value.bits == x.bits);
    const std::string_view fewer = std::string_view(text.digits).substr(0, text.digits.size() - 1);
    REQUIRE(float_from_digits<Float>(fewer, scale + 1, text.negative).value.bits != x.bits);
  }
}

}  // namespace

TEST_CASE("the table has the 143 instructions, found by code and by mnemonic") {
  int unprivileged = 0;
  for (const InstructionInfo& row : all_instructions()) {
    REQUIRE(find_instruction(row.mnemonic) == &row);
    REQUIRE(&info(row.opcode) == &row);
    unprivileged += !row.privileged;
  }
  CHECK(all_instructions().size() == 143);
  CHECK(unprivileged == 132);
  CHECK(find_instruction("bxle")->opcode == Opcode::bxle);
  CHECK(find_instruction("MVCL") == nullptr);
  CHECK(find_instruction(std::uint8_t{0xBF}) == nullptr);
}

TEST_CASE("instructions are encoded and spelt as an assembler would") {
  const auto both = [](const Instruction& i) { return to_hex(i) + ' ' + disassemble(i); };
  CHECK(both(encode_rr(Opcode::or_, 1, 15)) == "161F OR    1,15");
  CHECK(both(encode_rx(Opcode::l, 1, 2, {13, 8})) == "5812D008 L     1,8(2,13)");
  CHECK(both(encode_rx(Opcode::la, 1, 0, {0, 4095})) == "41100FFF LA    1,4095");
  CHECK(both(encode_rs(Opcode::stm, 14, 12, {13, 12})) == "90ECD00C STM   14,12,12(13)");
  CHECK(both(encode_si(Opcode::cli, {3, 1}, 0xC1)) == "95C13001 CLI   1(3),X'C1'");
  CHECK(both(encode_ss(Opcode::mvc, {1, 0}, 256, {2, 4})) == "D2FF10002004 MVC   0(256,1),4(2)");
  CHECK(both(encode_ss(Opcode::ap, {1, 0}, 16, {2, 4}, 1)) == "FAF010002004 AP    0(16,1),4(1,2)");
  CHECK(both(Instruction{}) == "0000 DC    X'0000'");
}

#ifdef S390_OBJDUMP
namespace {

// Makes "L     1,8(2,13)" and "l\t%r1,8(%r2,%r13)" alike.
std::string canonical(std::string text) {
  if (const std::size_t at = text.find("X'"); at != std::string::npos) {
    text = text.substr(0, at) + std::to_string(std::stoi(text.substr(at + 2), nullptr, 16));
  }
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '%')
      ++i;
    else if (text[i] > ' ')
      result += static_cast<char>(std::tolower(text[i]));
  }
  return result;
}

// objdump spells conditions as extended mnemonics, with no mask operand, and ME by its later name.
std::string as_objdump_would(const Instruction& instruction) {
  static const char* const conditions[] = {"",  "o",   "h",  "nle", "l",  "nhe", "lh", "ne",
                                           "e", "nlh", "he", "nl",  "le", "nh",  "no", ""};
  const std::string ours = canonical(disassemble(instruction));
  if (ours.starts_with("me")) return "md" + ours.substr(1);
  if (info(instruction.opcode()).r1 != RegisterUse::mask) return ours;
  return fmt::format("b{}{}{}", conditions[instruction.r1()], instruction.length() == 2 ? "r" : "",
                     ours.substr(ours.find(',') + 1));
}

std::map<std::size_t, std::string> run_objdump(const std::vector<std::uint8_t>& code) {
  std::FILE* file = std::tmpfile();
  REQUIRE(std::fwrite(code.data(), 1, code.size(), file) == code.size());
  std::fflush(file);
  const std::string command = fmt::format("'{}' -D -b binary -m s390:31-bit --no-show-raw-insn /dev/fd/{}",
                                          S390_OBJDUMP, fileno(file));
  std::FILE* output = popen(command.c_str(), "r");
  std::map<std::size_t, std::string> lines;
  for (char line[200]; std::fgets(line, sizeof line, output) != nullptr;) {
    char* rest = nullptr;
    const std::size_t offset = std::strtoul(line, &rest, 16);
    if (rest != line && *rest == ':') lines[offset] = canonical(rest + 1);
  }
  REQUIRE(pclose(output) == 0);
  std::fclose(file);
  return lines;
}

}  // namespace

TEST_CASE("the disassembler agrees with GNU objdump") {
  std::mt19937 random(1);
  const auto field = [&random](unsigned limit) { return 1 + static_cast<unsigned>(random() % limit); };
  std::vector<std::uint8_t> code;
  for (const InstructionInfo& row : all_instructions()) {
    for (int i = 0; i < 20 && !row.privileged; ++i) {
      const bool has_r1 = row.format != Format::si_address;
      const bool has_r2 = has_r1 && row.format != Format::rr_one && row.format != Format::rs_shift;
      const Instruction instruction =
          encode(row.opcode, (has_r1 ? field(15) << 4 : 0) | (has_r2 ? field(15) : 0),
                 {field(15), field(4095)}, {field(15), field(4095)});
      code.insert(code.end(), instruction.text().begin(), instruction.text().end());
    }
  }
  const std::map<std::size_t, std::string> lines = run_objdump(code);
  REQUIRE(lines.size() == 132 * 20);
  for (const auto& [offset, text] : lines) CHECK(as_objdump_would(decode(&code[offset])) == text);
}
#endif

TEST_CASE("floating-point arithmetic gives the manual's results") {
  CHECK(add(ShortFloat{0xC3082100}, ShortFloat{0x41123456}).value.bits == 0xC280ECBB);
  CHECK(add_unnormalized(ShortFloat{0xC3082100}, ShortFloat{0x41123456}).value.bits == 0xC3080ECB);
  CHECK(halve(LongFloat{0x483000000000000F}).value.bits == 0x4818000000000007);
  CHECK(multiply(LongFloat{0xB360606060606060}, LongFloat{0xDA20000020000020}).value.bits ==
        0x4CC0C0C181818241);
  CHECK(divide(ShortFloat{0xC3082100}, ShortFloat{0x43001234}).value.bits == 0xC272522F);
  CHECK(divide(ShortFloat{0x42101010}, ShortFloat{0x45111111}).value.bits == 0x3DF0F0F0);
  CHECK(divide(ShortFloat{0x4830000F}, ShortFloat{0x41400000}).value.bits == 0x47C0003C);
}

TEST_CASE("floating point has one guard digit") {
  CHECK(subtract(ShortFloat{0x41100000}, ShortFloat{0x40FFFFFF}).value.bits == 0x3B100000);
  CHECK(subtract(ShortFloat{0x41100000}, ShortFloat{0x3B100000}).value.bits == 0x40FFFFFF);
  CHECK(subtract(ShortFloat{0x41100000}, ShortFloat{0x3AFFFFFF}).value.bits == 0x41100000);
  CHECK(compare(ShortFloat{0x43001000}, ShortFloat{0x41100001}) == 0);
  CHECK(compare(ShortFloat{0x43001000}, ShortFloat{0x41100010}) == -1);
  CHECK(compare(ShortFloat{0x80000000}, ShortFloat{0x7F000000}) == 0);
}

TEST_CASE("floating-point results carry their exceptions") {
  const auto overflow = add(ShortFloat{0x7FF00000}, ShortFloat{0x7F100000});
  CHECK((overflow.failed() && overflow.value.bits == 0x00100000));
  const auto underflow = halve(ShortFloat{0x00100000});
  CHECK(underflow.exception == FloatException::underflow);
  CHECK((underflow.value.bits == 0 && underflow.unmasked.bits == 0x7F800000));
  const auto cancelled = subtract(ShortFloat{0xC2123456}, ShortFloat{0xC2123456});
  CHECK(cancelled.exception == FloatException::significance);
  CHECK((cancelled.value.bits == 0 && cancelled.unmasked.bits == 0x42000000));
  CHECK(divide(LongFloat{1}, LongFloat{0x41ULL << 56}).exception == FloatException::divide);
}

TEST_CASE("floating point converts to and from integers, towards zero") {
  CHECK(float_from_integer(-59).bits == 0xC23B000000000000);
  CHECK(to_integer(float_from_integer(INT32_MIN)).value == INT32_MIN);
  CHECK_FALSE(to_integer(float_from_integer(INT32_MIN)).overflow);
  CHECK(to_integer(negate(float_from_integer(INT32_MIN))).overflow);
  CHECK(to_integer(LongFloat{0xC12FFFFFFFFFFFFF}).value == -2);
  CHECK(to_integer(LongFloat{0x40FFFFFFFFFFFFFF}).value == 0);
  CHECK(to_integer(LongFloat{0x7F10000000000000}).overflow);
}

TEST_CASE("decimal digits round to the nearest floating-point number") {
  CHECK(float_from_digits<ShortFloat>("1", -1).value.bits == 0x4019999A);
  CHECK(float_from_digits<LongFloat>("1", -1).value.bits == 0x401999999999999A);
  CHECK(float_from_digits<ShortFloat>("5925", -2, true).value.bits == 0xC23B4000);
  CHECK(float_from_digits<LongFloat>("314159265358979323846", -20).value.bits == 0x413243F6A8885A31);
  CHECK(float_from_digits<ShortFloat>("99999999", -8).value.bits == 0x41100000);
  CHECK(float_from_digits<ShortFloat>("16777224", 0).value.bits == 0x47100001);
  CHECK(float_from_digits<ShortFloat>("16777223" + std::string(5000, '9'), -5000).value.bits == 0x47100000);
  CHECK(float_from_digits<LongFloat>("000", 999).value.bits == 0);
  CHECK(float_from_digits<LongFloat>("72", 74).exception == FloatException::none);
  CHECK(float_from_digits<LongFloat>("73", 74).exception == FloatException::overflow);
  CHECK(float_from_digits<LongFloat>("54", -80).exception == FloatException::none);
  CHECK(float_from_digits<LongFloat>("53", -80).exception == FloatException::underflow);
  CHECK(float_from_digits<LongFloat>("1", INT64_MAX).exception == FloatException::overflow);
  CHECK(float_from_digits<LongFloat>(std::string(300, '7'), INT64_MIN).exception ==
        FloatException::underflow);
}

TEST_CASE("the shortest digits identify a floating-point number") {
  CHECK(spelling(ShortFloat{0x421A0000}) == "26E1");
  CHECK(spelling(ShortFloat{0x4019999A}) == "1E-1");
  CHECK(spelling(LongFloat{0xC164000000000000}) == "-625E0");
  CHECK(spelling(LongFloat{0x4E00000000000064}) == "1E2");
  CHECK(spelling(LongFloat{0x8000000000000000}) == "0E0");
  check_round_trips<ShortFloat>();
  check_round_trips<LongFloat>();
}

TEST_CASE("packed fields are checked") {
  const auto text = [](std::vector<std::uint8_t> field) {
    const std::optional<Decimal> value = load_decimal(field);
    return value ? to_string(*value) : "invalid";
  };
  CHECK(text({0x38, 0x46, 0x0D}) == "-38460");
  CHECK(text({0x1B}) == "-1");
  CHECK(text({0x1F}) == "1");
  CHECK(text({0x19}) == "invalid");
  CHECK(text({0xA0, 0, 0, 0, 0, 0, 0, 0, 0x0C}) == "invalid");
  std::vector<std::uint8_t> field(3);
  store_decimal(number("-1234"), field);
  CHECK(field == std::vector<std::uint8_t>{0x01, 0x23, 0x4D});
  CHECK_FALSE(decimal_from_text(std::string(32, '1')));
  CHECK_FALSE(decimal_from_text("-"));
  CHECK_FALSE(decimal_from_text("1 2"));
}

TEST_CASE("decimal arithmetic agrees with binary up to 31 digits") {
  __extension__ using Integer = __int128;
  const Integer limit = Integer{10'000'000'000'000'000} * 1'000'000'000'000'000;
  const auto text = [](Integer value) { return fmt::format("{}", value); };
  std::mt19937_64 random(1);
  const auto any = [&] {
    const Integer magnitude =
        static_cast<Integer>(Uint128{random()} << 63 ^ random()) % limit >> random() % 104;
    return random() % 2 == 0 ? magnitude : -magnitude;
  };
  for (int i = 0; i < 3000; ++i) {
    const Integer a = any();
    const Integer b = any();
    const Decimal x = number(text(a));
    const Decimal y = number(text(b));
    CAPTURE(text(a), text(b));
    REQUIRE(to_string(add(x, y).value) == text((a + b) % limit));
    REQUIRE(to_string(subtract(x, y).value) == text((a - b) % limit));
    REQUIRE(compare(x, y) == (a > b) - (a < b));
    Integer product = 0;
    const bool overflow = __builtin_mul_overflow(a, b, &product) || product / limit != 0;
    REQUIRE(multiply(x, y).overflow == overflow);
    if (!overflow) REQUIRE(to_string(multiply(x, y).value) == text(product));
    REQUIRE(divide(x, y).has_value() == (b != 0));
    if (b == 0) continue;
    REQUIRE(to_string(divide(x, y)->quotient) == text(a / b));
    REQUIRE(to_string(divide(x, y)->remainder) == text(a % b));
  }
  CHECK(add(number(std::string(31, '9')), number("1")).overflow);
}

TEST_CASE("decimal converts to and from integers and floating point") {
  CHECK(to_string(decimal_from_integer(INT64_MIN)) == "-9223372036854775808");
  CHECK(to_integer(number("-2147483648")).value == INT32_MIN);
  CHECK(to_integer(number("2147483648")).overflow);
  CHECK(to_float(number("-59")).bits == 0xC23B000000000000);
  CHECK(to_float(number("1152921504606846975")).bits == 0x4FFFFFFFFFFFFFFF);
  CHECK(to_string(decimal_from_float(LongFloat{0xC23BF00000000000}).value) == "-59");
  CHECK(to_string(decimal_from_float(LongFloat{0x5A10000000000000}).value) ==
        "1267650600228229401496703205376");
  CHECK(decimal_from_float(LongFloat{0x5A80000000000000}).overflow);
}
