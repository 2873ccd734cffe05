// Instructions as assembler text.
#pragma once

#include <string>

#include "s360sim/arch/instructions.h"

namespace s360 {

// As in "L     1,8(2,13)": the mnemonic in six columns, then the operands, in decimal but for immediate
// bytes. BC and BCR are not given extended mnemonics. What is no instruction comes out as "DC    X'0000'".
std::string disassemble(const Instruction& instruction);

// The instruction's 4, 8 or 12 hexadecimal digits.
std::string to_hex(const Instruction& instruction);

}  // namespace s360
