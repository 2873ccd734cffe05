// Interruptions by exchange of PSWs in low storage.
#include "s360sim/bare_machine.h"

namespace s360::sim {
namespace {

constexpr Address initial_psw = 0x00;
constexpr Address svc_old_psw = 0x20;
constexpr Address program_old_psw = 0x28;
constexpr Address new_psw_offset = 0x40;

std::uint64_t read_doubleword(const Processor& processor, Address address) {
  return std::uint64_t{processor.read_word(address)} << 32 | processor.read_word(address + 4);
}

// Whether the handler's first instruction failed without effect, just as it did the time before.
bool repeats_for_ever(const Processor& processor, const Stop& stop) {
  const Psw handler = Psw::from_bits(read_doubleword(processor, program_old_psw + new_psw_offset));
  return stop.reason == StopReason::program_interruption &&
         stop.exception() <= ProgramException::specification && stop.address == handler.address &&
         !handler.wait && processor.psw().to_bits() >> 48 == handler.to_bits() >> 48 &&
         processor.psw().to_bits() == read_doubleword(processor, program_old_psw);
}

}  // namespace

Stop run_bare_machine(Processor& processor) {
  processor.set_psw(Psw::from_bits(read_doubleword(processor, initial_psw)));
  for (;;) {
    const Stop stop = processor.run();
    if (stop.reason == StopReason::wait || stop.reason == StopReason::instruction_limit) return stop;
    if (repeats_for_ever(processor, stop)) return stop;
    const Address old_psw = stop.reason == StopReason::supervisor_call ? svc_old_psw : program_old_psw;
    const std::uint64_t bits = processor.psw().to_bits();
    processor.write_word(old_psw, static_cast<std::uint32_t>(bits >> 32));
    processor.write_word(old_psw + 4, static_cast<std::uint32_t>(bits));
    processor.set_psw(Psw::from_bits(read_doubleword(processor, old_psw + new_psw_offset)));
  }
}

}  // namespace s360::sim
