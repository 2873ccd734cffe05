// The support routines, in System/360 code.
#include "cgs/internal/support.h"

#include "cgs/internal/constants.h"
#include "s360sim/arch/ebcdic.h"
#include "s360sim/arch/services.h"

namespace cil::cgs {
namespace {

using enum s360::Opcode;

constexpr Memory first(std::uint32_t offset = 0) {
  return in_header(header::first_operand + offset);
}
constexpr Memory second(std::uint32_t offset = 0) {
  return in_header(header::second_operand + offset);
}
constexpr Memory work(std::uint32_t offset = 0) {
  return in_header(header::work + offset);
}
// After the general registers: room for the floating ones, or else for two decimal numbers.
constexpr Memory spare(std::uint32_t offset) {
  return in_header(header::support_save + 64 + offset);
}
constexpr Memory total = spare(0), doubled = spare(16), limit = in_header(header::stack_limit);
constexpr Reg f0 = first_float, f2 = first_float + 1;

// Writes the body of one routine. Registers 0, 1, `count` and `flag` are its to use.
class RoutineWriter {
 public:
  RoutineWriter(Assembler& assembler, Symbols& symbols) : as_(assembler), symbols_(symbols) {
    const RegMask free = 0x3C & ~(bit(assembler.procedure_base) | bit(assembler.page_base));
    count_ = lowest(free);
    flag_ = lowest(free & (free - 1));
  }

  void shift_large_float() {
    characteristic(1);
    as_.rx(s, 1, as_.literal(0x4E));
    as_.rx(l, 0, first(4));
    repeat(1, [&] { as_.shift(sll, 0, 4); });
    as_.rx(st, 0, first(4));
  }

  void decimal_to_integer() {
    note_sign(first());
    as_.rr(sr, 1, 1);
    for_each_digit(first(), [&] {
      as_.rx(mh, 1, as_.literal(10, 2));
      as_.rr(alr, 1, 0);
    });
    if_negative([&] { as_.rx(mh, 1, as_.literal(0xFFFF, 2)); });
    as_.rx(st, 1, first());
  }

  // The magnitude is made binary, a byte at a time. Its two halves of 14 hexadecimal digits are exact as
  // floating-point numbers, and their sum is truncated just once.
  void decimal_to_float() {
    note_sign(first());
    as_.ss(xc, second(), decimal_size, second());
    for_each_digit(first(), [&] {
      const Memory byte{data_base, header::second_operand - 1, link_register};
      as_.rx(la, link_register, {0, decimal_size});
      repeat(link_register, [&] {
        as_.rr(sr, 1, 1);
        as_.rx(ic, 1, byte);
        as_.rx(mh, 1, as_.literal(10, 2));
        as_.rr(alr, 0, 1);
        as_.rx(stc, 0, byte);
        as_.shift(srl, 0, 8);
      });
    });
    keeping_floats([&] {
      for (const Reg half : {f0, f2}) {
        as_.si(mvi, work(), half == f0 ? 0x5C : 0x4E);
        as_.ss(mvc, work(1), 7, second(half == f0 ? 2 : 9));
        as_.rr(sdr, half, half);
        as_.rx(ad, half, work());
      }
      as_.rr(adr, f0, f2);
      if_negative([&] { as_.rr(lcdr, f0, f0); });
    });
  }

  void float_to_decimal() {
    set_zero(total);
    characteristic(count_);
    as_.rx(s, count_, as_.literal(64));
    only_if(Mask::high, [&] {
      as_.rs(lm, 0, 1, first());
      as_.shift(sldl, 0, 8);
      repeat(count_, [&] {
        for (int doubling = 0; doubling < 4; ++doubling) decimal(ap, total, total);
        as_.rr(lr, flag_, 0);
        as_.shift(srl, flag_, 28);
        as_.shift(sldl, 0, 4);
        add_digit(total, flag_);
      });
    });
    as_.rx(l, flag_, first());
    give_signed(total);
  }

  // MP takes a multiplier of 15 digits at most, so this adds.
  void decimal_multiply() {
    note_sign(second());
    set_zero(total);
    for_each_digit(second(), [&] {
      times_ten(total);
      as_.rr(ltr, 0, 0);
      only_if(Mask::high, [&] { repeat(0, [&] { decimal(ap, total, first()); }); });
    });
    give_signed(total);
  }

