// The special functions and procedures of section 14.
#include "cil/ir/builtins/row.h"
#include "runtime/fault.h"

namespace cil::ir {
namespace {

using cgs::Area;
using cgs::AreaClass;
using cgs::Constant;
using cgs::Descriptor;
using cgs::Generator;
using cgs::Kind;
using cgs::Location;
using cgs::Register;
using cgs::Status;
using Count = std::int32_t;

// Picks one of the generator's overloaded methods by its type.
template <class Result, class... Parameters>
using Method = Result (Generator::*)(Parameters...);

constexpr Origin addition = Origin::addition;

// ---- Areas ----

template <AreaClass area_class>
Area create(Execution& x) {
  return x.generator.create_area(area_class);
}
Area code_number(Execution& x) {
  return x.generator.code_area();
}
Area data_number(Execution& x) {
  return x.generator.data_location().area;
}
std::uint32_t code_offset(Execution& x) {
  return x.generator.code_location().offset;
}
std::uint32_t data_offset(Execution& x) {
  return x.generator.data_location().offset;
}

Constant as_constant(const Constant& value) {
  return value;
}
Constant as_constant(Location address) {
  return Constant::address(address);
}
Constant as_constant(StoredValue structure) {
  return {Kind::bytes, 0, structure.bytes};
}

template <AreaClass area_class, class Value>
void enter(Execution& x, Value value) {
  x.generator.enter(area_class, std::nullopt, as_constant(value));
}
template <AreaClass area_class>
void enter_structure(Execution& x, StoredValue structure, Count alignment) {
  x.generator.enter(area_class, std::nullopt, as_constant(structure), static_cast<std::uint32_t>(alignment));
}
template <AreaClass area_class, class Value>
void enter_at(Execution& x, std::uint32_t offset, Value value) {
  x.generator.enter(area_class, offset, as_constant(value));
}

template <class What>
auto allocate_one(Execution& x, What what) {
  return x.generator.allocate(what);
}
template <class What>
auto allocate_some(Execution& x, What what, Count count) {
  return x.generator.allocate(what, count);
}
template <class What>
auto allocate_one_in(Execution& x, What what, DataArea in) {
  return x.generator.allocate(what, 1, in.area);
}
template <class What>
auto allocate_some_in(Execution& x, What what, Count count, DataArea in) {
  return x.generator.allocate(what, count, in.area);
}

template <class Value>
void initialize_one(Execution& x, Descriptor variable, Value value) {
  x.generator.initialize(variable, 1, as_constant(value));
}
template <class Value>
void initialize_some(Execution& x, Descriptor variable, Count count, Value value) {
  x.generator.initialize(variable, count, as_constant(value));
}

void initialize_one_from(Execution& x, Descriptor variable, Descriptor constant) {
  x.generator.initialize(variable, 1, constant);
}
void initialize_some_from(Execution& x, Descriptor variable, Count count, Descriptor constant) {
  x.generator.initialize(variable, count, constant);
}

// ---- DESCRIPTORs ----

Descriptor indirect(Execution& x, Descriptor pointer) {
  return x.generator.indirect(pointer, std::nullopt);
}
Descriptor indirect_as(Execution& x, Descriptor pointer, Kind kind) {
  return x.generator.indirect(pointer, kind);
}
void entry(Execution& x, Descriptor place, Text name) {
  x.generator.entry(place, x.host_name(name.substr(0, 8)));
}
void external(Execution& x, Descriptor place, Text name) {
  x.generator.external(place, x.host_name(name.substr(0, 8)));
}
template <class Value>
Descriptor constant_of(Execution& x, Value value) {
  return x.generator.constant(as_constant(value));
}
Descriptor constant_as(Execution& x, Kind kind, const Constant& value) {
  return x.generator.constant(value, kind);
}

Descriptor scaled_constant(Execution& x, std::int32_t whole, std::int32_t fraction, std::int32_t exponent) {
  return x.generator.constant(Kind::undefined, whole, fraction, exponent);
}

template <class Float>
std::uint64_t nearest_float(s360::Decimal whole, std::int32_t exponent) {
  const auto result =
      s360::float_from_digits<Float>(s360::to_string(s360::Decimal{whole.digits}), exponent, whole.sign);
  if (result.failed()) throw runtime::Fault("the constant is too large for a floating-point number");
  return result.value.bits;
}

Descriptor long_scaled_constant(Execution& x, Kind kind, s360::Decimal whole, std::int32_t exponent) {
  if (kind == Kind::fwf)
    return x.generator.constant({kind, nearest_float<s360::ShortFloat>(whole, exponent)}, kind);
  return x.generator.constant({Kind::dwf, nearest_float<s360::LongFloat>(whole, exponent)}, kind);
}

void write_descriptor(Execution& x, Descriptor descriptor) {
  x.write_host_line(x.generator.describe(descriptor));
}
Descriptor same(Descriptor descriptor) {
  return descriptor;
}

// ---- Registers ----

template <Status status>
bool has_status(Execution& x, Register reg) {
  return x.generator.status(reg) == status;
}
template <Status status>
void set_status(Execution& x, Register reg) {
  x.generator.set_status(reg, status);
}
template <Status status>
void set_contents(Execution& x, Register reg, Descriptor contents) {
  x.generator.set_status(reg, status, contents);
}

cgs::RegisterSet set_at(Pointer pointer) {
  return static_cast<cgs::RegisterSet>(pointer.address);
}

void save_registers(Execution& x, PointerVariable into) {
  x.store_pointer(into.word, static_cast<runtime::Address>(x.generator.save_registers()));
}
void use_registers(Execution& x, Pointer set) {
  x.generator.use_registers(set_at(set));
}
void join_registers(Execution& x, PointerVariable set) {
  x.generator.join_registers(x.take_register_set(set.word));
}
void join_sets(Execution& x, PointerVariable set, Pointer into) {
  x.generator.join_registers(x.take_register_set(set.word), set_at(into));
}
void exchange_registers(Execution& x, Pointer set) {
  x.generator.exchange_registers(set_at(set));
}

void restore_registers(Execution& x, PointerVariable saved) {
  const cgs::RegisterSet set = x.take_register_set(saved.word);
  x.generator.use_registers(set);
  x.generator.release(set);
}

Area prolog(Execution& x) {
  return x.generator.prolog();
}

constexpr std::array rows{
    row<code_number>("&CODENO", "The number of the current CODEAREA."),
    row<code_offset>("&CODELOC", "The offset of its next free byte."),
    row<data_number>("&DATANO", "The number of the current DATAAREA."),
    row<data_offset>("&DATALOC", "The offset of its next free byte."),
    row<create<AreaClass::code>>("&CREATECODEAREA", "Makes a CODEAREA and gives its number."),
    row<create<AreaClass::static_data>>("&CREATEDATAAREA", "Makes a static DATAAREA and gives its number."),
    row<create<AreaClass::dynamic_data>>("&CREATEDATAAREA DYNAMIC",
                                         "Makes a DYNAMIC DATAAREA and gives its number."),
    row<&Generator::use_code_area>("&USECODEAREA", "Makes a CODEAREA current, and gives the one that was."),
    row<&Generator::use_data_area>("&USEDATAAREA", "Makes a DATAAREA current, and gives the one that was."),
    row<enter<AreaClass::code, Constant>>("ENTER CODEAREA",
                                          "Appends a value, aligned, to the current CODEAREA."),
    row<enter<AreaClass::code, Location>>("ENTER CODEAREA", "Appends a relocated address."),
    row<enter_structure<AreaClass::code>>("ENTER CODEAREA aligned"),
    row<enter_at<AreaClass::code, Constant>>("ENTER CODEAREA", "Puts a value at an offset."),
    row<enter_at<AreaClass::code, Location>>("ENTER CODEAREA", "Puts a relocated address at an offset."),
    row<enter_at<AreaClass::code, StoredValue>>("ENTER CODEAREA"),
    row<enter<AreaClass::static_data, Constant>>("ENTER DATAAREA",
                                                 "Appends a value, aligned, to the current DATAAREA."),
    row<enter<AreaClass::static_data, Location>>("ENTER DATAAREA", "Appends a relocated address."),
    row<enter_structure<AreaClass::static_data>>("ENTER DATAAREA aligned"),
    row<enter_at<AreaClass::static_data, Constant>>("ENTER DATAAREA", "Puts a value at an offset."),
    row<enter_at<AreaClass::static_data, Location>>("ENTER DATAAREA",
                                                    "Puts a relocated address at an offset."),
    row<enter_at<AreaClass::static_data, StoredValue>>("ENTER DATAAREA"),
    row<allocate_one<Descriptor>>("&ALLOCP", "Allocates the described variable in the current DATAAREA."),
    row<allocate_some<Descriptor>>("&ALLOCP", "Allocates that many in a row."),
    row<allocate_one_in<Descriptor>>("&ALLOCP", "Allocates it in the given DATAAREA."),
    row<allocate_some_in<Descriptor>>("&ALLOCP", "Allocates that many there."),
    row<allocate_one<Kind>>("&ALLOCF", "Describes and allocates a variable of a KIND."),
    row<allocate_some<Kind>>("&ALLOCF", "Allocates that many in a row."),
    row<allocate_one_in<Kind>>("&ALLOCF", "Allocates it in the given DATAAREA."),
    row<allocate_some_in<Kind>>("&ALLOCF", "Allocates that many there."),
    row<initialize_one<Constant>>("&INIT", "Gives a static variable its first value."),
    row<initialize_one<Location>>("&INIT", "Gives a static pointer a relocated address."),
    row<initialize_one_from>("&INIT", "Gives a static variable the value of a described constant."),
    row<initialize_some<Constant>>("&INIT", "Gives that many variables in a row a first value."),
    row<initialize_some<Location>>("&INIT", "Gives that many pointers a relocated address."),
    row<initialize_some_from>("&INIT", "Gives that many variables the value of a described constant."),
    row<Method<Descriptor, Descriptor>{&Generator::address_dynamic_area}>(
        "&DYNADD", "Says that a pointer constant's DYNAMIC area can be addressed."),
    row<Method<Descriptor, Descriptor, Location>{&Generator::address_dynamic_area}>(
        "&DYNADD", "Says that a variable holds an address in a DYNAMIC area."),
    row<Method<Descriptor, Register, Location>{&Generator::address_dynamic_area}>(
        "&DYNADD", "Says that a register holds it."),
    row<&Generator::forget_dynamic_area>("&RELDYNADD", "Withdraws what `&DYNADD` said."),
    row<Method<Descriptor, Descriptor, Descriptor>{&Generator::subscripted}>("subscript"),
    row<Method<Descriptor, Descriptor, std::int32_t>{&Generator::subscripted}>("subscript"),
    row<indirect>("&INDIR", "What the described pointer points at."),
    row<indirect_as>("&INDIR", "The same, with a KIND."),
    row<Method<void, Descriptor, Descriptor>{&Generator::assign_address}>(
        "&ASSIGNAD", "Gives the first the address of the second."),
    row<Method<void, Descriptor, Location>{&Generator::assign_address}>("&ASSIGNAD",
                                                                        "Gives it an address in an area."),
    row<&Generator::calculate_address>("&EACALC", "The same variable, with its address worked out now."),
    row<&Generator::address_value>("&EAVAL", "The variable's address, as a pointer value."),
    row<&Generator::location_of>("&ADD", "The area and offset in a DESCRIPTOR."),
    row<Method<Descriptor, Descriptor, Descriptor>{&Generator::with_length}>(
        "&LENGTH", "Bytes whose number, less 1, is found at run time."),
    row<Method<Descriptor, Descriptor, std::int32_t>{&Generator::with_length}>(
        "&LENGTH", "Bytes whose number, less 1, is given."),
    row<entry>("&ENTRY", "Makes a place known to other decks under a name."),
    row<external>("&EXTERN", "Describes what another deck or the library defines under a name."),
    row<constant_of<Constant>>("&CON", "A constant of the value's own type."),
    row<constant_of<Location>>("&CON", "A pointer constant."),
    row<constant_as>("&CON", "A constant converted to a KIND."),
    row<scaled_constant>("&CON", "A constant from its whole part, fraction and power of ten."),
    row<Method<Descriptor, Kind, std::int32_t, std::int32_t, std::int32_t>{&Generator::constant}>(
        "&CON", "The same, converted to a KIND."),
    row<long_scaled_constant>(
        "&CONSCALED", "A constant of a KIND that is nearest to a DEC times a power of ten.", addition),
    row<write_descriptor>("&OUTDESCR", "Ends the output line and writes the DESCRIPTOR on the next."),
    row<&Generator::assign_descriptor>("move descriptor"),
    row<same>("same descriptor"),
    row<has_status<Status::empty>>("&ISEMPTY", "Whether a register is empty."),
    row<has_status<Status::used>>("&ISUSED", "Whether its value may be dropped."),
    row<has_status<Status::save>>("&ISSAVE", "Whether its value must be kept."),
    row<has_status<Status::fresh>>("&ISNEW", "Whether its value has yet to be used."),
    row<has_status<Status::fast>>("&ISFAST", "Whether it is reserved."),
    row<&Generator::dump>("&DUMPREG", "Stores the register's value if it is needed, and empties it."),
    row<&Generator::empty>("&EMPTY", "Marks the register empty, and gives what it held."),
    row<set_status<Status::used>>("&USED", "Sets a register's status."),
    row<set_status<Status::save>>("&SAVE", "Sets a register's status."),
    row<set_status<Status::fresh>>("&NEW", "Sets a register's status."),
    row<set_status<Status::fast>>("&FAST", "Sets a register's status."),
    row<set_contents<Status::used>>("&USED", "Sets its status and says what it holds."),
    row<set_contents<Status::save>>("&SAVE", "Sets its status and says what it holds."),
    row<set_contents<Status::fresh>>("&NEW", "Sets its status and says what it holds."),
    row<set_contents<Status::fast>>("&FAST", "Sets its status and says what it holds."),
    row<save_registers>("&SAVEREGS", "Saves the register descriptions."),
    row<use_registers>("&USEREGS", "Copies saved descriptions to the current ones."),
    row<restore_registers>("&RESTREGS", "The same, and releases them."),
    row<join_registers>("&JOINREGS",
                        "Keeps what saved and current descriptions agree on, and releases the saved."),
    row<join_sets>("&JOINREGS", "Joins the first set into the second, and releases the first."),
    row<exchange_registers>("&EXCHREGS", "Exchanges saved and current descriptions."),
    row<prolog>("&PROLOG", "Generates a procedure's entry sequence, and gives its frame's DATAAREA.",
                addition),
    row<&Generator::prolog>("&PROLOG", "The same, with a given DYNAMIC area as the frame.", addition),
    row<&Generator::end_procedure>("&ENDPROC", "Fixes the frame's size and frees its area number.", addition),
    row<&Generator::temporary>("&TEMP", "A temporary variable of a KIND, until it is released.", addition),
    row<&Generator::set_base_registers>("&BASEREGS", "Names the base registers to use in place of 9 and 8.",
                                        addition),
    row<&Generator::trap_overflow>("&OVERFLOW",
                                   "Whether integer arithmetic is to raise fixed-point overflow.", addition),
    row<&Generator::never_returns>("&NORETURN", "Says that branches to a label need not save live values.",
                                   addition),
    row<&Generator::on_stack_full>("&ONSTACKFULL", "Names the procedure to call when frames run out.",
                                   addition),
};

}  // namespace

std::span<const Builtin> cgs_rows() {
  return rows;
}

}  // namespace cil::ir
