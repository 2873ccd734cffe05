// Decoding and checking an instruction, and executing one at a time.
#include "s360sim/cpu/execution.h"
#include "s360sim/cpu/interpreter.h"

namespace s360::sim {
namespace {

bool registers_are_valid(const Instruction& instruction, const InstructionInfo& row) {
  if (row.r1 == RegisterUse::pair) return instruction.r1() % 2 == 0;
  if (row.r1 != RegisterUse::floating) return true;
  return ((instruction.r1() | (row.format == Format::rr ? instruction.r2() : 0)) & ~6U) == 0;
}

std::uint8_t address_register(unsigned field) {
  return field == 0 ? no_register : static_cast<std::uint8_t>(field);
}

using Perform = Status (*)(Machine&, const Predecoded&, unsigned length, Address& next);

template <Status (Execution::*action)(), Format format, unsigned boundary, bool privileged>
struct Routines {
  [[gnu::flatten]] static Status perform(Machine& machine, const Predecoded& fields, unsigned length,
                                         Address& next) {
    Execution execution(machine, fields, length, next);
    const Status status = execution.run<action, format, boundary, privileged>();
    next = execution.next();
    return status;
  }

  [[gnu::flatten]] static Status for_translated_code(Machine& machine, Predecoded fields) {
    const Status status = Execution(machine, fields, 0, 0).run<action, format, boundary, privileged>();
    return status == Status::proceed && machine.translation_dropped ? Status::untranslated : status;
  }
};

struct RoutinePair {
  Perform perform;
  InstructionRoutine for_translated_code;
};

constexpr auto routines = [] {
  std::array<RoutinePair, 256> table{};
#define S360_ROW(name, mnemonic, code, format, r1, boundary, privileged, title)   \
  {                                                                               \
    using Row = Routines<&Execution::name, Format::format, boundary, privileged>; \
    table[code] = {Row::perform, Row::for_translated_code};                       \
  }
  S360_INSTRUCTIONS(S360_ROW)
#undef S360_ROW
  return table;
}();

// A misaligned operand is reported before a protected one.
bool violates_protection(const Machine& machine, const Predecoded& fields, const InstructionInfo& row) {
  const std::uint32_t index = row.format == Format::rx ? machine.general[fields.r2] : 0;
  return changes_storage(row.opcode) &&
         (machine.general[fields.base] + index + fields.displacement) % row.boundary == 0;
}

}  // namespace

std::optional<Predecoded> predecode(const Instruction& instruction) {
  const InstructionInfo* row = find_instruction(instruction.bytes[0]);
  if (row == nullptr || !registers_are_valid(instruction, *row)) return std::nullopt;
  Predecoded fields{
      instruction.bytes[0],
      static_cast<std::uint8_t>(instruction.r1()),
      static_cast<std::uint8_t>(row->r1 == RegisterUse::none ? instruction.immediate() : instruction.r2()),
      address_register(instruction.address().base),
      static_cast<std::uint16_t>(instruction.address().displacement),
      static_cast<std::uint16_t>(instruction.second_address().displacement)};
  if (row->format == Format::rx) fields.r2 = address_register(instruction.r2());
  if (instruction.length() == 6) fields.r1 = address_register(instruction.second_address().base);
  return fields;
}

bool changes_storage(Opcode opcode) {
  using enum Opcode;
  switch (opcode) {
    case st:
    case sth:
    case stc:
    case stm:
    case std:
    case ste:
    case cvd:
    case mvi:
    case ni:
    case oi:
    case xi:
    case ts: return true;
    case clc:
    case trt:
    case cp: return false;
    default: return instruction_length(opcode) == 6;
  }
}

Status execute(Machine& machine, const Instruction& instruction, unsigned length, Address& next) {
  const std::optional<Predecoded> fields = predecode(instruction);
  if (!fields) {
    const bool exists = find_instruction(instruction.bytes[0]) != nullptr;
    return raise(exists ? ProgramException::specification : ProgramException::operation);
  }
  if (machine.psw.key != 0 && violates_protection(machine, *fields, info(instruction.opcode()))) {
    return raise(ProgramException::protection);
  }
  return routines[fields->operation_code].perform(machine, *fields, length, next);
}

Status step(Machine& machine) {
  const Address address = machine.last_address = machine.psw.address;
  --machine.budget;
  if (address % 2 != 0) {
    machine.psw.address = (address + 2) & address_mask;
    return raise(ProgramException::specification);
  }
  const Instruction instruction = machine.instruction_at(address);
  Address next = address + instruction.length();
  const Status status = execute(machine, instruction, instruction.length(), next);
  machine.psw.address = next & address_mask;
  return status == Status::branched ? Status::proceed : status;
}

InstructionRoutine routine_for(Opcode opcode) {
  return routines[static_cast<std::uint8_t>(opcode)].for_translated_code;
}

}  // namespace s360::sim
