// The Generator's CODEAREAs and DATAAREAs (14.1, 14.2).
#include "cgs/internal/parts.h"

namespace cil::cgs {
namespace {

void check_count(std::int32_t count) {
  if (count < 0) misuse("the number of variables cannot be negative, as {} is", count);
}

Location dynamic_address(Areas& areas, Location address) {
  if (areas.existing(address.area).area_class != AreaClass::dynamic_data) {
    misuse("&DYNADD needs an address in a DYNAMIC area, and area {} is not one", number(address.area));
  }
  return address;
}

Description address_constant(Location address) {
  Description description{{.kind = Kind::pointer, .root = Root::constant}};
  description.bits = address.word();
  return description;
}

Location value_of_address_constant(const Description& description, const char* operation) {
  if (description.kind != Kind::pointer || description.root != Root::constant) {
    misuse("{} needs the DESCRIPTOR of a POINTER constant", operation);
  }
  return Location::from_word(low_word(description.bits));
}

}  // namespace

Area Generator::create_area(AreaClass area_class) {
  parts_->start();
  return parts_->areas.create(area_class);
}

Area Generator::use_code_area(Area area) {
  parts_->catch_up();
  if (parts_->areas.existing(area).area_class != AreaClass::code)
    misuse("area {} is not a CODEAREA", number(area));
  const Area previous = parts_->assembler.area();
  parts_->machine.use_area(area);
  return previous;
}

Area Generator::use_data_area(Area area) {
  parts_->start();
  parts_->brackets.run_recorded();
  parts_->areas.existing(area);
  return std::exchange(parts_->areas.current_data, parts_->areas.data_area(area));
}

Area Generator::code_area() const {
  return parts_->assembler.area();
}

Location Generator::code_location() {
  parts_->catch_up();
  return parts_->assembler.anchor();
}

Location Generator::data_location() {
  parts_->start();
  parts_->brackets.run_recorded();
  return {parts_->areas.current_data, parts_->areas[parts_->areas.current_data].size};
}

// A branch may come to the next instruction through its address, and bring other values in the registers.
void Generator::Parts::note_address_taken(Location address) {
  if (is_started && address.word() == assembler.here().word()) machine.after_join();
}

// The storage is there already.
void Generator::Parts::store_constant(Location at, Type type, const Constant& value) {
  const Location target = Location::from_word(low_word(value.bits));
  if (value.kind == Kind::pointer && (target.area != Area{} || is_forward_reference(target))) {
    if (!is_word(type.kind) || size_of(type) != 4)
      misuse("an address cannot be the initial value of a {}", name_of(type.kind));
    if (is_forward_reference(target)) {
      assembler.check_label(referenced_label(target));
      assembler.note_use(referenced_label(target));
    } else if (areas.existing(target.area).area_class == AreaClass::dynamic_data) {
      misuse("DYNAMIC area {} has no address before the program runs", number(target.area));
    }
    note_address_taken(target);
    return areas.overwrite_address(at, target);
  }
  if (value.kind == type.kind && value.bytes.size() == size_of(type)) return areas.overwrite(at, value.bytes);
  const std::string bytes = constants.bytes_of(constants.convert(constants.from(value), type));
  areas.overwrite(at + (size_of(type) - width_of(type)), as_bytes(bytes));
}

void Generator::enter(AreaClass area_class, std::optional<std::uint32_t> offset, const Constant& value,
                      std::uint32_t alignment) {
  Parts& p = *parts_;
  p.catch_up();
  const bool is_code_area = area_class == AreaClass::code;
  const Area area = is_code_area ? p.assembler.area() : p.areas.current_data;
  if (p.areas.is_dynamic(area)) misuse("DYNAMIC area {} cannot be initialized", number(area));
  const Type type{value.kind, has_length(value.kind) ? low_word(value.bytes.size()) : 0};
  const auto extend = [&](std::uint32_t size, std::uint32_t boundary) {
    return is_code_area ? p.assembler.reserve_data(size, boundary) : p.areas.reserve(area, size, boundary);
  };
  if (is_code_area) p.machine.context().procedure.saves_by_hand = true;
  if (!offset)
    return p.store_constant(extend(size_of(type), alignment != 0 ? alignment : alignment_of(type.kind)), type,
                            value);
  const std::uint32_t start = *offset & address_mask;
  if (start + size_of(type) > p.areas[area].size) extend(start + size_of(type) - p.areas[area].size, 1);
  p.store_constant({area, start}, type, value);
}

Location Generator::reserve(std::uint32_t size, std::uint32_t alignment, Area area) {
  parts_->start();
  if (!std::has_single_bit(alignment) || alignment > 8) misuse("an alignment is 1, 2, 4 or 8");
  return parts_->areas.reserve(parts_->areas.data_area(area), size, alignment);
}

Location Generator::reserve_local(std::uint32_t size, std::uint32_t alignment) {
  parts_->start();
  parts_->brackets.run_recorded();
  return reserve(size, alignment, parts_->machine.temporary_area());
}

Description Generator::Parts::unallocated(Descriptor descriptor, const char* operation) {
  start();
  const Description description = descriptors.read(descriptor);
  if (description.kind == Kind::undefined) misuse("{} needs a DESCRIPTOR that has a KIND", operation);
  if (description.root != Root::none && description.root != Root::label) {
    misuse("{} needs a DESCRIPTOR whose address is undefined, but this one has an address", operation);
  }
  return description;
}

void Generator::allocate(Descriptor descriptor, std::int32_t count, Area area) {
  Parts& p = *parts_;
  Description description = p.unallocated(descriptor, "allocation");
  if (is_code(description.kind)) misuse("storage cannot be allocated for a {}", name_of(description.kind));
  check_count(count);
  const std::uint64_t size =
      std::uint64_t{description.has_extent() ? longest_field : size_of(description.type())} *
      static_cast<std::uint32_t>(count);
  description.root = Root::location;
  description.basic = p.areas.reserve(p.areas.data_area(area), size, alignment_of(description.kind)).word();
  p.replace(descriptor, description);
}

Descriptor Generator::allocate(Kind kind, std::int32_t count, Area area) {
  const Descriptor descriptor = create(kind);
  allocate(descriptor, count, area);
  return descriptor;
}

void Generator::initialize(Location at, Type type, const Constant& value) {
  Parts& p = *parts_;
  p.start();
  const AreaImage& image = p.areas.existing(at.area);
  if (image.area_class == AreaClass::dynamic_data)
    misuse("DYNAMIC area {} cannot be initialized", number(at.area));
  if (!is_data(type.kind)) misuse("a {} cannot be initialized", name_of(type.kind));
  if (std::uint64_t{at.offset} + size_of(type) > image.size)
    misuse("this initial value lies beyond the end of area {}", number(at.area));
  p.store_constant(at, type, value);
}

void Generator::initialize(Descriptor descriptor, std::int32_t count, const Constant& value) {
  const Description description = parts_->descriptors.read(descriptor);
  if (description.root != Root::location || !description.is_plain()) {
    misuse("&INIT needs a variable whose area and offset are known now");
  }
  check_count(count);
  Location at = description.location();
  for (std::int32_t i = 0; i < count; ++i, at.offset += size_of(description.type()))
    initialize(at, description.type(), value);
  parts_->brackets.consume(descriptor);
}

void Generator::initialize(Descriptor descriptor, std::int32_t count, Descriptor constant) {
  const Description description = parts_->descriptors.read(constant);
  if (description.root != Root::constant) misuse("an initial value must be a constant");
  const std::string bytes = description.kind == Kind::dec || has_length(description.kind)
                                ? parts_->constants.bytes_of({description.kind, description.bits})
                                : std::string();
  initialize(descriptor, count,
             Constant{description.kind,
                      description.bits,
                      {reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()}});
  parts_->brackets.consume(constant);
}

// ---- DYNAMIC areas ----

Descriptor Generator::address_dynamic_area(Descriptor constant) {
  Parts& p = *parts_;
  p.catch_up();
  const Location address =
      dynamic_address(p.areas, value_of_address_constant(p.descriptors.read(constant), "&DYNADD"));
  if (const Reg reg = p.machine.register_holding(address); reg != no_register) {
    p.describe_register(reg, Status::fast, constant);
  } else if (const Location home = p.descriptors.constant_home(constant); home.area != Area{}) {
    p.machine.add_base(address, home, ValueId::none, constant);
  } else {
    misuse("&DYNADD cannot tell where this constant is at run time; give it an address or a register first");
  }
  return constant;
}

Descriptor Generator::address_dynamic_area(Descriptor holder, Location address) {
  Parts& p = *parts_;
  p.catch_up();
  dynamic_address(p.areas, address);
  Description description = p.descriptors.read(holder);
  if (description.root == Root::reg && description.is_plain())
    return address_dynamic_area(public_number(description.basic), address);
  if (!is_word(description.kind) || size_of(description.type()) != 4) {
    misuse("a {} cannot hold the address of a DYNAMIC area", name_of(description.kind));
  }
  if (description.root != Root::location || !description.is_plain()) {
    // The address is read once, and kept in a temporary.
    p.brackets.open();
    p.brackets.push(holder);
    p.brackets.add({Step::load});
    p.brackets.add({Step::view, 0, Kind::pointer});
    holder = p.brackets.close_expression();
    description = p.descriptors.read(holder);
    p.brackets.retain(description);
  }
  const Location home =
      description.root == Root::value ? p.values[description.value()].location() : description.location();
  const Descriptor handle = p.descriptors.create(address_constant(address));
  p.descriptors.set_constant_home(handle, home);
  p.machine.add_base(address, home, description.value(), handle);
  p.brackets.consume(holder);
  return handle;
}

Descriptor Generator::address_dynamic_area(Register holder, Location address) {
  Parts& p = *parts_;
  p.catch_up();
  const Reg reg = checked_register(holder);
  if (reg == 0 || reg >= first_float) misuse("{} cannot be a base register", name_of(reg));
  const Descriptor handle = p.descriptors.create(address_constant(dynamic_address(p.areas, address)));
  p.machine.move_away(reg);
  p.describe_register(reg, Status::fast, handle);
  return handle;
}

void Generator::forget_dynamic_area(Descriptor constant) {
  Parts& p = *parts_;
  p.catch_up();
  const Location address = value_of_address_constant(p.descriptors.read(constant), "&RELDYNADD");
  if (p.machine.remove_base(address.area, constant)) return;
  const Reg reg = p.machine.register_holding(address);
  if (reg == no_register) {
    if (p.descriptors.constant_home(constant).area == Area{} || !p.areas[address.area].exists)
      return;  // it has lapsed
    misuse("this address was not given to &DYNADD in the current CODEAREA");
  }
  p.empty(reg);
}

}  // namespace cil::cgs
