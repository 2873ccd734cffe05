// The run-time library, run as System/360 code and compared with the host's arithmetic and formatting.
#include <fmt/core.h>

#include <cmath>
#include <random>
#include <sstream>

#include "s360sim/arch/hex_float.h"
#include "test/unit/catch.h"
#include "test/unit/supervisor/programs.h"

using namespace s360;
using namespace s360::sim;
using namespace s360::sim::test;
using Catch::Matchers::StartsWith;

namespace {

using Random = std::mt19937_64;

LongFloat any_float(Random& random, unsigned lowest, unsigned highest, bool positive = false) {
  constexpr std::uint64_t smallest = std::uint64_t{1} << 52;
  const std::uint64_t fraction = random() % 8 == 0 ? smallest : smallest + random() % (15 * smallest);
  return LongFloat::from_parts(!positive && random() % 2 == 0,
                               static_cast<int>(lowest + random() % (highest - lowest + 1)), fraction);
}

long double value_of(LongFloat x) {
  return std::ldexp((x.sign() ? -1 : 1) * static_cast<long double>(x.fraction()),
                    4 * (x.characteristic() - 78));
}

// Runs `action` with each number in floating register 0, and gives a line of output for each.
std::vector<std::string> for_each_float(const std::vector<LongFloat>& numbers, const std::string& action,
                                        const std::string& input = "") {
  std::string table = "WORK DS D;TABLE EQU *";
  for (const LongFloat x : numbers) table += fmt::format("; DC X'{:016X}'", x.bits);
  const RunResult result =
      run_source(fmt::format(" LA 2,TABLE; LA 3,{};LOOP LD 0,0(2);{}; CALL PUTLN; LA 2,8(2); BCT 3,LOOP",
                             numbers.size(), action),
                 input, table);
  INFO(result.messages);
  REQUIRE(result.messages.empty());
  std::vector<std::string> lines;
  std::istringstream stream(result.output);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  REQUIRE(lines.size() == numbers.size());
  return lines;
}

const std::string show_bits = "; STD 0,WORK; LA 1,WORK; LA 0,8; CALL PUTBYTES";

LongFloat from_hex(const std::string& text) {
  return {std::stoull(text, nullptr, 16)};
}

std::string e_form(const DecimalDigits& x) {
  return fmt::format("{}{}.{} E{:+03}", x.negative ? "-" : "", x.digits[0],
                     x.digits.size() > 1 ? x.digits.substr(1) : "0", x.exponent);
}

void check_function(const std::string& name, long double (*exact)(long double), unsigned lowest,
                    unsigned highest, bool positive = false) {
  Random random(lowest);
  std::vector<LongFloat> arguments;
  while (arguments.size() < 400) {
    const LongFloat x = any_float(random, lowest, highest, positive);
    if (name != "EXP" || std::fabs(value_of(x)) < 174) arguments.push_back(x);
  }
  const std::vector<std::string> results = for_each_float(arguments, " CALL " + name + show_bits);
  for (std::size_t i = 0; i < results.size(); ++i) {
    const long double expected = exact(value_of(arguments[i]));
    INFO(fmt::format("{} of {:016X} gave {}", name, arguments[i].bits, results[i]));
    REQUIRE(std::fabs(value_of(from_hex(results[i])) - expected) <= 3e-15L * std::fabs(expected));
  }
}

}  // namespace

TEST_CASE("integers, characters and bytes are written") {
  const auto written = [](const std::string& body) { return run_source(body).output; };
  CHECK(written(" SR 1,1; CALL PUTINT; L 1,=X'80000000'; CALL PUTINT; CALL PUTLN") == "0-2147483648\n");
  CHECK(written(" LA 1,7; CALL PUTINT; CALL PUTINT; L 1,=F'-1'; CALL PUTINT") == "77-1");
  CHECK(written(" LA 1,X'5F'; CALL PUTCHAR; LA 1,=C'It''s'; LA 0,4; CALL PUTSTR; SR 0,0; CALL PUTSTR") ==
        "¬It's");
  CHECK(written(" SR 1,1; CALL PUTHEX; LA 1,X'A0B'; CALL PUTHEX; L 1,=F'-2'; CALL PUTHEX") == "0A0BFFFFFFFE");
  CHECK(written(" LA 1,=X'1234567890123456789012345678901D'; CALL PUTDEC") ==
        "-1234567890123456789012345678901");
  CHECK(run_source(" L 1,=F'-1'; CALL PUTTO; LA 1,5; CALL PUTINT").messages == "5");
}