  // Long division. The quotient's digits enter the dividend as the dividend's own leave it.
  void decimal_divide(bool gives_remainder) {
    compare_zero(second());
    only_if(Mask::equal, [&] { as_.decimal(dp, first(), decimal_size, zero(), 2); });
    note_sign(first());
    if (!gives_remainder) {
      compare_zero(second());
      only_if(Mask::low, [&] { as_.rx(x, flag_, as_.literal(~0U)); });
    }
    for (const Memory sign : {first(15), second(15)}) as_.si(oi, sign, 0x0F);
    set_zero(total);
    for_each_digit(first(), [&] {
      times_ten(total);
      add_digit(total, 0);
      const Label again = here();
      decimal(cp, total, second());
      only_if(Mask::not_low, [&] {
        decimal(sp, total, second());
        as_.decimal(ap, first(), decimal_size, as_.literal(0x001C, 2), 2);
        as_.branch(Mask::always, again);
      });
    });
    if (!gives_remainder) decimal(zap, total, first());
    give_signed(total);
  }

  void integer_power() {
    keeping_floats([&] {
      const auto one = [&] { return as_.literal(0x4110000000000000, 8); };
      as_.rx(ld, f0, one());
      as_.rx(ld, f2, first());
      as_.rx(l, flag_, second());
      as_.rr(lr, 0, flag_);
      if_negative([&] { as_.rx(mh, 0, as_.literal(0xFFFF, 2)); });
      const Label again = here();
      as_.shift(srdl, 0, 1);
      as_.rr(ltr, 1, 1);
      only_if(Mask::low, [&] { as_.rr(mdr, f0, f2); });
      as_.rr(ltr, 0, 0);
      only_if(Mask::not_equal, [&] {
        as_.rr(mdr, f2, f2);
        as_.branch(Mask::always, again);
      });
      if_negative([&] {
        as_.rr(ldr, f2, f0);
        as_.rx(ld, f0, one());
        as_.rr(ddr, f0, f2);
      });
    });
  }

  void real_power() {
    keeping_floats([&] {
      const Label done = as_.new_label();
      as_.rx(ld, f0, first());
      as_.rr(ltdr, f0, f0);
      only_if(Mask::equal, [&] {
        as_.rx(cd, f0, second());
        as_.branch(Mask::low, done);
      });
      call_library("LN");
      as_.rx(md, f0, second());
      call_library("EXP");
      as_.define(done);
    });
  }

 private:
  Label here() {
    const Label label = as_.new_label();
    as_.define(label);
    return label;
  }
  template <class Body>
  void only_if(Mask mask, Body body) {
    const Label after = as_.new_label();
    as_.branch(!mask, after);
    body();
    as_.define(after);
  }
  template <class Body>
  void repeat(Reg counter, Body body) {
    const Label again = here();
    body();
    as_.branch(bct, counter << 4, again);
  }
  template <class Body>
  void if_negative(Body body) {
    as_.rr(ltr, flag_, flag_);
    only_if(Mask::low, body);
  }
  // The body finds each digit in register 0, the highest first. They are shifted out of the number.
  template <class Body>
  void for_each_digit(Memory digits, Body body) {
    as_.rx(la, count_, {0, 2 * decimal_size - 1});
    repeat(count_, [&] {
      as_.rx(l, 0, digits);
      as_.shift(srl, 0, 28);
      times_ten(digits);
      body();
    });
  }
  // The body leaves the result in floating register 0.
  template <class Body>
  void keeping_floats(Body body) {
    for (Reg reg = f0; reg < register_count; ++reg) as_.rx(Opcode::std, reg, spare(8 * (reg - f0)));
    body();
    as_.rx(Opcode::std, f0, first());
    for (Reg reg = f0; reg < register_count; ++reg) as_.rx(ld, reg, spare(8 * (reg - f0)));
  }

