// Decodes, encodes and allocates DESCRIPTORs.
//
// A computed value has the bit `computed`. While it is in a register the offset of its basic address holds a
// ticket for it; once dumped it has the address of its temporary, as the report says. The &SUBSCR record that
// CGS allocates is followed by its own copy of the subscript's DESCRIPTOR and a &CONST for a constant
// subscript; its &CONST record is followed by the whole of a long constant's Datum.
#include "cgs/internal/descriptors.h"

namespace cil::cgs {
namespace {

// The values of ADDRCONT (14.3.1.5).
struct Form {
  Root root;
  std::uint8_t indirections;
  bool is_subscripted = false, is_indirect_after = false;
};
constexpr std::array<Form, 14> forms{{{Root::none, 0},
                                      {Root::constant, 0},
                                      {Root::location, 0},
                                      {Root::location, 1},
                                      {Root::location, 2},
                                      {Root::reg, 0},
                                      {Root::reg, 1},
                                      {Root::reg, 2},
                                      {Root::location, 0, true},
                                      {Root::location, 0, true, true},
                                      {Root::location, 1, true},
                                      {Root::location, 1, true, true},
                                      {Root::reg, 1, true},
                                      {Root::reg, 1, true, true}}};

unsigned addrcont_of(bool in_register, const Description& description) {
  if (!description.is_subscripted) return (in_register ? 5U : 2U) + description.indirections;
  return (in_register ? 10U : 8U) + 2U * description.indirections + (description.is_indirect_after ? 1U : 0U);
}

// Offsets in &SUBSCR and &CONST, and in what follows them.
constexpr std::uint32_t record_address = 4, own_operand = 8, own_displacement = 24, long_bits = 8,
                        long_kind = 16;

bool has_record(std::uint32_t head) {
  const unsigned addrcont = low_byte(head >> 16);
  return addrcont == 1 || addrcont >= 8 ||
         (has_length(static_cast<Kind>(head >> 24)) && (head >> 8 & control::bl) != 0);
}

}  // namespace

// ---- Allocation ----

std::uint32_t Descriptors::allocate_anew(Record record) {
  return storage_.allocate(size_of_record(record), runtime::Tag::system);
}

void Descriptors::free(std::uint32_t address, Record record) {
  set_word(address + size_of_record(record) - 4, 0);
  free_[number(record)].push(address);
}

bool Descriptors::is_allocated_here(std::uint32_t address) const {
  return has_tag(address, Record::descriptor) || has_tag(address, Record::pooled);
}

Descriptor Descriptors::create(const Description& description) {
  const Descriptor descriptor{allocate(Record::descriptor)};
  write(descriptor, description);
  return descriptor;
}

void Descriptors::free_foreign(Descriptor descriptor) {
  if (storage_.tag(number(descriptor)) < runtime::Tag::value)
    misuse("this DESCRIPTOR was not allocated on its own, and cannot be released");
  storage_.release(number(descriptor));
}

void Descriptors::erase(Descriptor descriptor, const Description& description) {
  if (description.root == Root::value && values_[description.value()].owner == descriptor) {
    values_[description.value()].owner = Descriptor::none;
  }
  if (!has_record(head(descriptor))) return;
  const Record record = description.root == Root::constant ? Record::constant : Record::subscript;
  if (const std::uint32_t address = record_of(descriptor); has_tag(address, record)) free(address, record);
}

// One that the compiler has changed no longer counts.
Descriptor Descriptors::find_pooled(Kind kind, std::uint64_t bits) {
  constexpr std::uint32_t register_notes = (control::lz | control::ord) << 8 | 0xFF;
  const Descriptor found{pooled_.get(bits, number(kind))};
  return found != Descriptor::none && (head(found) & ~register_notes) == (number(kind) << 24 | 1U << 16)
             ? found
             : Descriptor::none;
}

Descriptor Descriptors::pooled_constant(Kind kind, std::uint64_t bits) {
  if (const Descriptor found = find_pooled(kind, bits); found != Descriptor::none) return found;
  const std::uint32_t address = pooled_.at(bits, number(kind)) = allocate(Record::pooled);
  Description description{{.kind = kind, .root = Root::constant}};
  description.bits = bits;
  description.length = constants_.type_of({kind, bits}).length;
  write(Descriptor{address}, description);
  set_word(record_of(Descriptor{address}) + size_of_record(Record::constant) - 4, 0);  // never to be freed
  return Descriptor{address};
}

void Descriptors::note_pooled(const Assembler::Pooled& literal) {
  for (const Kind kind : {Kind::byte4, Kind::hwi, Kind::fwi, Kind::fwf, Kind::dwf}) {
    const std::uint64_t bits = literal.size == 2 ? narrow(low_word(literal.bits), Kind::hwi) : literal.bits;
    const Descriptor descriptor{pooled_.get(bits, number(kind))};
    const std::uint32_t size = size_of({kind});
    const bool fits = size == literal.size || (kind == Kind::hwi && literal.size == 4);
    if (descriptor != Descriptor::none && fits && low_byte(head(descriptor) >> 16) == 1) {
      set_constant_home(descriptor, literal.at + (literal.size - size));
    }
  }
}

RegisterSet Descriptors::create_set(std::uint32_t index) {
  const std::uint32_t address = allocate(Record::set);
  set_word(address, index);
  return RegisterSet{address};
}

std::uint32_t Descriptors::set_index(RegisterSet set) const {
  if (set == RegisterSet::none || !is_set(number(set)))
    misuse("this pointer does not point at a saved set of register descriptions");
  return word(number(set));
}

// ---- Decoding ----

void Descriptors::check(Descriptor descriptor) const {
  if (descriptor == Descriptor::none) misuse("a DESCRIPTOR is needed here, but the pointer is zero");
  if (number(descriptor) > address_mask - layout::size) misuse("this pointer does not point at a DESCRIPTOR");
  if (is_released(descriptor))
    misuse("this DESCRIPTOR has been released; set &NOSAV to keep one after its first use");
}

std::uint32_t Descriptors::record_of(Descriptor descriptor) const {
  const std::uint32_t address = address_word(descriptor) & address_mask;
  if (address == 0 || address > address_mask - size_of_record(Record::subscript))
    misuse("component PC or PS of this DESCRIPTOR is not set");
  return address;
}

bool Descriptors::find_value(std::uint32_t head, std::uint32_t basic, Term& term) {
  const bool is_stored = forms[low_byte(head >> 16)].root == Root::location;
  const ValueId id =
      is_stored ? values_.stored_at(Location::from_word(basic)) : values_.from_ticket(basic & address_mask);
  term.root = Root::value;
  term.basic = number(id);
  return id != ValueId::none;
}

void Descriptors::read_constant(std::uint32_t record, Description& description) {
  const Kind kind = description.kind;
  if (is_word(kind) || kind == Kind::fwf) {
    description.bits = kind == Kind::pointer || kind == Kind::fwf ? word(record) : narrow(word(record), kind);
    return;
  }
  if (word(record + long_kind) != tag(record, Record::constant) + number(kind))
    misuse("a constant of KIND {} must be made by &CON", name_of(kind));
  description.bits = std::uint64_t{word(record + long_bits)} << 32 | word(record + long_bits + 4);
  if (kind != Kind::dwf && !constants_.knows(description.bits))
    misuse("this constant's record has been overwritten");
  description.length = constants_.type_of({kind, description.bits}).length;
}

void Descriptors::decode(Descriptor descriptor, Description& description, bool is_operand) {
  check(descriptor);
  const std::uint32_t first = head(descriptor);
  const auto kind = static_cast<Kind>(first >> 24);
  const unsigned addrcont = low_byte(first >> 16);
  if (addrcont >= forms.size()) misuse("this DESCRIPTOR's ADDRCONT, {}, has no meaning", addrcont);
  if (kind > Kind::string && !is_code(kind))
    misuse("this DESCRIPTOR's KIND, {}, has no meaning", number(kind));
  const Form form = forms[addrcont];
  description.kind = kind;
  description.root = form.root;
  description.indirections = form.indirections;
  description.controls = low_byte(first >> 8);
  description.basic = address_word(descriptor);
  description.theirs = word(number(descriptor) + layout::theirs);
  if (has_length(kind)) description.length = low_byte(first) + 1U;

  if (has_record(first)) {
    const std::uint32_t record = record_of(descriptor);
    if (form.root == Root::constant) return read_constant(record, description);
    if (is_operand) misuse("the DESCRIPTOR of a subscript or length cannot itself have one");
    description.is_subscripted = form.is_subscripted;
    description.is_indirect_after = form.is_indirect_after;
    description.basic = word(record + record_address);
    Description operand;
    decode(Descriptor{word(record) & address_mask}, operand, true);
    if (operand.root == Root::constant) {
      const Datum value = constants_.convert({operand.kind, operand.bits}, {Kind::fwi});
      operand.basic = low_word(value.bits);
      if (form.is_subscripted)
        description.displacement = (operand.controls & control::neg) != 0 ? 0 - operand.basic : operand.basic;
      if (form.is_subscripted) operand.root = Root::none;
    } else if (form.is_subscripted && has_tag(record, Record::subscript)) {
      description.displacement = word(record + own_displacement);
    }
    description.operand = operand;
  }

  if ((description.controls & control::computed) != 0) {
    if (!find_value(first, description.basic, description))
      misuse("the value of this DESCRIPTOR has been used and released");
  } else if (form.root == Root::reg) {
    description.basic = checked_register(static_cast<Register>(description.basic >> 24));
  } else if (form.root == Root::none && is_code(kind)) {
    description.root = Root::label;
    description.basic = is_forward_reference(description.location()) ? description.basic & ~label_flag : 0;
  } else if (form.root == Root::none && is_scalar(kind) && low_byte(first) != 0) {
    description.root = Root::reg;
    description.basic = checked_register(static_cast<Register>(first));
  }
}

Description Descriptors::read(Descriptor descriptor) {
  Description description;
  decode(descriptor, description, false);
  return description;
}

// ---- Encoding ----

// The basic address goes to the record, if there is one.
void Descriptors::encode(std::uint32_t address, const Description& description, std::uint32_t record) {
  unsigned addrcont = 0;
  unsigned last = 0;
  unsigned controls = description.controls & ~unsigned{control::computed | control::lz};
  std::uint32_t basic = description.basic;
  switch (description.root) {
    case Root::none: basic = 0; break;
    case Root::constant: addrcont = 1, basic = 0; break;
    case Root::label: basic = basic != 0 ? basic | label_flag : 0; break;
    case Root::location: addrcont = addrcont_of(false, description); break;
    case Root::reg:
      addrcont = addrcont_of(true, description);
      basic = number(public_number(basic)) << 24;
      if (description.is_plain()) last = basic >> 24;
      break;
    case Root::value: {
      const Value& value = values_[description.value()];
      const unsigned reg = value.reg != no_register ? number(public_number(value.reg)) : 0;
      controls |= control::computed;
      basic = value.is_stored() ? value.location().word() : values_.ticket(description.value());
      if (value.is_stored() || !description.is_plain()) {
        addrcont = addrcont_of(!value.is_stored(), description);
        basic |= reg << 24;
      } else {
        last = reg;
        if (reg != 0 && (value.kind <= Kind::byte3 || (value.kind == Kind::pointer && value.clean)))
          controls |= control::lz;
      }
    }
  }
  if (has_length(description.kind)) last = description.has_extent() ? 0 : low_byte(description.length - 1);
  set_word(address, number(description.kind) << 24 | addrcont << 16 | controls << 8 | last);
  set_word(address + layout::address, record != 0 ? record : basic);
  set_word(address + layout::theirs, description.theirs);
  if (record != 0) set_word(record + record_address, basic);
}

void Descriptors::write(Descriptor descriptor, const Description& description) {
  std::uint32_t record = 0;
  if (description.root == Root::constant) {
    record = allocate(Record::constant);
    set_word(record, low_word(description.kind == Kind::dwf ? description.bits >> 32 : description.bits));
    if (!is_scalar(description.kind))
      set_word(
          record,
          low_word(constants_
                       .convert({has_length(description.kind) ? Kind::bytes : Kind::dec, description.bits},
                                {Kind::fwi})
                       .bits));
    set_word(record + long_bits, low_word(description.bits >> 32));
    set_word(record + long_bits + 4, low_word(description.bits));
    set_word(record + long_kind, tag(record, Record::constant) + number(description.kind));
  } else if (description.is_subscripted || description.has_extent()) {
    record = allocate(Record::subscript);
    const bool is_constant =
        description.operand.root == Root::none || description.operand.root == Root::constant;
    set_word(record, record + own_operand);
    set_word(record + own_displacement,
             description.has_extent() ? description.operand.basic : description.displacement);
    encode(record + own_operand, {is_constant ? Term{Kind::fwi, Root::constant} : description.operand},
           is_constant ? record + own_displacement : 0);
  }
  encode(number(descriptor), description, record);
  if (description.root == Root::value && values_[description.value()].owner == Descriptor::none) {
    values_[description.value()].owner = descriptor;
  }
}

// ---- Keeping them up to date ----

// The compiler may have overwritten the owner, or left the procedure in whose frame it lay.
bool Descriptors::is_owned(ValueId id) {
  const Descriptor owner = values_[id].owner;
  if (owner == Descriptor::none) return false;
  const std::uint32_t first = head(owner);
  const unsigned addrcont = low_byte(first >> 16);
  if ((first >> 8 & control::computed) == 0 || addrcont >= forms.size() ||
      forms[addrcont].root == Root::location)
    return false;
  const std::uint32_t record = address_word(owner) & address_mask;
  if (has_record(first) && !has_tag(record, Record::subscript)) return false;
  return ((has_record(first) ? word(record + record_address) : record) & address_mask) == values_.ticket(id);
}

void Descriptors::note_move(ValueId id) {
  if (!is_owned(id)) return;
  const Descriptor owner = values_[id].owner;
  encode(number(owner), read(owner), has_record(head(owner)) ? record_of(owner) : 0);
}

bool Descriptors::owns_a_value(Descriptor descriptor) {
  const std::uint32_t first = head(descriptor);
  if ((first >> 8 & control::computed) == 0 || low_byte(first >> 16) >= forms.size() || has_record(first))
    return false;
  Term term;
  return find_value(first, address_word(descriptor), term) && values_[term.value()].owner == descriptor;
}

bool Descriptors::may_lose(ValueId id) {
  return is_owned(id) && (controls(values_[id].owner) & control::nosav) == 0;
}

void Descriptors::show(Descriptor descriptor, Reg reg) {
  set_byte(number(descriptor) + layout::reg, number(public_number(reg)));
  if (static_cast<Kind>(head(descriptor) >> 24) <= Kind::byte3)
    set_controls(descriptor, controls(descriptor) | control::lz);
}

void Descriptors::hide(Descriptor descriptor, Reg reg, std::uint32_t key) {
  const std::uint32_t first = head(descriptor);
  const unsigned shown = number(public_number(reg));
  if (low_byte(first) != shown || !is_scalar(static_cast<Kind>(first >> 24))) return;
  const unsigned addrcont = low_byte(first >> 16);
  if (addrcont == 5 && address_word(descriptor) == shown << 24) {
    set_word(number(descriptor), first & 0xFF00FF00 & ~(unsigned{control::lz} << 8));
    set_word(number(descriptor) + layout::address, 0);
  } else if (addrcont == 1 || (addrcont == 2 && address_word(descriptor) == key)) {
    set_word(number(descriptor), first & 0xFFFFFF00 & ~(unsigned{control::lz} << 8));
  }
}

void Descriptors::mention(Descriptor descriptor, std::vector<Mention>& mentions) {
  if (is_released(descriptor) || low_byte(head(descriptor)) == 0) return;
  mentions.push_back({descriptor, address_word(descriptor)});
  ++times_mentioned_[descriptor];
  set_controls(descriptor, controls(descriptor) | control::ord);
}

void Descriptors::withdraw(const std::vector<Mention>& mentions) {
  for (const auto& [descriptor, address] : mentions) {
    if (--times_mentioned_[descriptor] != 0) continue;
    times_mentioned_.erase(descriptor);
    if (is_allocated_here(number(descriptor)) || address_word(descriptor) == address)
      set_controls(descriptor, controls(descriptor) & ~unsigned{control::ord});
  }
}

Location Descriptors::constant_home(Descriptor descriptor) const {
  return Location::from_word(word(record_of(descriptor) + record_address));
}

void Descriptors::set_constant_home(Descriptor descriptor, Location at) {
  set_word(record_of(descriptor) + record_address, at.word());
}

void Descriptors::set_label(Descriptor descriptor, Label label) {
  set_word(number(descriptor) + layout::address, forward_reference(label).word());
}

void Descriptors::define_label(Descriptor descriptor, Label label, Location at) {
  if (descriptor == Descriptor::none || address_word(descriptor) != forward_reference(label).word()) return;
  set_byte(number(descriptor) + layout::addrcont, 2);
  set_word(number(descriptor) + layout::address, at.word());
}

}  // namespace cil::cgs