TEST_CASE("integers and characters are read") {
  const std::string echo = " CALL GETINT; CALL PUTINT; CALL GETCHAR; CALL PUTCHAR";
  CHECK(run_source(echo + ';' + echo, "\xEF\xBB\xBF \r\n\t+0012,-2147483648\r\n").output ==
        "12,-2147483648\n");
  CHECK(run_source(echo, "2147483647é").output == "2147483647é");
  CHECK(run_source(echo, "0\xE9").output == "0é");
  CHECK(run_source(" CALL PEEKCHAR; CALL PUTHEX; CALL GETCHAR; CALL PUTHEX; CALL GETCHAR; CALL PUTINT", "≤")
            .output == "3F3F-1");
  for (const char* text : {"2147483648", "-2147483649", "42949672970"}) {
    CHECK_THAT(run_source(echo, text).messages, StartsWith("error: an integer in the input is too large"));
  }
  CHECK(run_source(echo, "x").messages ==
        "error: an integer was expected in the input\nnote: called from MAIN+0xA\n");
  CHECK(run_source(echo, " ").status == 1);
}

TEST_CASE("reals are written with the fewest digits, and read back exactly") {
  Random random(1);
  std::vector<LongFloat> numbers{
      {0}, {0x421A000000000000}, {0x7FFFFFFFFFFFFFFF}, {0x0010000000000000}, {0x401999999999999A}};
  for (int power = -30; power < 30; ++power)
    numbers.push_back(float_from_digits<LongFloat>("1", power).value);
  while (numbers.size() < 400) numbers.push_back(any_float(random, 0, 127));
  const std::vector<std::string> longs = for_each_float(numbers, " CALL PUTREAL");
  const std::vector<std::string> shorts = for_each_float(numbers, " CALL PUTSHORT");
  CHECK(longs[1] == "2.6 E+01");
  std::string input;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    REQUIRE(longs[i] == e_form(shortest_digits(numbers[i])));
    REQUIRE(shorts[i] == e_form(shortest_digits(shorten(numbers[i]))));
    input += std::string(longs[i]).erase(longs[i].find(' '), 1) + ' ';
  }
  const std::vector<std::string> back = for_each_float(numbers, " CALL GETREAL" + show_bits, input);
  for (std::size_t i = 0; i < numbers.size(); ++i) REQUIRE(from_hex(back[i]).bits == numbers[i].bits);
}

TEST_CASE("reals are read in every spelling") {
  const std::string echo = " CALL GETREAL; CALL PUTREAL";
  CHECK(run_source(echo, "-.5").output == "-5.0 E-01");
  CHECK(run_source(echo, "12").output == "1.2 E+01");
  CHECK(run_source(echo, "#3").output == "1.0 E+03");
  CHECK(run_source(echo, "0.00125e3").output == "1.25 E+00");
  CHECK(run_source(echo, "1E-99999999999").output == "0.0 E+00");
  CHECK(run_source(echo, '1' + std::string(60, '0') + ".5").output == "1.0 E+60");
  CHECK_THAT(run_source(echo, "8E75").messages, StartsWith("error: a number in the input is too large"));
  CHECK_THAT(run_source(echo, ".").messages, StartsWith("error: a number was expected"));
}

TEST_CASE("PUTGEN writes as C's %g does") {
  Random random(2);
  std::vector<LongFloat> numbers{
      {0}, {0x4128000000000000}, {0x4138000000000000}, {0x40FFFFFFFFFFFFFF}, {0x45186A0000000000}};
  while (numbers.size() < 200) numbers.push_back(any_float(random, 56, 78));
  for (const int digits : {1, 6, 12, 18}) {
    const std::vector<std::string> lines =
        for_each_float(numbers, fmt::format(" LA 1,{}; CALL PUTGEN", digits));
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      char expected[60];
      std::snprintf(expected, sizeof expected, "%.*Lg", digits, value_of(numbers[i]));
      REQUIRE(lines[i] == expected);
    }
  }
}

