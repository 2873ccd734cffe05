// Words for kinds, registers and DESCRIPTORs, in messages and for &OUTDESCR.
#include "cgs/internal/descriptors.h"
#include "runtime/fault.h"

namespace cil::cgs {
namespace {

std::string text_of(Location at) {
  return fmt::format("({},{})", number(at.area), at.offset);
}

std::string address_text(const Term& term, Values& values) {
  std::string text(term.indirections, '*');
  switch (term.root) {
    case Root::constant: return std::to_string(static_cast<std::int32_t>(term.basic));
    case Root::location: return text + text_of(term.location());
    case Root::reg: return text + name_of(term.basic);
    case Root::value: {
      const Value& value = values[term.value()];
      return text + (value.is_stored()          ? text_of(value.location())
                     : value.reg != no_register ? name_of(value.reg)
                                                : "lost");
    }
    default: return "undefined";
  }
}

}  // namespace

void report_misuse(fmt::string_view format, fmt::format_args arguments) {
  throw runtime::Fault(fmt::vformat(format, arguments));
}

std::string name_of(Kind kind) {
  constexpr const char* names[] = {"UNDEF", "BYTE", "BYTE2", "BYTE3",   "BYTE4", "HWI",   "FWI",
                                   "FWF",   "DWF",  "DEC",   "POINTER", "BYTES", "STRING"};
  if (is_code(kind)) return kind == Kind::label ? "LABEL" : "PROC";
  return kind <= Kind::string ? names[number(kind)] : fmt::format("KIND {}", number(kind));
}

void refuse_unplaced(Kind kind) {
  misuse("this DESCRIPTOR of a {} has no address yet", name_of(kind));
}

std::string name_of(Reg reg) {
  return fmt::format("{}{}", reg < first_float ? 'R' : 'F', field_of(reg));
}

Reg checked_register(Register reg) {
  if (reg == Register::none || reg > Register::floating6) {
    misuse("there is no register {}: they are 1 to 15, X'10' for register 0, and X'11' to X'14'",
           number(reg));
  }
  return reg < Register::general0 ? number(reg) : reg == Register::general0 ? 0 : number(reg) - 1;
}

std::string text_of(const Description& description, Values& values, const Constants& constants) {
  std::string text = name_of(description.kind);
  if (has_length(description.kind)) {
    text += description.has_extent() ? "(1+" + address_text(description.operand, values) + ")"
                                     : fmt::format("({})", description.length);
  }
  if (description.root == Root::constant) {
    text += " constant " + (description.kind == Kind::pointer
                                ? text_of(Location::from_word(low_word(description.bits)))
                                : constants.text_of({description.kind, description.bits}));
  } else {
    std::string address = address_text(description, values);
    if (description.is_subscripted) {
      if (description.indirections != 0) address = "(" + address + ")";
      if (description.operand.root != Root::none)
        address += "+[" + address_text(description.operand, values) + "]";
      if (description.displacement != 0)
        address += fmt::format("{:+}", static_cast<std::int32_t>(description.displacement));
      if (description.is_indirect_after) address = "*(" + address + ")";
    }
    text += " at " + address;
  }
  if ((description.controls & control::neg) != 0) text += " NEG";
  if ((description.controls & control::ours) != 0) text += " OURS";
  if ((description.controls & control::nosav) != 0) text += " NOSAV";
  if (description.theirs != 0) text += fmt::format(" THEIRS={}", description.theirs);
  return text;
}

}  // namespace cil::cgs
