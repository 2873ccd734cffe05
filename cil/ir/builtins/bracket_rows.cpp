// The steps that code brackets are lowered to: each is one or a few operations on CGS's operand stack.
#include <algorithm>

#include "cil/ir/builtins/row.h"
#include "runtime/fault.h"

namespace cil::ir {
namespace {

using cgs::Generator;
using cgs::Kind;

// Picks one of the generator's overloaded methods by its parameters.
template <class... Parameters>
using Method = void (Generator::*)(Parameters...);

cgs::Type type_of(Kind kind, std::uint32_t length) {
  return {kind, kind == Kind::bytes || kind == Kind::string ? length : 0};
}

void push_word(Execution& x, Kind kind, Word bits) {
  x.generator.push(x.constant(kind, bits));
}
void push_bytes(Execution& x, Kind kind, Span span) {
  x.generator.push(x.constant(kind, span.word));
}
void push_variable(Execution& x, cgs::Location at, Kind kind, std::uint32_t length) {
  x.generator.push(at, type_of(kind, length));
}
void indirect(Execution& x, Kind kind, std::uint32_t length) {
  x.generator.indirect(type_of(kind, length));
}
void convert(Execution& x, Kind kind, std::uint32_t length) {
  x.generator.convert(type_of(kind, length));
}
void view(Execution& x, Kind kind, std::uint32_t length, std::int32_t offset) {
  x.generator.view(type_of(kind, length), offset);
}
cgs::Location reserve(Execution& x, std::uint32_t size, std::uint32_t alignment) {
  return x.generator.reserve_local(size, alignment);
}
void prolog(Execution& x) {
  x.generator.prolog();
}
void same_address() {}

// Sees the operand's own bytes, which for a BYTE3 or POINTER start inside its word, as another type.
void view_bytes(Execution& x, Kind kind, std::uint32_t length) {
  const Kind seen = x.generator.top_type().kind;
  x.generator.view(type_of(kind, length), seen == Kind::byte3 || seen == Kind::pointer ? 1 : 0);
}

// Stores the operand's length at `kept`, and leaves the operand.
void note_length(Execution& x, cgs::Location kept) {
  Generator& g = x.generator;
  g.duplicate();
  g.length_of();
  g.push(kept, {Kind::fwi});
  g.swap();
  g.assign();
}

// Replaces the operand with its address if it is a variable of this type, and else with that of a copy.
void refer(Execution& x, Kind kind, std::uint32_t length, cgs::Location spare) {
  Generator& g = x.generator;
  const auto size = [](cgs::Type type) {
    return type.kind <= Kind::byte4 ? static_cast<std::uint32_t>(type.kind) : type.length;
  };
  const auto is_bits = [](cgs::Type type) { return type.kind <= Kind::byte4 || type.kind == Kind::bytes; };
  const cgs::Type wanted = type_of(kind, length);
  const cgs::Type given = g.top_type();
  if ((is_bits(wanted) ? !is_bits(given) : wanted.kind != given.kind) || size(wanted) != size(given)) {
    g.push(spare, wanted);
    g.swap();
    g.assign();
    g.push(spare, wanted);
  }
  view_bytes(x, Kind::byte, 1);
  g.view({Kind::byte}, kind == Kind::pointer ? -1 : 0);
  g.address();
}

cgs::Label new_arm(Execution& x) {
  return x.case_arms.emplace_back(x.generator.new_label());
}

void dispatch(Execution& x, cgs::Label otherwise) {
  x.generator.dispatch(x.case_arms, otherwise);
  x.case_arms.clear();
}

void define_restoring(Execution& x, PointerVariable saved) {
  x.generator.define(x.take_register_set(saved.word));
}

void instruction(Execution& x, Text mnemonic, std::uint8_t operand_count) {
  x.generator.instruction(x.host_name(mnemonic), operand_count);
}

Word typed_word(Kind kind, Word bits) {
  return Word{static_cast<std::uint8_t>(kind)} << kind_shift | bits;
}
Word typed_bytes(Kind kind, Span span) {
  return typed_word(kind, span.word);
}

constexpr std::array rows{
    row<&Generator::open>("code open"),
    row<&Generator::close>("code close"),
    row<&Generator::close_expression>("code close expression"),
    row<Method<cgs::Descriptor>{&Generator::push}>("code push"),
    row<Method<cgs::Register>{&Generator::push}>("code push register"),
    row<Method<cgs::RegisterClass>{&Generator::push}>("code push any register"),
    row<push_word>("code push word"),
    row<push_bytes>("code push bytes"),
    row<push_variable>("code push variable"),
    row<&Generator::duplicate>("code duplicate"),
    row<&Generator::drop>("code drop"),
    row<&Generator::load>("code load"),
    row<&Generator::unshare>("code unshare"),
    row<&Generator::unary>("code unary"),
    row<&Generator::binary>("code binary"),
    row<&Generator::begin_logical>("code begin logical"),
    row<&Generator::end_logical>("code end logical"),
    row<convert>("code convert"),
    row<&Generator::subscript>("code subscript"),
    row<indirect>("code indirect"),
    row<&Generator::address>("code address"),
    row<same_address>("code calculate"),
    row<view>("code view"),
    row<view_bytes>("code view bytes"),
    row<&Generator::length>("code length"),
    row<note_length>("code note length"),
    row<refer>("code refer"),
    row<reserve>("code reserve"),
    row<&Generator::assign>("code assign"),
    row<&Generator::clear>("code clear"),
    row<&Generator::new_label>("code new label"),
    row<Method<cgs::Label>{&Generator::define}>("code label"),
    row<&Generator::jump>("code jump"),
    row<&Generator::jump_if>("code jump if"),
    row<new_arm>("code new arm"),
    row<dispatch>("code dispatch"),
    row<&Generator::begin_for>("code begin for"),
    row<&Generator::end_for>("code end for"),
    row<Method<>{&Generator::define}>("code define"),
    row<&Generator::define_keeping_registers>("code define keeping"),
    row<define_restoring>("code define restoring"),
    row<&Generator::go>("code go"),
    row<&Generator::go_if>("code go if"),
    row<&Generator::call>("code call"),
    row<&Generator::leave>("code return"),
    row<prolog>("code prolog"),
    row<instruction>("code instruction"),
    row<&Generator::jump_out>("code jump out"),
    row<&Generator::stop>("code stop"),
    row<&Generator::extend_frame>("code extend frame"),
    row<&Generator::push_frame>("code frame"),
    row<&Generator::push_stack_top>("code stack top"),
    row<typed_word>("typed word"),
    row<typed_bytes>("typed bytes"),
};

}  // namespace

std::span<const Builtin> bracket_rows() {
  return rows;
}

}  // namespace cil::ir