TEST_CASE("the six functions are right to 14 digits") {
  for (const auto& [lowest, highest] : {std::pair{63U, 66U}, {64U, 71U}, {4U, 127U}}) {
    check_function("SQRT", sqrtl, lowest, highest, true);
    check_function("LN", logl, lowest, highest, true);
    check_function("EXP", expl, lowest, highest);
    check_function("SIN", sinl, lowest, highest);
    check_function("COS", cosl, lowest, highest);
    check_function("ARCTAN", atanl, lowest, highest);
  }
}

TEST_CASE("the functions are exact where they can be, and refuse what has no value") {
  const auto of = [](const char* name, const char* argument) {
    const RunResult result = run_source(fmt::format(" LD 0,=D'{}'; CALL {}; CALL PUTREAL", argument, name));
    return result.output + result.messages;
  };
  CHECK(of("EXP", "0") == "1.0 E+00");
  CHECK(of("COS", "0") == "1.0 E+00");
  CHECK(of("EXP", "-200") == "0.0 E+00");
  for (const char* name : {"SIN", "ARCTAN", "SQRT"}) CHECK(of(name, "0") == "0.0 E+00");
  CHECK(of("LN", "1") == "0.0 E+00");
  CHECK_THAT(of("SIN", "3.141592653589793116"), StartsWith("1.22464679914735"));
  CHECK_THAT(of("SQRT", "-1"), StartsWith("error: the square root of a negative number"));
  CHECK_THAT(of("LN", "0"), StartsWith("error: the logarithm"));
  CHECK_THAT(of("EXP", "175"), StartsWith("error: the exponential"));

  std::vector<LongFloat> squares;
  for (int root = 1; root <= 400; ++root) squares.push_back(float_from_integer(root * root));
  const std::vector<std::string> roots = for_each_float(squares, " CALL SQRT" + show_bits);
  for (std::size_t i = 0; i < roots.size(); ++i) REQUIRE(value_of(from_hex(roots[i])) == i + 1);
}

TEST_CASE("a routine keeps every register but its result") {
  for (const char* name : {"PUTINT", "PUTREAL", "PUTGEN", "GETREAL", "SQRT", "SIN", "EXP", "LN", "ARCTAN"}) {
    CAPTURE(name);
    const RunResult result =
        run_source(fmt::format(" LD 0,=D'2'; LDR 2,0; LDR 4,0; LDR 6,0; LA 1,9; STM 0,13,BEFORE; CALL {}; "
                               "STM 0,13,AFTER; LA 15,9;"
                               " CLC BEFORE(56),AFTER; BNE DONE; ADR 2,4; ADR 2,6; CD 2,=D'6'; BNE DONE",
                               name),
                   "5", "BEFORE DS 14F;AFTER DS 14F");
    CHECK(result.status == 0);
  }
}

TEST_CASE("released storage is used again, and comes as zeros") {
  for (const int size : {0, 4, 20, 1020, 5000}) {
    CAPTURE(size);
    const RunResult result =
        run_source(fmt::format(" L 3,=F'20000';LOOP L 1,=F'{}'; CALL GETMAIN; LA 15,9; LA 4,7; NR 4,1; O "
                               "4,0(1); BNZ DONE; MVI 0(1),1; CALL FREEMAIN; BCT 3,LOOP",
                               size));
    CHECK((result.status == 0 && result.messages.empty()));
  }
  CHECK_THAT(run_source(" LA 1,8; CALL GETMAIN; CALL FREEMAIN; CALL FREEMAIN").messages,
             StartsWith("error: storage is released"));
  CHECK_THAT(run_source("LOOP LA 1,100; CALL GETMAIN; B LOOP").messages,
             StartsWith("error: storage is exhausted"));
}

TEST_CASE("ONCHECK hands a program check to a procedure") {
  const RunResult result = run_source(
      " LA 1,CAUGHT; CALL ONCHECK; SR 4,4; DR 2,4;AFTER B DONE;CAUGHT CALL PUTINT; S 0,=A(AFTER); LR 1,0; "
      "CALL PUTINT");
  CHECK((result.status == 0 && result.output == "90"));
}
