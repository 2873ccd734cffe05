// The Generator's code brackets, procedures and finishing. The other generator_*.cpp files have the rest.
#include "cgs/generator.h"

#include <algorithm>

#include "cgs/internal/parts.h"
#include "s360sim/arch/object_module.h"

namespace cil::cgs {
namespace {

template <class Option>
constexpr Step step(Step::Code code, Option option) {
  return {code, static_cast<std::uint8_t>(option)};
}

Step typed_step(Step::Code code, Type type, std::uint64_t bits = 0) {
  if (type.kind > Kind::string && !is_code(type.kind)) misuse("there is no KIND {}", number(type.kind));
  if (type.kind == Kind::bytes && type.length == 0) type.length = 1;
  return {code, 0, type.kind, has_length(type.kind) ? type.length : 0, bits};
}

}  // namespace

Generator::Generator(runtime::Storage& storage) : parts_(std::make_unique<Parts>(storage)) {}
Generator::~Generator() = default;

void Generator::Parts::start_program() {
  if (is_finished) misuse("the object module is complete, and no more code can be generated");
  is_started = true;
  evaluator.start_program();
  entry_code_size = assembler.offset();
}

// ---- Code brackets ----

[[gnu::noinline]] void Generator::Parts::open_carefully() {
  start();
  brackets.run_recorded();
  brackets.open();
}

void Generator::open() {
  if (!parts_->is_started || parts_->brackets.is_open()) [[unlikely]]
    return parts_->open_carefully();
  parts_->brackets.open();
}
void Generator::close() {
  parts_->brackets.close();
}
Descriptor Generator::close_expression() {
  return parts_->brackets.close_expression();
}

void Generator::push(Descriptor descriptor) {
  parts_->brackets.push(descriptor);
}
void Generator::push(const Constant& constant) {
  parts_->brackets.push_constant(
      constant.kind, constant.kind == Kind::pointer ? constant.bits : parts_->constants.from(constant).bits);
}
void Generator::push(Register reg) {
  parts_->brackets.push_register(checked_register(reg), Kind::undefined);
}
void Generator::push(RegisterClass any) {
  parts_->brackets.add({.code = Step::push_any_register, .bits = number(any)});
}
void Generator::push(Location at, Type type) {
  parts_->areas.existing(at.area);
  parts_->brackets.add(typed_step(Step::push_place, type, at.word()));
}
void Generator::push(Label label) {
  parts_->assembler.check_label(label);
  parts_->brackets.add(typed_step(Step::push_label, {Kind::label}, number(label)));
}
void Generator::duplicate() {
  parts_->brackets.add({Step::duplicate});
}
void Generator::drop() {
  parts_->brackets.add({Step::drop});
}
void Generator::swap() {
  parts_->brackets.add({Step::swap});
}
void Generator::unshare() {
  parts_->brackets.add({Step::unshare});
}

Type Generator::top_type() {
  return parts_->brackets.top_type();
}
void Generator::load() {
  parts_->brackets.add({Step::load});
}

void Generator::unary(Unary op) {
  parts_->brackets.add(step(Step::unary, op));
}
void Generator::binary(Binary op) {
  parts_->brackets.add(step(Step::binary, op));
}
void Generator::begin_logical(Logical op) {
  parts_->brackets.add(step(Step::begin_logical, op));
}
void Generator::end_logical(Logical op) {
  parts_->brackets.add(step(Step::end_logical, op));
}
void Generator::convert(Type type) {
  parts_->brackets.add(typed_step(Step::convert, type));
}
void Generator::subscript() {
  parts_->brackets.add({Step::subscript});
}
void Generator::indirect(Type type) {
  if (type.kind == Kind::string && type.length == 0) type.length = 1;
  parts_->brackets.add(typed_step(Step::indirect, type));
}
void Generator::address() {
  parts_->brackets.add({Step::address});
}
void Generator::view(Type type, std::int32_t offset) {
  parts_->brackets.add(typed_step(Step::view, type, static_cast<std::uint32_t>(offset)));
}
void Generator::length(Kind kind) {
  if (kind != Kind::undefined && !has_length(kind)) misuse("a {} has no length to set", name_of(kind));
  parts_->brackets.add({Step::set_length, 0, kind});
}
void Generator::length_of() {
  parts_->brackets.add({Step::length_of});
}

void Generator::assign() {
  parts_->brackets.add({Step::assign});
}
void Generator::clear() {
  parts_->brackets.add({Step::clear});
}
Label Generator::new_label() {
  return parts_->assembler.new_label();
}
void Generator::define(Label label) {
  parts_->assembler.check_label(label);
  parts_->brackets.add({.code = Step::define_internal, .bits = number(label)});
}
void Generator::jump(Label label) {
  parts_->assembler.check_label(label);
  parts_->brackets.add({.code = Step::jump, .bits = number(label)});
}
void Generator::jump_if(bool truth, Label label) {
  parts_->assembler.check_label(label);
  parts_->brackets.add({.code = Step::jump_if, .option = truth, .bits = number(label)});
}
void Generator::dispatch(std::span<const Label> arms, Label otherwise) {
  for (const Label arm : arms) parts_->assembler.check_label(arm);
  parts_->assembler.check_label(otherwise);
  parts_->brackets.dispatch(arms, otherwise);
}
void Generator::begin_for() {
  parts_->brackets.add({Step::begin_for});
}
void Generator::end_for() {
  parts_->brackets.add({Step::end_for});
}
void Generator::define() {
  parts_->brackets.add(step(Step::define, LabelForm::plain));
}
void Generator::define_keeping_registers() {
  parts_->brackets.add(step(Step::define, LabelForm::keeping_registers));
}
void Generator::define(RegisterSet descriptions) {
  use_registers(descriptions);
  release(descriptions);
  define_keeping_registers();
}
void Generator::go() {
  parts_->brackets.add({Step::go});
}
void Generator::go_if(bool truth) {
  parts_->brackets.add(step(Step::go_if, truth));
}
void Generator::call() {
  parts_->brackets.add({Step::call});
}
void Generator::leave() {
  parts_->brackets.add({Step::leave});
}
void Generator::instruction(std::string_view mnemonic, unsigned operand_count) {
  const s360::InstructionInfo* info =
      s360::find_instruction(mnemonic.substr(0, mnemonic.find_last_not_of(' ') + 1));
  if (info == nullptr) misuse("the System/360 has no instruction '{}'", mnemonic);
  parts_->brackets.add({Step::instruction, low_byte(number(info->opcode)), Kind::undefined, operand_count});
}
void Generator::jump_out() {
  parts_->brackets.add({Step::jump_out});
}
void Generator::stop() {
  parts_->brackets.add({Step::stop});
}
void Generator::extend_frame() {
  parts_->brackets.add({Step::extend_frame});
}
void Generator::push_frame() {
  parts_->brackets.add({Step::push_frame});
}
void Generator::push_stack_top() {
  parts_->brackets.add({Step::push_stack_top});
}

// ---- Procedures and options ----

Area Generator::prolog(Area frame) {
  parts_->catch_up();
  return parts_->evaluator.prolog(frame);
}

void Generator::end_procedure() {
  parts_->catch_up();
  Context& context = parts_->machine.context();
  const Area frame = std::exchange(context.procedure.frame, Area{});
  if (frame == Area{}) misuse("&ENDPROC needs a procedure with a frame in the current CODEAREA");
  parts_->machine.forget(bit(frame_base));
  parts_->machine.note_store_anywhere();
  context.temporaries.reset();
  context.routine = RoutineId::none;
  parts_->areas.free_number(frame);
  if (parts_->areas.current_data == frame) parts_->areas.current_data = Area::main_data;
}

void Generator::set_base_registers(Register procedure_base, Register page_base) {
  Parts& p = *parts_;
  p.catch_up();
  const Reg first = checked_register(procedure_base);
  const Reg second = checked_register(page_base);
  if (first == second || std::min(first, second) < 2 || std::max(first, second) >= data_base) {
    misuse("the base registers must be two of the registers 2 to 11");
  }
  if (p.assembler.area() != Area::main_code || p.assembler.offset() != p.entry_code_size ||
      p.assembler.has_other_code() || (p.machine.file().busy() & (bit(first) | bit(second))) != 0) {
    misuse("&BASEREGS must come before any code is generated");
  }
  p.assembler.rr(Opcode::lr, first, p.assembler.procedure_base);
  p.machine.choose_base_registers(first, second);
  p.assembler.change_base();
}

void Generator::trap_overflow(bool on) {
  parts_->catch_up();
  parts_->evaluator.traps_overflow = on;
}

void Generator::never_returns(Descriptor label) {
  const Description description = parts_->descriptors.read(label);
  if (description.kind != Kind::label) misuse("&NORETURN needs a label, not a {}", name_of(description.kind));
  parts_->descriptors.set_controls(label, description.controls | control::flag);
}

void Generator::on_stack_full(Descriptor procedure) {
  if (parts_->descriptors.read(procedure).kind != Kind::procedure) misuse("&ONSTACKFULL needs a procedure");
  parts_->support.stack_full_handler = location_of(procedure);
}

// ---- Watching and finishing ----

void Generator::track_sites(std::function<std::uint32_t()> site) {
  parts_->assembler.site = std::move(site);
}

void Generator::keep_listing(std::function<std::uint32_t()> tag) {
  parts_->assembler.keep_listing(std::move(tag));
}

std::vector<ListingEntry> Generator::listing() const {
  std::vector<ListingEntry> entries;
  entries.reserve(parts_->assembler.marks.size());
  for (const Assembler::Mark& mark : parts_->assembler.marks) {
    const std::uint8_t* bytes = parts_->areas[mark.location.area].bytes.data() + mark.location.offset;
    entries.push_back({mark.tag, mark.location, {bytes, mark.length}, mark.is_data});
  }
  return entries;
}

std::unique_ptr<s360::ObjectModule> Generator::finish() {
  Parts& p = *parts_;
  if (!p.is_started) return nullptr;
  use_code_area(Area::main_code);
  if (p.assembler.is_reachable()) p.evaluator.stop(Item::integer(0));
  p.support.finish();
  p.assembler.finish();
  for (unsigned area = 1; area < Areas::count; ++area) p.areas.close_frame(static_cast<Area>(area));
  p.is_started = false;
  p.is_finished = true;
  return p.symbols.object_module();
}

}  // namespace cil::cgs
