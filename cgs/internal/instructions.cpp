// &INSTR: one instruction that the compiler chooses, with operands that CGS addresses.
#include <algorithm>

#include "cgs/internal/evaluator.h"

namespace cil::cgs {
namespace {

using s360::Format;
using s360::InstructionInfo;
using s360::RegisterUse;

bool is_one_of(Opcode op, std::initializer_list<Opcode> list) {
  return std::find(list.begin(), list.end(), op) != list.end();
}

bool branches_to_storage(Opcode op) {
  return is_one_of(op, {Opcode::bc, Opcode::bal, Opcode::bct, Opcode::bxh, Opcode::bxle});
}

// Whether it leaves R1 as it is.
bool reads_r1_only(Opcode op) {
  return is_one_of(op, {Opcode::st, Opcode::sth, Opcode::stc, Opcode::ste, Opcode::std, Opcode::stm,
                        Opcode::cvd, Opcode::ex, Opcode::c, Opcode::ch, Opcode::cl, Opcode::cr, Opcode::clr,
                        Opcode::ce, Opcode::cer, Opcode::cd, Opcode::cdr, Opcode::spm});
}

bool may_store(const InstructionInfo& info) {
  if (info.format == Format::rr_immediate || is_one_of(info.opcode, {Opcode::bal, Opcode::balr, Opcode::ex}))
    return true;
  if (info.format == Format::rx || info.format == Format::rs)
    return info.mnemonic.starts_with("ST") || info.opcode == Opcode::cvd;
  return info.boundary != 0 &&
         !is_one_of(info.opcode, {Opcode::cli, Opcode::tm, Opcode::clc, Opcode::cp, Opcode::trt});
}

unsigned small_number(const Item& item, unsigned least, unsigned most, const char* what) {
  if (!item.is_constant() || !is_word(item.kind) || item.bits < least || item.bits > most) {
    misuse("{} of &INSTR must be a constant from {} to {}", what, least, most);
  }
  return low_word(item.bits);
}

void check_operand_count(const InstructionInfo& info, std::size_t count) {
  std::size_t least = 2;
  if (info.format == Format::rr_one || info.format == Format::rr_immediate ||
      info.format == Format::si_address)
    least = 1;
  if (info.format == Format::rs) least = 3;
  const std::size_t with_lengths = info.format == Format::ss               ? 3
                                   : info.format == Format::ss_two_lengths ? 4
                                                                           : least;
  if (count != least && count != with_lengths)
    misuse("{} takes {} operands, not {}", info.mnemonic, with_lengths, count);
}

}  // namespace

// A number is the register itself. Anything else is loaded, unless it lives in a register.
Reg Evaluator::register_operand(Item& item, RegisterUse use_of_field, bool is_read_only) {
  const bool floating = use_of_field == RegisterUse::floating;
  Reg reg = no_register;
  if (item.is_constant()) {
    reg = small_number(item, 0, floating ? 6 : 15, "a register");
    if (floating && reg % 2 != 0) misuse("the floating registers are 0, 2, 4 and 6");
    if (floating) reg = first_float + reg / 2;
  } else if (item.mode == Mode::reg) {
    reg = low_word(item.bits);
  } else if (item.mode == Mode::place && item.is_direct()) {
    reg = machine_.find_resident(item.location(), item.kind);
  }
  if (reg == no_register) reg = is_read_only ? use(item) : own(item, item.kind);
  if (floating != (reg >= first_float))
    misuse("this instruction needs a {} register", floating ? "floating" : "general");
  if (use_of_field == RegisterUse::pair && reg % 2 != 0)
    misuse("this instruction needs an even register, not {}", reg);
  machine_.locked |= (use_of_field == RegisterUse::pair ? 3 : 1) * bit(reg);
  return reg;
}

// Where the address itself is the operand, a number or a register gives it. Otherwise a constant is pooled.
Memory Evaluator::storage_operand(Item& item, const InstructionInfo& info) {
  const bool is_address = info.boundary == 0;
  if (is_address && item.mode != Mode::place) {
    item = indirect(item, {Kind::byte});
  } else if (item.is_constant() && info.format == Format::rx) {
    const bool floating = info.r1 == RegisterUse::floating;
    const Kind kind = floating ? (info.boundary == 8 ? Kind::dwf : Kind::fwf) : Kind::fwi;
    if (info.boundary == 1) item = to_place(convert(item, {Kind::byte}));
    if (info.boundary > 1 && (floating || info.boundary < 8) && info.opcode != Opcode::ex) {
      const std::uint64_t bits =
          floating || !is_scalar(item.kind) ? convert(item, {floating ? kind : Kind::byte4}).bits : item.bits;
      return assembler_.literal(info.boundary == 2 ? bits & 0xFFFF : bits, info.boundary);
    }
  } else if (item.mode == Mode::reg) {
    misuse("{} needs an operand in storage; &INDIR gives what a register points at", info.mnemonic);
  }
  item = to_place(item);
  return info.format == Format::rx ? memory(item) : field(item);
}

void Evaluator::instruction(const InstructionInfo& info, std::span<Item> operands) {
  check_operand_count(info, operands.size());
  const Opcode op = info.opcode;
  const bool has_r1 = info.r1 != RegisterUse::none && info.r1 != RegisterUse::mask;
  const bool is_branch = branches_to_storage(op) || is_one_of(op, {Opcode::bcr, Opcode::balr, Opcode::bctr});
  unsigned fields = 0;
  RegMask changed = 0;
  if (op == Opcode::svc) changed = bit(0) | bit(1) | bit(entry_register);
  if (op == Opcode::trt || op == Opcode::edmk) changed = bit(1) | bit(2);
  machine_.locked |= changed;

  // The second byte.
  if (info.format == Format::rr || info.format == Format::rs) {
    if (operands[1].is_constant() && operands[1].bits < first_float)
      machine_.locked |= bit(low_word(operands[1].bits));
  }
  if (has_r1) {
    const Reg r1 = register_operand(operands[0], info.r1, reads_r1_only(op));
    fields = field_of(r1) << 4;
    if (!reads_r1_only(op)) changed |= (info.r1 == RegisterUse::pair ? 3 : 1) * bit(r1);
  } else if (info.r1 == RegisterUse::mask) {
    fields = small_number(operands[0], 0, 15, "a mask") << 4;
  }
  if (info.format == Format::rr || info.format == Format::rs) {
    fields |= field_of(register_operand(
        operands[1], info.r1 == RegisterUse::floating ? info.r1 : RegisterUse::general, true));
    for (Reg reg = fields >> 4; op == Opcode::lm && reg != (fields & 15); reg = (reg + 1) % 16)
      changed |= bit((reg + 1) % 16);
    machine_.locked |= changed;
  } else if (info.format == Format::rr_immediate || info.format == Format::si) {
    const Item immediate = has_length(operands.back().kind) && operands.back().length == 1
                               ? convert(operands.back(), {Kind::byte})
                               : operands.back();
    fields = small_number(immediate, 0, 255, "an immediate operand");
  }

  // The addresses.
  Label label = Label::none;
  Memory first;
  Memory second;
  if (branches_to_storage(op) && is_code(operands.back().kind)) label = label_of(operands.back());
  if (info.format >= Format::ss) {
    const bool two = info.format == Format::ss_two_lengths;
    const bool given = operands.size() > 2;
    Item& from = operands[given ? 2 : 1];
    const auto length = [&](const Item& operand, std::size_t position) {
      return small_number(given ? operands[position] : Item::integer(size_of(operand.type())), 1,
                          two ? 16 : 256, "a length") -
             1;
    };
    fields = two ? length(operands[0], 1) << 4 | length(from, 3) : length(operands[0], 1);
    first = storage_operand(operands[0], info);
    second = storage_operand(from, info);
  } else if (info.format >= Format::rx && label == Label::none) {
    first = storage_operand(info.format == Format::si ? operands[0] : operands.back(), info);
    fields |= first.index;
  }

  const bool returns = label == Label::none || !operands.back().flag;
  for (const Item& operand : operands) discard(operand);
  RegisterFile& file = machine_.file();
  for_each_register(changed & file.live, [this](Reg reg) { machine_.move_away(reg); });
  const bool links = (op == Opcode::bal || op == Opcode::balr) && (op == Opcode::bal || (fields & 15) != 0);
  if (is_branch && returns && (info.format != Format::rr || (fields & 15) != 0)) machine_.before_branch();
  if ((changed & bit(entry_register)) != 0 || links) assembler_.require_base();
  const bool changes_base = (changed & (bit(assembler_.procedure_base) | bit(assembler_.page_base))) != 0;
  if (links || changes_base) assembler_.keep_together(48, 1);

  if (label != Label::none) {
    assembler_.branch(op, fields, label);
  } else if (info.format >= Format::ss) {
    assembler_.ss_fields(op, fields, first, second);
  } else if (info.format >= Format::rx) {
    assembler_.si(op, first, fields);
  } else {
    assembler_.rr_fields(op, fields);
  }
  assembler_.bar_rewriting();
  if (links && assembler_.is_past_first_page()) assembler_.reload_page_base();
  if (info.r1 == RegisterUse::mask && fields >> 4 == number(Mask::always) &&
      (op == Opcode::bc || (fields & 15) != 0)) {
    assembler_.end_flow();
  }

  if (op == Opcode::stm || (changed & bit(frame_base)) != 0)
    machine_.context().procedure.saves_by_hand = true;
  if (links) machine_.after_join();
  const RegMask resident = file.attached & (file.fast | file.save);
  const RegMask bases = file.fast & file.address;
  if (may_store(info) || (changed & bases) != 0) machine_.note_store_anywhere();
  file.dirty |= changed & resident & file.variable & ~file.fast;
  changed &= ~(resident | bases);
  machine_.forget(changed);
  for_each_register(changed, [&](Reg reg) {
    file[reg].kind = Kind::undefined;
    file[reg].key = ++identities_;
  });
  file.loaded |= changed;
}

}  // namespace cil::cgs
