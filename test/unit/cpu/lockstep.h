// Runs one program under every engine and compares them at each stop. The unit tests and the fuzzer share it.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "s360sim/processor.h"

namespace s360::sim::test {

// The part of storage that is compared. It wraps, to take in both ends.
constexpr Address window_start = storage_size - 0x400;
constexpr Address window_size = 0x3400;

struct Snapshot {
  std::string processor;
  std::vector<std::uint8_t> storage = std::vector<std::uint8_t>(window_size);

  Snapshot(Processor& from, const Stop& stop) {
    processor = fmt::format("stop {} code {} at {:06X}, PSW {:016X},", static_cast<int>(stop.reason),
                            stop.code, stop.address, from.psw().to_bits());
    for (const std::uint32_t value : from.registers()) processor += fmt::format(" {:X}", value);
    for (unsigned number = 0; number < 8; number += 2)
      processor += fmt::format(" {:X}", from.float_register(number).bits);
    const std::span all = from.storage();
    const auto rest = std::copy(all.begin() + window_start, all.end(), storage.begin());
    std::copy_n(all.begin(), storage.end() - rest, rest);
  }

  // Empty if there is none.
  std::string difference_from(const Snapshot& expected) const {
    if (processor != expected.processor)
      return fmt::format("{}\ninstead of\n{}", processor, expected.processor);
    if (storage == expected.storage) return {};
    const auto offset =
        std::mismatch(storage.begin(), storage.end(), expected.storage.begin()).first - storage.begin();
    return fmt::format("storage differs at {:06X} after {}", (window_start + offset) & address_mask,
                       processor);
  }
};

// The reference takes one instruction at a time. Engines with no instruction limit, whose translated code
// is different, run only when the reference has shown that an interruption will stop them.
// Returns the first difference, or nothing. `load` prepares a processor.
template <class Load>
std::string compare_engines(Load load, int stops, std::uint64_t slice) {
  struct Rival {
    const char* name;
    bool limited;
    Processor processor;
  };
  Rival rivals[] = {{"interpreter", true, Processor(Engine::interpreter)},
                    {"limited jit", true, Processor(Engine::jit)},
                    {"limited automatic", true, Processor(Engine::automatic)},
                    {"jit", false, Processor(Engine::jit)},
                    {"automatic", false, Processor(Engine::automatic)}};
  Processor reference(Engine::interpreter);
  reference.set_tracer([](Address, const Instruction&) {});
  load(reference);
  for (Rival& rival : rivals) load(rival.processor);

  for (int round = 0; round < stops; ++round) {
    reference.limit_instructions(slice);
    const Stop stop = reference.run();
    const Snapshot expected(reference, stop);
    for (Rival& rival : rivals) {
      if (!rival.limited && stop.reason == StopReason::instruction_limit) continue;
      if (rival.limited) rival.processor.limit_instructions(slice);
      const std::string difference =
          Snapshot(rival.processor, rival.processor.run()).difference_from(expected);
      if (!difference.empty()) return fmt::format("{}, round {}: {}", rival.name, round, difference);
    }
    if (stop.reason == StopReason::wait) break;
  }
  return {};
}

}  // namespace s360::sim::test