  Memory zero() { return as_.literal(0x000C, 2); }
  void decimal(Opcode op, Memory to, Memory from) { as_.decimal(op, to, decimal_size, from, decimal_size); }
  void set_zero(Memory to) { as_.decimal(zap, to, decimal_size, zero(), 2); }
  void compare_zero(Memory digits) { as_.decimal(cp, digits, decimal_size, zero(), 2); }
  void times_ten(Memory digits) {
    decimal(ap, digits, digits);
    decimal(zap, doubled, digits);
    decimal(ap, digits, digits);
    decimal(ap, digits, digits);
    decimal(ap, digits, doubled);
  }
  void add_digit(Memory to, Reg digit) {
    as_.rx(cvd, digit, work());
    as_.decimal(ap, to, decimal_size, work(), 8);
  }
  void note_sign(Memory digits) {
    as_.rr(sr, flag_, flag_);
    compare_zero(digits);
    only_if(Mask::low, [&] { as_.rr(bctr, flag_, 0); });
  }
  void give_signed(Memory digits) {
    decimal(zap, first(), digits);
    if_negative([&] {
      set_zero(first());
      decimal(sp, first(), digits);
    });
  }
  void characteristic(Reg reg) {
    as_.rx(ic, reg, first());
    as_.rx(n, reg, as_.literal(0x7F));
  }
  void call_library(std::string_view name) {
    as_.rx(l, entry_register, as_.address_literal(symbols_.external(name)));
    as_.rr(balr, link_register, entry_register);
  }

