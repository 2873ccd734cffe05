// The instructions that CGS chooses, and code that outgrows its registers and base registers.
#include "s360sim/arch/object_module.h"
#include "test/unit/catch.h"
#include "test/unit/cgs/workbench.h"

using namespace cil::cgs;
using test::Workbench;

namespace {

std::string instructions(std::string_view words) {
  Workbench bench;
  bench.code(words);
  return bench.mnemonics();
}

// With I in register 5.
std::string with_fast_variable(std::string_view words) {
  Workbench bench;
  bench.generator.set_status(Register{5}, Status::fast, bench["I"]);
  bench.code(words);
  return bench.mnemonics();
}

void begin_procedure(Workbench& bench, const std::string& name) {
  bench.generator.use_code_area(bench.generator.create_area(AreaClass::code));
  bench.code(name + " : prolog");
}

void add_filler(Workbench& bench, int statements) {
  for (int i = 0; i < statements; ++i) bench.code("E E " + std::to_string(5000 + i) + " + =");
}

}  // namespace

TEST_CASE("operands are used where they lie, and constants are folded") {
  CHECK(instructions("X A B + =") == "L A ST");
  CHECK(instructions("X A H - =") == "L SH ST");
  CHECK(instructions("X 2 3 4 * + =") == "LA ST");
  CHECK(instructions("X 0 =") == "SR ST");
  CHECK(instructions("X A 1 + B + 2 + =") == "L A A ST");
  CHECK(instructions("X A 1 - =") == "L BCTR ST");
  CHECK(instructions("X A 8 * =") == "L SLL ST");
  CHECK(instructions("X A 10 * =") == "L MH ST");
  CHECK(instructions("X H A * =") == "L MH ST");
  CHECK(instructions("X A B * =") == "L M ST");
  CHECK(instructions("X A B // =") == "L SRDA D ST");
  CHECK(instructions("Y 7 =") == "MVI");
  CHECK(instructions("F F G * G + =") == "LD MD AD STD");
  CHECK(instructions("X V I 1 + 4 * [] =") == "L SLL L ST");
  CHECK(instructions("X P 8 + ^ =") == "L L ST");
}

TEST_CASE("values are reused from registers until a store may have changed them") {
  CHECK(instructions("X A = B X C + =") == "L ST A ST");
  CHECK(instructions("X A = P ^ 1 = B X =") == "L ST L LA ST L ST");
  CHECK(instructions("X A = PUTINT call B X =") == "L ST L BALR L ST");
}

TEST_CASE("a byte's bits are changed and tested where they lie") {
  CHECK(instructions("Y Y 128 | =") == "OI");
  CHECK(instructions("Y Y 15 & =") == "NI");
  CHECK(instructions("Y Y 256 | =") == "SR IC O STC");
  CHECK(instructions("L : Y 4 & L goif") == "TM BC");
  CHECK(instructions("L : A 4 & 0 == L goif") == "L N BC");
  CHECK(instructions("L : A 4 & 0 > L goif") == "L N LTR BC");
}

TEST_CASE("relations branch on the condition code") {
  CHECK(instructions("L : A B < L goif") == "L C BC");
  CHECK(instructions("L : A 0 == L goif") == "L LTR BC");
  CHECK(instructions("L : Y L goifnot") == "CLI BC");
  CHECK(instructions("L : A B < and( C 0 > )and L goifnot") == "L C BC L LTR BC");

  Workbench bench;
  bench.code("L :");
  bench["T"] = bench.expression("A B <");
  bench.code("T L goifnot");
  CHECK(bench.mnemonics() == "L C BC");
}

TEST_CASE("a value's last use works in its register, also from one bracket to the next") {
  Workbench bench;
  bench["T"] = bench.expression("A B +");
  bench["U"] = bench.expression("C D -");
  bench.code("X T 4 * U + =");
  CHECK(bench.mnemonics() == "L A L S SLL AR ST");
}

TEST_CASE("a variable in a register is worked on there") {
  CHECK(with_fast_variable("I I 1 + =") == "A");
  CHECK(with_fast_variable("I I 4 * J + =") == "SLL A");
  CHECK(with_fast_variable("V I [] I =") == "ST");
  CHECK(with_fast_variable("I dup 1 = 1 100 for next") == "LA C BC A C BC");
  CHECK(instructions("R1 A B + = PUTINT call") == "L A L BALR");
}

TEST_CASE("temporaries are reused") {
  Workbench bench;
  std::uint32_t size = 0;
  for (int round = 0; round < 3; ++round) {
    bench["T"] = bench.expression("A B +");
    bench["N"] = bench.generator.create(Kind::label);
    bench.code("C N goif N :");
    bench.generator.release(bench["N"]);
    bench.code("X T =");
    if (round == 0) size = bench.generator.data_location().offset;
  }
  CHECK(bench.generator.data_location().offset == size);
}

TEST_CASE("a value computed before a loop survives it") {
  Workbench bench;
  bench.code("A 2 =");
  bench["T"] = bench.expression("A 1 +");
  bench.code("L : I T < M goifnot");
  bench["U"] = bench.expression("I 100 +");
  bench["N"] = bench.generator.create(Kind::label);
  bench.code("N go N : U show I I 1 + = L go M :");
  CHECK(bench.run().output == "100 101 102 ");
}

