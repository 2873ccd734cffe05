// The program's entry and exit, calls, and procedures' frames (14.6.6, 14.6.7). See basics.h for a frame.
#include "cgs/internal/evaluator.h"

namespace cil::cgs {
namespace {

constexpr unsigned if_high = number(Mask::high) << 4;

void save_registers(Assembler& assembler, bool is_main) {
  assembler.rs(Opcode::stm, link_register, data_base, in_frame(frame::saved_link));
  if (is_main) assembler.load_data_base();
  assembler.rr(Opcode::lr, assembler.procedure_base, entry_register);
  assembler.assume_base();
}

void return_to_caller(Assembler& assembler, Reg first_restored) {
  assembler.rx(Opcode::l, link_register, in_frame(frame::saved_link));
  assembler.keep_together(6);  // with the caller's base registers no other page can be reached
  assembler.rs(Opcode::lm, first_restored, data_base, in_frame(frame::saved_2 - 8 + 4 * first_restored));
  assembler.branch_to_address(link_register, false);
}

}  // namespace

void Evaluator::start_program() {
  save_registers(assembler_, true);
  assembler_.rx(Opcode::st, frame_base, in_header(frame::caller));
  assembler_.rx(Opcode::st, data_base, in_frame(frame::callee));
  assembler_.rr(Opcode::lr, frame_base, data_base);
  support_.call(Routine::obtain_stack);
  machine_.file().fast |= bit(frame_base);
}

void Evaluator::stop(Item return_code) {
  assembler_.require_base();
  load_register(entry_register, convert(return_code, {Kind::fwi}));
  machine_.forget(bit(entry_register));
  machine_.before_branch();
  assembler_.rx(Opcode::l, frame_base, in_header(frame::caller));
  return_to_caller(assembler_, 0);
}

void Evaluator::call(Item target) {
  if (target.kind != Kind::procedure && target.kind != Kind::pointer && target.mode != Mode::reg) {
    misuse("a call needs a procedure, not a {}", name_of(target.kind));
  }
  if (target.kind == Kind::procedure) target = address(target);
  const Procedure& procedure = machine_.context().procedure;
  machine_.before_call();
  if (target.mode == Mode::address && target.is_direct() && !procedure.is_main &&
      target.location().word() == assembler_.routine_entry().word()) {
    assembler_.rr(Opcode::lr, entry_register, assembler_.procedure_base);
  } else {
    load_into(entry_register, target);
  }
  discard(target);
  if (procedure.saves_by_hand && !procedure.has_prolog && !procedure.is_main) {
    // The procedure that is called may need to know where the stack of frames ends.
    assembler_.rx(Opcode::l, link_register, in_frame(frame::caller));
    assembler_.ss(Opcode::mvc, in_frame(frame::next), 4, {link_register, frame::next});
  }
  assembler_.rr(Opcode::balr, link_register, entry_register);
  machine_.after_call();
}

Area Evaluator::prolog(Area frame_area) {
  Procedure& procedure = machine_.context().procedure;
  if (procedure.is_main || !assembler_.is_entry_base() ||
      assembler_.offset() != assembler_.routine_entry().offset) {
    misuse("&PROLOG must come straight after a procedure's entry");
  }
  if (frame_area == Area::current) {
    const Area current = areas_.current_data;
    frame_area = areas_.is_dynamic(current) && !areas_[current].is_frame
                     ? current
                     : areas_.create(AreaClass::dynamic_data);
  }
  if (areas_.existing(frame_area).area_class != AreaClass::dynamic_data) {
    misuse("the frame of &PROLOG must be a DYNAMIC area, and area {} is not", number(frame_area));
  }
  save_registers(assembler_, false);
  assembler_.rr(Opcode::lr, entry_register, frame_base);
  assembler_.rx(Opcode::l, frame_base, in_frame(frame::next));
  areas_[frame_area].frame_sizes.push_back(assembler_.here());
  assembler_.rx(Opcode::la, link_register, in_frame(0));
  assembler_.rs(Opcode::stm, link_register, entry_register, in_frame(frame::next));
  assembler_.rx(Opcode::cl, link_register, in_header(header::stack_limit));
  assembler_.si(Opcode::bc, in_header(header::stack_full), if_high);
  procedure.has_prolog = true;
  machine_.set_register_base(frame_base, {frame_area, 0 - frame::variables});
  support_.require_stack();
  return areas_.current_data = frame_area;
}

void Evaluator::leave() {
  Procedure& procedure = machine_.context().procedure;
  if (procedure.is_main) return stop(Item::integer(0));
  if (!procedure.has_prolog && !procedure.saves_by_hand && procedure.is_entered) {
    misuse("RETURN restores registers that this procedure has not saved; begin it with &PROLOG");
  }
  machine_.before_branch();
  assembler_.rx(Opcode::l, frame_base, in_frame(frame::caller));
  assembler_.assume_base();
  return_to_caller(assembler_, 2);
  machine_.make_empty(machine_.file().placed & parameter_registers);
  procedure.last_return = assembler_.offset();
}

// A frame holds the registers as they were when its procedure last made a call, so restoring them is like
// returning from that call.
void Evaluator::jump_out(Item target, Item frame_pointer) {
  if (is_code(target.kind)) target = address(target);
  frame_pointer = load(convert(frame_pointer, {Kind::pointer}));
  machine_.before_call();
  load_into(entry_register, convert(target, {Kind::pointer}));
  machine_.forget(bit(link_register));
  load_register(link_register, frame_pointer);
  discard(target);
  machine_.before_branch();
  assembler_.rx(Opcode::sl, link_register, assembler_.literal(frame::variables));
  assembler_.keep_together(32);
  assembler_.rs(Opcode::stm, 2, data_base, in_frame(frame::saved_2));
  assembler_.rx(Opcode::la, frame_base, {link_register, 0});
  assembler_.rs(Opcode::lm, 2, data_base, in_frame(frame::saved_2));
  assembler_.branch_to_address(entry_register, true);
  machine_.after_call();
}

Item Evaluator::stack_top() {
  const Procedure& procedure = machine_.context().procedure;
  if (!procedure.has_prolog && !procedure.is_main)
    misuse("only the main program and a procedure with &PROLOG have a frame");
  support_.require_stack();
  const Area area = procedure.is_main ? Area::main_data : procedure.frame;
  return Item::at({area, procedure.is_main ? frame::next : (frame::next - frame::variables) & address_mask},
                  {Kind::pointer});
}

Item Evaluator::frame_address() {
  return address(view(stack_top(), {Kind::byte}, frame::variables));
}

Item Evaluator::extend_frame(Item size) {
  const Item top = stack_top();
  size = convert(size, {Kind::fwi});
  const Reg end = own(size, Kind::pointer);
  const Reg start = machine_.allocate(RegisterClass::general);
  const auto check = [&] {
    assembler_.rx(Opcode::cl, end, in_header(header::stack_limit));
    assembler_.si(Opcode::bc, in_header(header::stack_full), if_high);
  };
  check();  // so that the sum cannot wrap
  assembler_.rx(Opcode::l, start, in_frame(frame::next));
  assembler_.rx(Opcode::al, end, assembler_.literal(7));
  assembler_.rr(Opcode::alr, end, start);
  assembler_.rx(Opcode::n, end, assembler_.literal(~7U));
  check();
  assembler_.rx(Opcode::st, end, in_frame(frame::next));
  note_store(top);
  discard(size);
  return result(Kind::pointer, start);
}

}  // namespace cil::cgs