  Assembler& as_;
  Symbols& symbols_;
  Reg count_, flag_;
};

void call_supervisor(Assembler& assembler, s360::Service service) {
  assembler.rr_fields(svc, number(service));
}

}  // namespace

Label Support::label_of(Routine routine) {
  Label& label = labels_[number(routine)];
  if (label == Label::none) label = assembler_.new_label();
  return label;
}

void Support::call(Routine routine) {
  assembler_.rx(l, entry_register, assembler_.address_literal(forward_reference(label_of(routine))));
  assembler_.rr(balr, link_register, entry_register);
}

void Support::write_header() {
  areas_.put_word({Area::main_data, header::conversion}, 0x4E000000);
  if (labels_[number(Routine::stack_full)] == Label::none) return;
  const auto write = [this](std::uint32_t offset, std::initializer_list<s360::Instruction> instructions) {
    for (const s360::Instruction& instruction : instructions) {
      areas_.overwrite({Area::main_data, offset}, instruction.text());
      offset += instruction.length();
    }
  };
  using s360::encode_rr, s360::encode_rx;
  write(header::stack_full, {encode_rx(l, entry_register, 0, {data_base, header::stack_full + 8}),
                             encode_rr(bcr, number(Mask::always), entry_register)});
  areas_.put_address({Area::main_data, header::stack_full + 8},
                     forward_reference(label_of(Routine::stack_full)));
  // The rest of an entry sequence, for a frame whose size is the word at register 14.
  write(header::large_frame,
        {encode_rx(st, entry_register, 0, {frame_base, frame::caller}),
         encode_rr(lr, entry_register, frame_base), encode_rx(al, entry_register, 0, {link_register, 0}),
         encode_rx(st, entry_register, 0, {frame_base, frame::next}),
         encode_rx(cl, entry_register, 0, {data_base, header::stack_limit}),
         encode_rx(bc, number(Mask::high), 0, {data_base, header::stack_full}),
         encode_rx(bc, number(Mask::always), 0, {link_register, 12})});
}

// A procedure of another module may need frames too.
void Support::write_obtain_stack() {
  if (labels_[number(Routine::stack_full)] != Label::none || symbols_.has_externals()) {
    assembler_.rr(lr, 0, 1);
    assembler_.rx(la, 1, limit);
    call_supervisor(assembler_, s360::Service::stack);
    assembler_.rx(st, 1, in_frame(frame::next));
    assembler_.rr(lr, 1, 0);
  }
}

// The compiler's handler runs in the spare bytes beyond the limit, once. Its chain of save areas goes on
// with the caller of the procedure that ran out.
void Support::write_stack_full() {
  Assembler& as = assembler_;
  constexpr std::uint32_t handler_room = 4000;
  as.rr(lr, 1, as.procedure_base);
  as.require_base();
  if (stack_full_handler.word() != 0) {
    const Label exhausted = as.new_label();
    as.si(ts, in_header(header::stack_was_full), 0);
    as.branch(Mask::not_equal, exhausted);
    as.rx(l, link_register, in_frame(frame::caller));
    as.rx(l, frame_base, limit);
    as.rx(n, frame_base, as.literal(~7U));
    as.rx(st, link_register, in_frame(frame::caller));
    as.rx(la, link_register, in_frame(frame::variables));
    as.rx(st, link_register, in_frame(frame::next));
    as.rx(la, link_register, in_frame(handler_room));
    as.rx(st, link_register, limit);
    as.rx(l, entry_register, as.address_literal(stack_full_handler));
    as.rr(balr, link_register, entry_register);
    as.define(exhausted);
  }
  std::string message = "the stack of procedure frames has exhausted storage\n";
  for (char& each : message)
    each = static_cast<char>(each == '\n' ? s360::ebcdic_line_end : s360::to_ebcdic(each));
  const Label text = as.new_label();
  constexpr std::uint32_t getmain_failure = 0x80A000;
  as.rx(l, 1, as.address_literal(forward_reference(text)));
  as.rx(la, 0, {0, low_word(message.size())});
  as.rx(l, entry_register, as.literal(static_cast<std::uint32_t>(s360::Channel::messages)));
  call_supervisor(as, s360::Service::write);
  as.rx(l, 1, as.literal(getmain_failure));
  call_supervisor(as, s360::Service::abend);
  const Location at = as.reserve_data(low_word(message.size()), 1);
  areas_.overwrite(at, as_bytes(message));
  as.define_at(text, at);
  as.end_flow();
}

void Support::write_routine(Routine routine) {
  assembler_.define_at(label_of(routine), assembler_.begin_routine());
  if (routine == Routine::stack_full) return write_stack_full();
  if (routine == Routine::obtain_stack) {
    write_obtain_stack();
  } else {
    assembler_.rs(stm, 0, entry_register, in_header(header::support_save));
    assembler_.require_base();
    RoutineWriter writer(assembler_, symbols_);
    switch (routine) {
      case Routine::shift_large_float: writer.shift_large_float(); break;
      case Routine::decimal_to_integer: writer.decimal_to_integer(); break;
      case Routine::decimal_to_float: writer.decimal_to_float(); break;
      case Routine::float_to_decimal: writer.float_to_decimal(); break;
      case Routine::decimal_multiply: writer.decimal_multiply(); break;
      case Routine::integer_power: writer.integer_power(); break;
      case Routine::real_power: writer.real_power(); break;
      default: writer.decimal_divide(routine == Routine::decimal_remainder);
    }
    assembler_.rs(lm, 0, entry_register, in_header(header::support_save));
  }
  assembler_.rr_fields(bcr, number(Mask::always) << 4 | link_register);
  assembler_.end_flow();
}

// The caller's register 12 belongs to its own module. If the procedure begins by saving registers in the
// usual way, this entry does that for it, brings the two words that modules share, and goes on after the STM.
void Support::write_entry(Symbols::Entry& entry) {
  const Location body = assembler_.resolve(entry.location).location;
  const s360::Instruction save =
      s360::encode_rs(stm, link_register, data_base, {frame_base, frame::saved_link});
  if (body.area == Area{} ||
      !std::equal(save.bytes.begin(), save.bytes.begin() + 4, areas_.bytes_at(body, 4)))
    return;
  Assembler& as = assembler_;
  entry.location = as.begin_routine();
  as.rs(stm, link_register, data_base, in_frame(frame::saved_link));
  as.rx(la, link_register, in_header(0));
  as.load_data_base();
  for (const std::uint32_t shared : {frame::caller, header::stack_limit})
    as.ss(mvc, in_header(shared), 4, {link_register, shared});
  as.rx(l, entry_register, as.address_literal(body));
  as.si(bc, {entry_register, 4}, number(Mask::always) << 4);
  as.end_flow();
}

void Support::finish() {
  assembler_.page_base_is_taken = false;
  write_header();
  for (unsigned routine = 0; routine < labels_.size(); ++routine) {
    if (labels_[routine] != Label::none) write_routine(static_cast<Routine>(routine));
  }
  for (Symbols::Entry& entry : symbols_.entries()) {
    if (entry.is_procedure) write_entry(entry);
  }
}

}  // namespace cil::cgs
