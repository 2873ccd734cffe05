// From a DESCRIPTOR to the steps that reach what it describes, and from an Item back to a description.
#include "cgs/internal/brackets.h"

namespace cil::cgs {

void Brackets::retain(const Description& description) {
  machine_.retain(description.value());
  machine_.retain(description.operand.value());
}

void Brackets::erase(Descriptor descriptor) {
  const Description description = descriptors_.read(descriptor);
  descriptors_.erase(descriptor, description);
  machine_.release(description.value());
  machine_.release(description.operand.value());
}

void Brackets::consume(Descriptor descriptor) {
  if ((descriptors_.controls(descriptor) & (control::ours | control::nosav | control::flag)) != control::ours)
    return;
  erase(descriptor);
  descriptors_.retire(descriptor);
}

Label Brackets::label_of(Descriptor descriptor, const Description& description) {
  Label label{description.basic};
  if (label == Label::none) descriptors_.set_label(descriptor, label = assembler_.new_label());
  assembler_.check_label(label);
  return label;
}

// These two are kept out of line, so that push() need save no registers for the simplest operands.
[[gnu::noinline]] void Brackets::push_last_use(Descriptor descriptor, Kind kind, ValueId id) {
  Value& value = values_[id];
  ++value.uses;
  value.used = true;
  descriptors_.set_controls(descriptor, control::computed | control::ours | control::flag);
  mentioned_.push(descriptor);
  add({Step::push_value, 0, kind, 0, number(id)});
}

[[gnu::noinline]] void Brackets::push_label(Descriptor descriptor, Kind kind, std::uint32_t known) {
  add({Step::push_label, 0, kind, number(descriptor), number(label_of(descriptor, {{.basic = known}}))});
}

// The usual DESCRIPTORs are known by their first word.
void Brackets::push(Descriptor descriptor) {
  const std::uint32_t head = descriptor != Descriptor::none ? descriptors_.head(descriptor) : 0;
  const auto kind = static_cast<Kind>(head >> 24);
  const std::uint32_t address = descriptors_.address_word(descriptor);
  constexpr std::uint32_t variable = 2 << 8, constant = 1 << 8, undefined = 0,
                          value = control::computed | control::ours;
  switch (head >> 8 & 0xFFFF) {  // ADDRCONT and CONTROLS
    case variable:
      if (!(is_scalar(kind) || is_code(kind)) || address <= address_mask) break;
      return add({Step::push_place, 0, kind, 0, std::uint64_t{number(descriptor)} << 32 | address});
    case constant:
      if ((kind != Kind::fwi && kind != Kind::hwi) || address == 0) break;
      return add({Step::push_constant, 0, kind, 0, narrow(descriptors_.constant_word(descriptor), kind)});
    case undefined:
      if (!is_code(kind) || (address != 0 && !is_forward_reference(Location::from_word(address)))) break;
      return push_label(descriptor, kind, address & ~label_flag);
    case value: {
      const ValueId id = values_.from_ticket(address);
      if (id == ValueId::none || !is_scalar(kind)) break;
      return push_last_use(descriptor, kind, id);
    }
    default: break;
  }
  expand(descriptor);
}

// Pushes the term, as far as its indirections, after which it has the given type.
void Brackets::expand_root(const Term& term, Type type, Descriptor descriptor) {
  const Type first = term.indirections == 0 ? type : Type{Kind::pointer};
  const std::uint8_t flag = (term.controls & control::ours) != 0 ? first.kind == Kind::pointer
                                                                 : (term.controls & control::flag) != 0;
  switch (term.root) {
    case Root::none: refuse_unplaced(term.kind);
    case Root::constant: return push_constant(Kind::fwi, term.basic);
    case Root::label:
      return add(
          {Step::push_label, flag, term.kind, number(descriptor), number(label_of(descriptor, {term}))});
    case Root::location:
      areas_.existing(term.location().area);
      add({Step::push_place, flag, first.kind, first.length, term.basic});
      break;
    case Root::reg: push_register(term.basic, first.kind); break;
    case Root::value:
      machine_.retain(term.value());
      values_[term.value()].used = true;
      add({Step::push_value, 0, term.indirections == 0 ? type.kind : Kind::undefined, type.length,
           term.basic});
  }
  for (unsigned left = term.indirections; left-- > 0;) {
    add({Step::indirect, 0, left == 0 ? type.kind : Kind::pointer, left == 0 ? type.length : 0});
  }
}

void Brackets::expand(Descriptor descriptor) {
  const Description description = descriptors_.read(descriptor);
  if (description.kind == Kind::undefined) misuse("this DESCRIPTOR has no KIND");
  if ((description.controls & (control::ours | control::flag)) == control::ours) {
    descriptors_.set_controls(descriptor, description.controls | control::flag);
    mentioned_.push(descriptor);
  }
  const auto negate_if_asked = [this](const Term& term) {
    if ((term.controls & control::neg) != 0) add({Step::unary, number(Unary::minus)});
  };
  if (description.root == Root::constant) {
    push_constant(description.kind, description.bits);
    return negate_if_asked(description);
  }
  expand_root(description, description.is_indirect_after ? Type{Kind::pointer} : description.type(),
              descriptor);
  if (description.operand.root != Root::none) {
    expand_root(description.operand, {description.operand.kind}, Descriptor::none);
    negate_if_asked(description.operand);
    add({description.is_subscripted ? Step::subscript : Step::set_length, 0, description.kind});
  }
  if (description.displacement != 0) {
    push_constant(Kind::fwi, description.displacement);
    add({Step::subscript});
  }
  if (description.is_indirect_after) add({Step::indirect, 0, description.kind, description.length});
  negate_if_asked(description);
}

void Brackets::describe_place(Item place, Description& description) {
  const bool is_temporary = place.area != Area{} && place.base != ValueId::none;
  const std::uint32_t displacement =
      is_temporary ? place.offset - values_[place.base].location().offset : place.offset;
  const bool is_subscripted =
      place.index != ValueId::none || (place.base != ValueId::none && displacement != 0);
  const bool is_absolute = place.area == Area{} && place.base == ValueId::none;
  if (is_absolute || (is_subscripted && place.extent != ValueId::none)) {
    return describe_place(evaluator_.fix_address(place), description);  // no DESCRIPTOR can say this much
  }
  description.root = place.base != ValueId::none ? Root::value : Root::location;
  description.basic = place.base != ValueId::none ? number(place.base) : place.location().word();
  description.indirections = place.area == Area{} ? 1 : 0;
  description.is_subscripted = is_subscripted;
  if (place.base != ValueId::none) description.displacement = displacement;
  if (place.extent != ValueId::none) description.controls |= control::bl;
  if (const ValueId operand = is_subscripted ? place.index : place.extent; operand != ValueId::none) {
    description.operand = {.kind = values_[operand].kind, .root = Root::value, .basic = number(operand)};
  }
}

Description Brackets::describe(Item item) {
  Description description{{.kind = item.kind, .controls = control::ours}};
  description.length = item.length;
  const auto constant = [&](std::uint64_t bits) {
    description.root = Root::constant;
    description.bits = bits;
    return description;
  };
  const bool is_ready = item.mode == Mode::value && item.offset == 0 && values_[item.base].kind == item.kind;
  if (!is_ready) {
    if (item.is_constant() && (item.kind != Kind::pointer || item.bits < label_flag))
      return constant(item.bits);
    if (item.mode == Mode::label && item.kind == Kind::pointer)
      return constant(forward_reference(Label{low_word(item.bits)}).word());
    if (item.mode == Mode::address && item.is_direct() && item.base == ValueId::none &&
        !areas_.is_dynamic(item.area)) {
      return constant(item.location().word());
    }
    if (item.mode == Mode::label) {
      description.root = Root::label;
      description.basic = low_word(item.bits);
      return description;
    }
    machine_.settle();
    if (item.mode == Mode::place) {
      // A DESCRIPTOR's length is 1 to 256.
      if (has_length(item.kind) && item.extent == ValueId::none) {
        if (item.length == 0) misuse("a DESCRIPTOR cannot describe a string of no characters");
        description.length = std::min(item.length, longest_field);
      }
      describe_place(item, description);
      return description;
    }
    item = evaluator_.exact_value(item);
  }
  description.root = Root::value;
  description.basic = number(item.base);
  if (values_[item.base].uses == 1) values_[item.base].used = values_[item.base].expires = false;
  return description;
}

}  // namespace cil::cgs