TEST_CASE("more live values than registers, beyond the reach of register 12") {
  Workbench bench;
  bench.generator.allocate(Kind::fwi, 5000);
  bench["Z"] = bench.generator.allocate(Kind::fwi);
  std::string text = "Z 3 = ";
  for (int i = 1; i <= 100; ++i) text += "Z Z " + std::to_string(i) + " + * ";
  for (int i = 1; i < 100; ++i) text += "+ ";
  bench.code(text + "show");
  CHECK(bench.run().output == std::to_string(3 * (300 + 5050)) + " ");
}

TEST_CASE("branches and pointers reach any page, wherever the page ends") {
  for (int shift = 0; shift < 12; ++shift) {
    Workbench bench;
    bench.generator.allocate(Kind::fwi, 2000);
    for (int i = 0; i < shift; ++i) bench.code("X A 1 - =");
    bench.code("P M @ = L : I I 1 + = I 2 > P goif");
    add_filler(bench, 1500);
    bench.code("L go");
    add_filler(bench, 700);
    bench.code("M : E show");
    CHECK(bench.run().output == std::to_string(2 * (1500 * 5000 + 1500 * 1499 / 2)) + " ");
  }
}

TEST_CASE("the program's exit may lie at a page's end") {
  for (int halfwords = 1980; halfwords < 2030; ++halfwords) {
    Workbench bench;
    bench.code("7 show");
    for (int i = 0; i < halfwords; ++i) bench.code("R2 0 =");
    const s360::sim::RunResult result = bench.run();
    CHECK(result.output + result.messages == "7 ");
  }
}

TEST_CASE("a table among the code stays whole when it runs over a page's end") {
  for (const int statements : {0, 300, 480, 495}) {
    Workbench bench;
    add_filler(bench, statements);
    bench.code("L go");
    bench.generator.assign_address(bench["T"] = bench.generator.create(Kind::fwi), [&] {
      bench.generator.enter(AreaClass::code, std::nullopt, Constant::integer(0));
      return bench.generator.code_location();
    }());
    for (int i = 0; i < 1200; ++i) bench.generator.enter(AreaClass::code, std::nullopt, Constant::integer(i));
    bench.code("L : T 4796 [] show I dup 1 = 1 2 for T I 4 * [] show next");
    const auto result = bench.run();
    INFO(statements << " statements: " << result.messages);
    CHECK(result.output == "1199 1 2 ");
  }
}

TEST_CASE("recursion, with temporaries in the frame, however large that is") {
  for (const std::int32_t padding : {0, 3000}) {
    Workbench bench;
    bench.code("R1 15 = Q call R1 show");
    begin_procedure(bench, "Q");
    bench.generator.allocate(Kind::fwi, padding);
    bench["N"] = bench.generator.allocate(Kind::fwi);
    bench.code("N R1 = N 2 < L goifnot return L : R1 N 1 - = Q call");
    bench["T"] = bench.expression("R1");
    bench.code("M go M : R1 N 2 - = Q call R1 R1 T + = return");
    CHECK(bench.run().output == "610 ");
  }
}

TEST_CASE("a jump out of procedures frees their frames and restores the registers") {
  Workbench bench;
  bench.generator.set_status(Register{5}, Status::fast, bench["I"]);
  bench.code("I 7 = P frame = A top = Q call 1 show L : I show top A - show");
  begin_procedure(bench, "Q");
  bench.code("R5 100000 extend = J J 1 + = J 3 > M goif Q call M :");
  add_filler(bench, 600);
  bench.code("L P jumpout");
  CHECK(bench.run().output == "7 0 ");
}

TEST_CASE("endless recursion stops with a message, or in the compiler's handler") {
  for (const bool handled : {false, true}) {
    Workbench bench;
    bench.code("Q call");
    begin_procedure(bench, "Q");
    bench.code("Q call return");
    bench["S"] = bench.generator.create(Kind::procedure);
    if (handled) bench.generator.on_stack_full(bench["S"]);
    bench.code("S : prolog 5 show 9 stop");
    const auto result = bench.run();
    CHECK(result.status == (handled ? 9 : 1));
    CHECK(result.output == (handled ? "5 " : ""));
    CHECK((result.messages.find("exhausted storage") == std::string::npos) == handled);
  }
}

TEST_CASE("separately compiled modules share procedures and variables, and keep their own DATAAREA 2") {
  Workbench library;
  library.generator.initialize(library["A"], 1, Constant::integer(100000));
  library.generator.entry(library["A"], "TOTAL");
  library.generator.entry(library["Q"], "ADD");
  begin_procedure(library, "Q");
  library.code("A A R1 + = R1 A 7000 + = return");

  Workbench program;
  program.generator.external(program["TOTAL"] = program.generator.create(Kind::fwi), "TOTAL");
  program.code("A 1 = R1 20 = Q call R1 show TOTAL show A show");
  program.generator.external(program["Q"], "ADD");

  const s360::sim::Deck decks[] = {{"program", program.deck()}, {"library", library.deck()}};
  s360::sim::StringChannels channels;
  CHECK(s360::sim::run_program(s360::sim::link(decks), channels) == 0);
  CHECK(channels.output == "107020 100020 1 ");
}

TEST_CASE("an undefined label is reported with the site of its first use") {
  Workbench bench;
  std::uint32_t site = 17;
  bench.generator.track_sites([&] { return site; });
  bench.code("L go");
  site = 18;
  bench.code("L go");
  try {
    bench.deck();
  } catch (const UndefinedLabel& failure) {
    site = failure.site;
  }
  CHECK(site == 17);
}

TEST_CASE("there is no module unless CGS was used") {
  cil::runtime::Storage storage;
  CHECK(Generator(storage).finish() == nullptr);
}
