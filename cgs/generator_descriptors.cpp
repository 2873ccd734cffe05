// The Generator's operations on DESCRIPTORs (14.3). What a DESCRIPTOR can say is left until it is used; the
// rest is evaluated at once.
#include "cgs/internal/parts.h"

namespace cil::cgs {
namespace {

bool is_simple_word(const Description& description) {
  return is_word(description.kind) && !description.is_subscripted && description.root >= Root::location;
}

// Whether "+ X" can be added to the effective address.
bool takes_subscript(const Description& description) {
  if (description.is_indirect_after || description.has_extent() || description.root < Root::location)
    return false;
  return description.root == Root::location ? description.indirections <= 1 : description.indirections == 1;
}

std::optional<std::int32_t> integer_constant(const Description& description, Constants& constants) {
  if (description.root != Root::constant || (description.controls & control::neg) != 0) return std::nullopt;
  return constants.convert({description.kind, description.bits}, {Kind::fwi}).integer();
}

void check_kind(Kind kind) {
  if (kind > Kind::string && !is_code(kind)) misuse("there is no KIND {}", number(kind));
}

}  // namespace

Descriptor Generator::Parts::derive(Description description, Descriptor base, Descriptor operand) {
  description.controls = (description.controls & (control::bl | control::neg)) | control::ours;
  description.operand.controls &= control::neg;
  brackets.retain(description);
  brackets.consume(base);
  if (operand != Descriptor::none && operand != base) brackets.consume(operand);
  return descriptors.create(description);
}

void Generator::Parts::replace(Descriptor descriptor, const Description& description) {
  brackets.retain(description);
  brackets.erase(descriptor);
  descriptors.write(descriptor, description);
}

Descriptor Generator::create(Kind kind) {
  check_kind(kind);
  Description description{{.kind = kind}};
  description.length = 1;
  return parts_->descriptors.create(description);
}

void Generator::assign_descriptor(Descriptor destination, Descriptor source) {
  Parts& p = *parts_;
  if (destination == source) return;
  Description description = p.descriptors.read(source);
  if ((description.controls & control::ours) != 0) description.controls &= low_byte(~unsigned{control::flag});
  p.brackets.retain(description);
  p.brackets.consume(source);
  if (p.descriptors.owns_a_value(destination)) p.brackets.erase(destination);
  p.descriptors.write(destination, description);
}

void Generator::release(Descriptor descriptor) {
  Parts& p = *parts_;
  if (descriptor != Descriptor::none && p.descriptors.is_released(descriptor)) {
    misuse("this DESCRIPTOR has been released already; CGS releases one that is &OURS after its first use");
  }
  const Description description = p.descriptors.read(descriptor);
  if (p.descriptors.is_pooled(descriptor)) return;
  if (p.brackets.is_open()) p.brackets.run_recorded();
  if (description.kind == Kind::label && description.root == Root::location)
    p.machine.close_loop(description.location());
  if (description.root != Root::location || !description.is_plain()) p.brackets.erase(descriptor);
  if (!p.descriptors.retire(descriptor)) p.descriptors.free_foreign(descriptor);
}

bool Generator::release_if_ours(std::uint32_t address) {
  if (parts_->descriptors.is_set(address)) {
    release(RegisterSet{address});
  } else if (parts_->descriptors.is_allocated_here(address)) {
    release(Descriptor{address});
  } else {
    return false;
  }
  return true;
}

Descriptor Generator::subscripted(Descriptor base, std::int32_t offset) {
  Parts& p = *parts_;
  Description description = p.descriptors.read(base);
  if (!takes_subscript(description)) {
    return p.evaluate(base, [&] {
      push(Constant::integer(offset));
      subscript();
    });
  }
  if (description.indirections == 0) {
    description.basic = (description.location() + static_cast<std::uint32_t>(offset)).word();
  } else {
    description.is_subscripted = true;
    description.displacement += static_cast<std::uint32_t>(offset);
  }
  return p.derive(description, base);
}

Descriptor Generator::subscripted(Descriptor base, Descriptor offset) {
  Parts& p = *parts_;
  const Description index = p.descriptors.read(offset);
  if (const auto known = integer_constant(index, p.constants); known && base != offset) {
    p.brackets.consume(offset);
    return subscripted(base, *known);
  }
  Description description = p.descriptors.read(base);
  if (!takes_subscript(description) || description.operand.root != Root::none || !is_simple_word(index)) {
    return p.evaluate(base, [&] {
      push(offset);
      subscript();
    });
  }
  description.is_subscripted = true;
  description.operand = index;
  return p.derive(description, base, offset);
}

Descriptor Generator::indirect(Descriptor pointer, std::optional<Kind> kind) {
  Parts& p = *parts_;
  Description description = p.descriptors.read(pointer);
  if (kind && *kind != description.kind) {
    check_kind(*kind);
    if (!has_length(*kind) || !has_length(description.kind)) description.length = 1;
    description.kind = *kind;
  }
  const bool is_word_value =
      description.root != Root::value || description.indirections != 0 ||
      (is_word(p.values[description.value()].kind) && size_of({p.values[description.value()].kind}) == 4);
  const bool has_room =
      description.is_subscripted ? !description.is_indirect_after : description.indirections < 2;
  if (description.root < Root::location || !has_room || !is_word_value ||
      ((description.controls & control::bl) != 0 && !description.has_extent())) {
    return p.evaluate(pointer, [&] { indirect(kind ? description.type() : Type{}); });
  }
  if (description.is_subscripted) {
    description.is_indirect_after = true;
  } else {
    ++description.indirections;
  }
  return p.derive(description, pointer);
}

void Generator::assign_address(Descriptor destination, Location address) {
  Parts& p = *parts_;
  p.start();
  Description description = p.descriptors.read(destination);
  if (is_forward_reference(address)) misuse("this label has no address yet");
  p.areas.existing(address.area);
  if (description.root == Root::constant) return p.descriptors.set_constant_home(destination, address);
  if (description.kind == Kind::label) p.note_address_taken(address);
  if (description.root == Root::label && description.basic != 0) {
    p.catch_up();
    p.assembler.define_at(p.brackets.label_of(destination, description), address);
  }
  description.root = Root::location;
  description.basic = address.word();
  description.indirections = 0;
  description.is_subscripted = description.is_indirect_after = false;
  description.displacement = 0;
  if (!description.has_extent()) description.operand = {};
  if (description.kind == Kind::pointer && (description.controls & control::ours) == 0)
    description.controls |= control::flag;
  p.replace(destination, description);
}

void Generator::assign_address(Descriptor destination, Descriptor source) {
  Parts& p = *parts_;
  if (destination == source) return;
  const Description target = p.descriptors.read(destination);
  Description description = p.descriptors.read(source);
  if (description.root < Root::location || (description.root == Root::location && description.is_plain())) {
    return assign_address(destination, location_of(source));
  }
  if (target.root == Root::constant || (target.root == Root::label && target.basic != 0)) {
    misuse("a constant, or a label that has been used, can only be given a basic address");
  }
  if ((description.root == Root::value && description.indirections == 0) ||
      (description.is_subscripted && target.has_extent())) {
    source = description.is_plain() ? p.evaluate(source, [&] { view(description.type(), 0); })
                                    : calculate_address(source);
    description = p.descriptors.read(source);
  }
  if (!description.is_subscripted) description.operand = target.has_extent() ? target.operand : Term{};
  description.kind = target.kind;
  description.controls = target.controls;
  description.length = target.length;
  description.theirs = target.theirs;
  p.replace(destination, description);
  p.brackets.consume(source);
}

Descriptor Generator::calculate_address(Descriptor descriptor) {
  Parts& p = *parts_;
  const Description description = p.descriptors.read(descriptor);
  if (!description.is_subscripted && description.indirections <= 1 && description.root != Root::none) {
    if (description.root == Root::label) p.brackets.label_of(descriptor, description);
    return p.derive(p.descriptors.read(descriptor), descriptor);
  }
  return p.evaluate(descriptor, [&] { p.brackets.add({Step::fix_address}); });
}

Descriptor Generator::address_value(Descriptor descriptor) {
  return parts_->evaluate(descriptor, [&] { address(); });
}

Location Generator::location_of(Descriptor descriptor) {
  Parts& p = *parts_;
  p.start();
  if (p.brackets.is_open()) p.brackets.run_recorded();
  const Description description = p.descriptors.read(descriptor);
  Location at = description.location();
  switch (description.root) {
    case Root::location: break;
    case Root::label: return forward_reference(p.brackets.label_of(descriptor, description));
    case Root::constant:
      at = description.kind == Kind::pointer && description.bits != 0
               ? p.assembler.pooled(description.bits, 4, true)
               : p.evaluator.to_place(p.evaluator.constant({description.kind, description.bits})).location();
      p.descriptors.set_constant_home(descriptor, at);
      break;
    case Root::value:
      if (!p.values[description.value()].is_stored())
        misuse("this value is in a register, and has no address");
      at = p.values[description.value()].location();
      break;
    default: refuse_unplaced(description.kind);
  }
  if (description.root != Root::value) p.brackets.consume(descriptor);
  return at;
}

Descriptor Generator::with_length(Descriptor base, std::int32_t length_minus_1) {
  Parts& p = *parts_;
  if (length_minus_1 < 0 || length_minus_1 >= static_cast<std::int32_t>(longest_field)) {
    misuse("a length must be 1 to {} bytes, not {}", longest_field, std::int64_t{length_minus_1} + 1);
  }
  Description description = p.descriptors.read(base);
  if (description.root != Root::none && description.root != Root::location && description.indirections == 0) {
    return p.evaluate(base, [&] {
      push(Constant::integer(length_minus_1));
      length();
    });
  }
  if (description.has_extent()) description.operand = {};
  description.controls &= low_byte(~unsigned{control::bl});
  if (description.kind != Kind::string) description.kind = Kind::bytes;
  description.length = static_cast<std::uint32_t>(length_minus_1) + 1;
  return p.derive(description, base);
}

Descriptor Generator::with_length(Descriptor base, Descriptor length_minus_1) {
  Parts& p = *parts_;
  const Description extent = p.descriptors.read(length_minus_1);
  if (const auto known = integer_constant(extent, p.constants); known && base != length_minus_1) {
    p.brackets.consume(length_minus_1);
    return with_length(base, *known);
  }
  Description description = p.descriptors.read(base);
  if ((description.root != Root::location && description.indirections == 0) || description.is_subscripted ||
      !is_simple_word(extent)) {
    return p.evaluate(base, [&] {
      push(length_minus_1);
      length();
    });
  }
  if (description.kind != Kind::string) description.kind = Kind::bytes;
  description.controls |= control::bl;
  description.operand = extent;
  return p.derive(description, base, length_minus_1);
}

Descriptor Generator::temporary(Kind kind) {
  Parts& p = *parts_;
  p.start();
  if (!is_data(kind) || has_length(kind)) misuse("a temporary cannot have KIND {}", name_of(kind));
  const ValueId id = p.machine.new_temporary(kind, size_of({kind}));
  Slot& slot = p.values[id].slot;
  p.machine.note_store(slot.at, slot.size);
  if (slot.born != 0) --slot.born;  // it is older than a label that comes next
  return p.descriptors.create({{.kind = kind, .root = Root::value, .basic = number(id)}});
}

void Generator::entry(Descriptor descriptor, std::string_view name) {
  Parts& p = *parts_;
  const Description description = p.descriptors.read(descriptor);
  if (!description.is_plain() || (description.root != Root::location && description.root != Root::label) ||
      (description.root == Root::location && p.areas.is_dynamic(description.location().area))) {
    misuse("&ENTRY needs a label, a procedure or a variable in a static area");
  }
  const Location at = location_of(descriptor);
  if (is_forward_reference(at)) p.assembler.note_use(referenced_label(at));
  p.symbols.add_entry(name, at, description.kind == Kind::procedure);
}

void Generator::external(Descriptor descriptor, std::string_view name) {
  Parts& p = *parts_;
  Description description = p.unallocated(descriptor, "&EXTERN");
  if (description.root == Root::label && description.basic != 0)
    p.symbols.define_external(p.brackets.label_of(descriptor, description), name);
  const Location cell = p.areas.reserve(
      p.areas.is_dynamic(p.areas.current_data) ? Area::main_data : p.areas.current_data, 4, 4);
  p.areas.put_address(cell, p.symbols.external(name));
  description.root = Root::location;
  description.basic = cell.word();
  description.indirections = 1;
  p.replace(descriptor, description);
}

Descriptor Generator::constant(const Constant& value, Kind kind) {
  Parts& p = *parts_;
  if (value.kind == Kind::pointer && (kind == Kind::undefined || kind == Kind::pointer)) {
    p.note_address_taken(Location::from_word(low_word(value.bits)));
    return p.descriptors.pooled_constant(Kind::pointer, value.bits);
  }
  Datum datum = p.constants.from(value);
  if (kind != Kind::undefined && kind != datum.kind) {
    datum = p.constants.convert(
        datum,
        {kind, is_word(datum.kind) || has_length(datum.kind) ? width_of(p.constants.type_of(datum)) : 4});
  }
  if (datum.kind == Kind::pointer && datum.bits >= label_flag)
    misuse("a POINTER constant must be below {}", label_flag);
  return p.descriptors.pooled_constant(datum.kind, datum.bits);
}

Descriptor Generator::constant(Kind kind, std::int32_t whole, std::int32_t fraction, std::int32_t exponent) {
  const Datum datum = parts_->constants.from_digits(kind, whole, fraction, exponent);
  return parts_->descriptors.pooled_constant(datum.kind, datum.bits);
}

std::string Generator::describe(Descriptor descriptor) {
  if (parts_->is_started) parts_->catch_up();
  return text_of(parts_->descriptors.read(descriptor), parts_->values, parts_->constants);
}

}  // namespace cil::cgs
