// Look-up in the instruction table.
#include "s360sim/arch/instructions.h"

#include <algorithm>

namespace s360 {
namespace {

constexpr InstructionInfo table[] = {
#define S360_ROW(name, mnemonic, code, format, r1, boundary, privileged, title) \
  {mnemonic, Opcode::name, Format::format, RegisterUse::r1, boundary, privileged, title},
    S360_INSTRUCTIONS(S360_ROW)
#undef S360_ROW
};

constexpr auto by_operation_code = [] {
  std::array<const InstructionInfo*, 256> index{};
  for (const InstructionInfo& row : table) index[static_cast<std::uint8_t>(row.opcode)] = &row;
  return index;
}();

}  // namespace

std::span<const InstructionInfo> all_instructions() {
  return table;
}

const InstructionInfo* find_instruction(std::uint8_t operation_code) {
  return by_operation_code[operation_code];
}

const InstructionInfo* find_instruction(std::string_view mnemonic) {
  const auto same_letter = [](char upper, char any) { return any == upper || any == upper - 'A' + 'a'; };
  for (const InstructionInfo& row : table) {
    if (std::equal(row.mnemonic.begin(), row.mnemonic.end(), mnemonic.begin(), mnemonic.end(), same_letter)) {
      return &row;
    }
  }
  return nullptr;
}

}  // namespace s360
