// Instructions, literals and labels. pages.cpp has the opening and closing of pages.
#include "cgs/internal/assembler.h"

#include <algorithm>

#include "cgs/internal/pages.h"

namespace cil::cgs {

Assembler::Assembler(Areas& areas) : areas_(areas), labels_(1), entries_(1), literals_(1) {
  use_area(Area::main_code);
}

void Assembler::use_area(Area area) {
  std::unique_ptr<Stream>& stream = streams_[number(area)];
  const bool is_new = !stream;
  if (is_new) stream = std::make_unique<Stream>();
  stream_ = stream.get();
  image_ = &areas_[area];
  stream_->area = area;
  careful_ = true;
  last_instruction_ = ~0U;
  if (is_new) start_routine();
}

bool Assembler::has_other_code() const {
  return std::any_of(streams_.begin(), streams_.end(), [this](const std::unique_ptr<Stream>& stream) {
    return stream && stream.get() != stream_ && areas_[stream->area].size != 0;
  });
}

Location Assembler::anchor() {
  if (offset() != stream_->anchored_at) ensure_room(pages::unbroken_run);
  stream_->anchored_at = stream_->barrier = offset();
  return here();
}

// ---- Instructions ----

void Assembler::make_room(std::uint32_t length) {
  careful_ = is_listing_;
  pad_to(2);
  if (offset() + length > stream_->limit) turn_page();
}

void Assembler::prepare(std::uint32_t length) {
  ensure_room(length);
  if (is_listing_) marks.push_back({tag_(), here(), length, false});
}

void Assembler::ss_fields(Opcode op, unsigned lengths, Memory first, Memory second) {
  ensure_room(6 + 2 * pages::literal_size);
  if (first.literal != LiteralId::none) first = place_literal(first, 2);
  if (second.literal != LiteralId::none) second = place_literal(second, 4);
  const s360::Instruction instruction =
      s360::encode(op, lengths, {first.base, first.displacement}, {second.base, second.displacement});
  std::copy_n(instruction.bytes.begin(), 6, append(6));
}

void Assembler::execute(Opcode op, Memory first, Reg length, Memory second) {
  std::uint64_t bits = 0;
  const s360::Instruction subject =
      s360::encode(op, 0, {first.base, first.displacement}, {second.base, second.displacement});
  for (const std::uint8_t byte : subject.bytes) bits = bits << 8 | byte;
  rx(Opcode::ex, length, literal(bits << 16, 8));
}

void Assembler::keep_together(std::uint32_t length, std::uint32_t branches) {
  ensure_room(length + pages::literal_size * (length / 4) + pages::stub_size * branches +
              2 * pages::literal_size);
}

void Assembler::skip(Mask mask, std::uint32_t length) {
  keep_together(4 + length);
  si(Opcode::bc, ahead(4 + length), number(mask) << 4);
  stream_->barrier = offset() + length;
}

bool Assembler::has_just_combined_bits(Reg reg) {
  if (!may_rewrite_from(last_instruction_)) return false;
  const s360::Instruction last = s360::decode(code_at(last_instruction_));
  constexpr std::array combining{Opcode::n, Opcode::o, Opcode::x, Opcode::nr, Opcode::or_, Opcode::xr};
  return last_instruction_ + last.length() == offset() && last.r1() == reg &&
         std::ranges::count(combining, last.opcode()) != 0;
}

void Assembler::remove_halfword(std::uint32_t at) {
  std::copy(code_at(at + 2), code_at(offset()), code_at(at));
  image_->size -= 2;
  std::fill_n(code_at(offset()), 2, 0);
  bar_rewriting();  // the offsets that other values remember have shifted
  auto& uses = stream_->literal_uses;
  for (auto use = uses.rbegin(); use != uses.rend() && use->field > at; ++use) use->field -= 2;
  for (std::size_t i = marks.size(); i-- > 0;) {
    if (marks[i].location.area != area()) continue;
    if (marks[i].location.offset == at) {
      marks.erase(marks.begin() + static_cast<std::ptrdiff_t>(i));
      break;
    }
    marks[i].location.offset -= 2;
  }
}

// ---- Literals ----

LiteralId Assembler::intern(std::uint64_t bits, std::uint32_t size, bool is_address) {
  std::uint32_t& id = literal_numbers_.at(bits, is_address ? 0 : size);
  if (id == 0) {
    id = low_word(literals_.size());
    literals_.push_back({bits, size, is_address});
    if (const Location target = Location::from_word(low_word(bits));
        is_address && is_forward_reference(target)) {
      note_use(referenced_label(target));
    }
  }
  return LiteralId{id};
}

void Assembler::write_literal(Location at, const Literal& literal) {
  if (literal.is_address) return areas_.put_address(at, Location::from_word(low_word(literal.bits)));
  std::uint8_t* bytes = areas_.bytes_at(at, literal.size);
  for (std::uint32_t i = 0; i < literal.size; ++i)
    bytes[i] = low_byte(literal.bits >> 8 * (literal.size - 1 - i));
}

Location Assembler::pooled(std::uint64_t bits, std::uint32_t size, bool is_address) {
  Literal& literal = literals_[number(intern(bits, size, is_address))];
  if (literal.data_offset == 0) {
    literal.data_offset = areas_.reserve(Area::main_data, size, size).offset;
    write_literal({Area::main_data, literal.data_offset}, literal);
    if (!is_address) newly_pooled.push_back({bits, size, {Area::main_data, literal.data_offset}});
  }
  return {Area::main_data, literal.data_offset};
}

Memory Assembler::reach(LiteralId id) {
  const Literal& literal = literals_[number(id)];
  if (literal.data_offset == 0 && areas_[Area::main_data].size + 2 * literal.size <= page_size) {
    pooled(literal.bits, literal.size, literal.is_address);
  }
  if (literal.data_offset != 0 && literal.data_offset < page_size) return in_header(literal.data_offset);
  return {.literal = id};
}

void Assembler::load_data_base() {
  rx(Opcode::bal, data_base, ahead(8));
  const Location word = areas_.reserve(area(), 4, 4);
  areas_.put_address(word, {Area::main_data, 0});
  mark_data(word, 4);
  rx(Opcode::l, data_base, in_header(0));
}

// The instruction that follows has the literal's base and displacement `field` bytes from its start.
Memory Assembler::place_literal(Memory memory, std::uint32_t field) {
  ensure_room(6 + pages::literal_size);
  Literal& literal = literals_[number(memory.literal)];
  if (literal.page != stream_->page) {
    literal.page = stream_->page;
    literal.slot = low_word(stream_->pool.size());
    stream_->pool.push_back(memory.literal);
    stream_->limit -= std::max(literal.size, 4U);
  }
  stream_->literal_uses.push_back({offset() + field, literal.slot});
  return {base(), 0};
}

// ---- Labels ----

Label Assembler::new_label() {
  if (labels_.size() == label_flag) misuse("the program has more than {} labels", label_flag - 1);
  labels_.emplace_back();
  return Label{low_word(labels_.size() - 1)};
}

Label Assembler::label_at(Location at) {
  if (is_forward_reference(at)) return referenced_label(at);
  const Label label = new_label();
  define_at(label, at);
  return label;
}

void Assembler::check_label(Label label) const {
  if (label == Label::none || number(label) >= labels_.size()) misuse("this is not the address of a label");
}

void Assembler::note_use(Label label) {
  LabelRecord& target = record(label);
  if (target.used) return;
  target.used = true;
  if (site) target.site = site();
}

RoutineId Assembler::routine_at(Location at) {
  const Stream* stream = streams_[number(at.area)].get();
  if (stream == nullptr) return RoutineId::none;
  const auto& entries = stream->routine_entries;
  const auto after = std::upper_bound(entries.begin(), entries.end(), at.offset);
  return stream->routines[static_cast<std::size_t>(after - entries.begin()) - 1];
}

void Assembler::give_back_stub(LabelRecord& label) {
  if (label.page != stream_->page) return;
  label.page = 0;
  stream_->limit += pages::stub_size;
}

Location Assembler::define(Label label) {
  if (is_defined(label)) misuse("this label is defined twice");
  const bool follows_table = stream_->routines.size() == 1 && offset() == stream_->anchored_at;
  if (is_reachable() && !follows_table) require_base();
  assume_base();
  if (offset() != stream_->anchored_at) ensure_room(has_raw_code_ ? pages::unbroken_run : pages::after_label);
  pad_to(2);
  LabelRecord& target = record(label);
  target.location = here();
  target.routine = routine();
  if (offset() < page_end()) give_back_stub(target);
  stream_->barrier = offset();
  if (has_raw_code_) stream_->anchored_at = offset();
  stream_->reachable = true;
  return here();
}

void Assembler::define_at(Label label, Location at) {
  if (areas_.existing(at.area).area_class == AreaClass::dynamic_data) {
    misuse("a label or procedure cannot lie in a DYNAMIC area");
  }
  record(label).location = at;
  record(label).routine = routine_at(at);
}

void Assembler::redirect(Label label, Label target) {
  LabelRecord& source = record(label);
  if (source.used) note_use(target);
  source.redirected = target;
  if (source.page != stream_->page) return;
  if (record(target).page == stream_->page) return give_back_stub(source);
  record(target).page = std::exchange(source.page, 0);
}

Label Assembler::final_label(Label label) const {
  while (record(label).redirected != Label::none) label = record(label).redirected;
  return label;
}

void Assembler::branch(Mask mask, Label label) {
  if (mask == Mask::never) return;
  branch(Opcode::bc, number(mask) << 4, label);
  if (mask == Mask::always) end_flow();
}

void Assembler::branch(Opcode op, unsigned fields, Label label) {
  require_base();
  ensure_room(4 + pages::stub_size);
  note_use(label);
  LabelRecord& target = record(label);
  if (target.first_brancher == RoutineId::none) target.first_brancher = routine();
  if (target.page != stream_->page) {
    const bool is_near =
        target.routine == routine() && target.location.offset - stream_->page_start < page_size;
    if (!is_near) {
      target.page = stream_->page;
      stream_->limit -= pages::stub_size;
    }
  }
  stream_->branches.push_back({offset() + 2, number(label)});
  si(op, {}, fields);
  stream_->barrier = offset();
}

void Assembler::branch_to_address(Reg target, bool set_page_base) {
  require_base();
  if (set_page_base) {
    // A page's literals cannot be reached once its base has changed, so shifts do the rounding.
    keep_together(16);
    rr(Opcode::lr, page_base, target);
    rr(Opcode::slr, page_base, procedure_base);
    shift(Opcode::srl, page_base, 12);
    shift(Opcode::sll, page_base, 12);
    rr(Opcode::alr, page_base, procedure_base);
  }
  rr_fields(Opcode::bcr, number(Mask::always) << 4 | target);
  stream_->barrier = offset();
  end_flow();
}

Assembler::Target Assembler::resolve(Location at) const {
  if (!is_forward_reference(at)) return {at, 0};
  const LabelRecord& label = record(final_label(referenced_label(at)));
  return {label.location, label.external};
}

}  // namespace cil::cgs
