// Random programs with loops, calls, changing base registers, stores into their own code and some faults.
#pragma once

#include <random>
#include <vector>

#include "s360sim/arch/decimal.h"
#include "s360sim/processor.h"

namespace s360::sim::test {

class RandomProgram {
 public:
  explicit RandomProgram(unsigned seed) : random_(seed), wildness_(pick({0, 0, 1, 3, 10})) {
    for (std::uint32_t& value : registers_) value = word();
    registers_[data_base] = pick({data_origin, data_origin, data_origin, storage_size - 64}) | below(2) << 30;
    registers_[code_base] = code_origin | below(256) << 24;
    registers_[counter] = pick({3, 50, 700});
    psw_.address = code_origin;
    psw_.program_mask = static_cast<std::uint8_t>(pick({0, 0, 0, below(16)}));
    make_data();
    make_code();
  }

  void load(Processor& processor) const {
    processor.write(registers_[data_base], data_);
    processor.write(code_origin, code_);
    std::copy(registers_.begin(), registers_.end(), processor.registers().begin());
    processor.set_psw(psw_);
  }

 private:
  static constexpr Address code_origin = 0x1000;
  static constexpr Address data_origin = 0x2000;
  static constexpr unsigned counter = 13;
  static constexpr unsigned data_base = 11;
  static constexpr unsigned code_base = 12;
  static constexpr unsigned words = 0, floats = 128, decimals = 192, data_size = 320;

  unsigned below(std::size_t limit) { return static_cast<unsigned>(random_() % limit); }
  unsigned pick(std::initializer_list<unsigned> choices) { return choices.begin()[below(choices.size())]; }
  bool wild() { return below(100) < wildness_; }
  unsigned general() { return wild() ? below(16) : pick({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 14, 15}); }
  std::uint32_t word() {
    return pick({0, 1, 4, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF, below(64), below(64), below(1ULL << 32)});
  }

  void append_data(std::uint64_t value, int bytes) {
    while (bytes-- > 0) data_.push_back(static_cast<std::uint8_t>(value >> 8 * bytes));
  }

  void make_data() {
    while (data_.size() < floats) append_data(word(), 4);
    while (data_.size() < decimals) {
      append_data(pick({0x41, 0x41, 0xC1, 0x42, 0xC0, below(256)}), 1);
      append_data(random_() >> pick({8, 8, 8, 20, 63}), 7);
    }
    while (data_.size() < data_size) {
      append_data(
          static_cast<std::uint64_t>(to_packed(decimal_from_integer(static_cast<std::int32_t>(word())))), 8);
    }
  }

  BaseDisplacement data_address(const InstructionInfo& row) {
    if (wild()) return {pick({0, code_base, code_base, data_base, below(16)}), below(96)};
    if (row.format == Format::ss_two_lengths || row.opcode == Opcode::cvb)
      return {data_base, decimals + 8 * below(14)};
    if (row.r1 == RegisterUse::floating) return {data_base, floats + 8 * below(8)};
    if (row.boundary == 0) return {pick({0, 0, general()}), below(70)};
    return {data_base, words + below(floats) / row.boundary * row.boundary};
  }

  Instruction any_instruction(const InstructionInfo& row) {
    unsigned r1 = general();
    unsigned r2 = general();
    if (row.r1 == RegisterUse::pair && !wild()) r1 &= ~1U;
    if (row.r1 == RegisterUse::floating && !wild()) r1 = 2 * below(4), r2 = 2 * below(4);
    if (row.format == Format::rx && !wild()) r2 = row.boundary == 0 ? pick({0, r2}) : 0;
    if (row.opcode == Opcode::lm && !wild()) r1 = (14 + below(4)) % 16, r2 = 1 + below(9);
    if (row.format == Format::ss) r1 = pick({0, 0, 1, below(6)});
    if (row.format == Format::ss_two_lengths && !wild()) r1 = pick({7, 15}), r2 = 7;
    if (row.format == Format::si && below(2) == 0)
      return encode(row.opcode, 1U << below(8), data_address(row));
    const BaseDisplacement first = data_address(row);
    return encode(row.opcode, r1 << 4 | r2, first, data_address(row));
  }

  // The displacement is filled in when the instructions' addresses are known.
  Instruction any_branch() {
    using enum Opcode;
    constexpr Opcode branches[] = {bc, bc, bc, bc, bc, bc, bc, bc, bct, bal, bxh, bxle, la, ex};
    const Opcode opcode = branches[below(std::size(branches))];
    const unsigned r1 = opcode == bc ? below(16) : opcode == bal || opcode == la ? 14 : general();
    return encode_rx(opcode, r1, info(opcode).format == Format::rs || wild() ? general() : 0, {code_base, 0});
  }

  const InstructionInfo& any_row() {
    for (;;) {
      const InstructionInfo& row = all_instructions()[below(all_instructions().size())];
      const bool transfers = row.name.starts_with("branch") || row.privileged || row.opcode == Opcode::ex;
      const bool plain = row.r1 == RegisterUse::general || row.format == Format::si;
      if (transfers ? wild() : plain || below(3) == 0) return row;
    }
  }

  void make_code() {
    std::vector<Instruction> program;
    std::vector<std::size_t> branches;
    for (const unsigned count = pick({4, 12, 30, 30, 80, 400}); program.size() < count;) {
      if (below(4) == 0) {
        branches.push_back(program.size());
        program.push_back(any_branch());
      } else if (below(40) == 0) {
        program.push_back(encode_rr(below(2) == 0 ? Opcode::balr : Opcode::bctr, general(), 0));
      } else {
        program.push_back(wild() ? encode_rr(Opcode::bcr, below(16), 14) : any_instruction(any_row()));
      }
    }
    std::vector<unsigned> offsets{0};
    for (const Instruction& instruction : program) offsets.push_back(offsets.back() + instruction.length());
    for (const std::size_t at : branches) {
      const std::size_t target =
          below(12) == 0 ? below(offsets.size()) : std::min(at + 1 + below(5), program.size());
      program[at] = encode(program[at].opcode(), program[at].immediate(), {code_base, offsets[target]});
    }
    program.push_back(encode_rx(Opcode::bct, counter, 0, {code_base, 0}));
    program.push_back(encode(Opcode::svc, 0));
    program.push_back(encode_rx(Opcode::la, counter, 0, {0, 300}));
    program.push_back(encode_rr(Opcode::bcr, 15, code_base));
    for (const Instruction& instruction : program) {
      code_.insert(code_.end(), instruction.text().begin(), instruction.text().end());
    }
  }

  std::mt19937_64 random_;
  unsigned wildness_;  // the percentage of choices made with no care
  std::array<std::uint32_t, 16> registers_{};
  Psw psw_;
  std::vector<std::uint8_t> data_;
  std::vector<std::uint8_t> code_;
};

}  // namespace s360::sim::test
