// Spells an instruction's operands according to its format.
#include "s360sim/arch/disassembler.h"

#include <fmt/core.h>

namespace s360 {
namespace {

std::string spell(BaseDisplacement address) {
  if (address.base == 0) return fmt::format("{}", address.displacement);
  return fmt::format("{}({})", address.displacement, address.base);
}

// With an index or a length before the base.
std::string spell(BaseDisplacement address, unsigned middle) {
  if (address.base == 0 && middle == 0) return spell(address);
  return fmt::format("{}({},{})", address.displacement, middle, address.base);
}

std::string operands(const Instruction& i, Format format) {
  switch (format) {
    case Format::rr: return fmt::format("{},{}", i.r1(), i.r2());
    case Format::rr_one: return fmt::format("{}", i.r1());
    case Format::rr_immediate: return fmt::format("{}", i.immediate());
    case Format::rx: return fmt::format("{},{}", i.r1(), spell(i.address(), i.r2()));
    case Format::rs: return fmt::format("{},{},{}", i.r1(), i.r2(), spell(i.address()));
    case Format::rs_shift: return fmt::format("{},{}", i.r1(), spell(i.address()));
    case Format::si: return fmt::format("{},X'{:02X}'", spell(i.address()), i.immediate());
    case Format::si_address: return spell(i.address());
    case Format::ss: return spell(i.address(), i.immediate() + 1) + ',' + spell(i.second_address());
    case Format::ss_two_lengths:
      return spell(i.address(), i.r1() + 1) + ',' + spell(i.second_address(), i.r2() + 1);
  }
  return {};
}

}  // namespace

std::string to_hex(const Instruction& instruction) {
  std::string text;
  for (const std::uint8_t byte : instruction.text()) text += fmt::format("{:02X}", byte);
  return text;
}

std::string disassemble(const Instruction& instruction) {
  const InstructionInfo* row = find_instruction(instruction.bytes[0]);
  if (row == nullptr) return fmt::format("DC    X'{}'", to_hex(instruction));
  return fmt::format("{:6}{}", row->mnemonic, operands(instruction, row->format));
}

}  // namespace s360
