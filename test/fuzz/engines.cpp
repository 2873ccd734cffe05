// Any bytes as a program, under all engines at once. A crash or a difference between them is a finding.
// The input is the condition code and program mask, sixteen bytes that choose the registers, and the code.
#include <cstdio>
#include <cstdlib>

#include "s360sim/processor.h"
#include "test/unit/cpu/lockstep.h"

namespace {

using namespace s360::sim;

constexpr Address origin = 0x100;
constexpr std::size_t header_size = 17;

// Addresses in and near the code, and the edges of storage and of arithmetic.
std::uint32_t register_value(std::uint8_t choice) {
  constexpr std::uint32_t anchors[] = {origin,     0,          origin | 0x40000000, 0x2000, storage_size - 16,
                                       0x7FFFFFF0, 0xFFFFFFF0, 0x41100000};
  return anchors[choice / 32] + choice % 32U;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < header_size) return 0;
  const auto load = [data, size](Processor& processor) {
    processor.set_psw(Psw::from_bits(std::uint64_t{data[0]} << 24 | origin));
    for (std::size_t number = 0; number < 16; ++number)
      processor.registers()[number] = register_value(data[1 + number]);
    processor.write(origin, {data + header_size, size - header_size});
  };
  const std::string difference = test::compare_engines(load, 8, 600);
  if (difference.empty()) return 0;
  std::puts(difference.c_str());
  std::abort();
}
