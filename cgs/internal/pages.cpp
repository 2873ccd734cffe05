// The Assembler's pages and routines: going from one page to the next, stubs, and data among the code.
#include "cgs/internal/pages.h"

#include <algorithm>

#include "cgs/internal/assembler.h"

namespace cil::cgs {
namespace {

constexpr unsigned always = number(Mask::always);

}  // namespace

// Appends without asking for room: for the instructions that close a page.
void Assembler::put(const s360::Instruction& instruction) {
  const Location at = areas_.reserve(area(), instruction.length(), 1);
  std::copy_n(instruction.bytes.begin(), instruction.length(), areas_.bytes_at(at, instruction.length()));
  if (is_listing_) marks.push_back({tag_(), at, instruction.length(), false});
}

void Assembler::mark_data(Location at, std::uint32_t length) {
  if (is_listing_ && length != 0) marks.push_back({tag_(), at, length, true});
}

// Control may run through the padding.
void Assembler::pad_to(std::uint32_t alignment) {
  if (alignment > 1 && offset() % 2 != 0) ++image_->size;
  while (offset() % alignment != 0) {
    if (is_reachable()) {
      put(s360::encode_rr(Opcode::bcr, 0, 0));
    } else {
      image_->size += 2;
    }
  }
}

void Assembler::set_address(std::uint32_t field, Reg base_register, std::uint32_t displacement) {
  std::uint8_t* bytes = code_at(field);
  bytes[0] = low_byte(base_register << 4 | displacement >> 8);
  bytes[1] = low_byte(displacement);
}

void Assembler::open_page(std::uint32_t start) {
  if (start > address_mask - 2 * page_size) misuse("CODEAREA {} would be larger than 16 MiB", number(area()));
  stream_->page = ++pages_;
  stream_->page_start = start;
  stream_->limit = page_end() - pages::closing;
  stream_->barrier = offset();
  areas_.bytes_at({area(), start}, page_size);
}

void Assembler::start_routine() {
  stream_->routine = RoutineId{low_word(entries_.size())};
  entries_.push_back(offset());
  stream_->routines.push_back(routine());
  stream_->routine_entries.push_back(offset());
  stream_->base = entry_register;
  open_page(offset());
}

Location Assembler::begin_routine() {
  if (is_reachable() && (!stream_->branches.empty() || !stream_->pool.empty())) {
    const Label entry = new_label();  // where control would have run on to, but for the stubs and literals
    branch(Mask::always, entry);
    close_page(true);
    pad_to(8);
    define_at(entry, here());
  } else {
    close_page(true);
    pad_to(8);
  }
  start_routine();
  stream_->reachable = true;
  return here();
}

void Assembler::establish_base() {
  const s360::Instruction move = s360::encode_rr(Opcode::lr, procedure_base, entry_register);
  stream_->base = procedure_base;
  for (std::uint32_t at = routine_entry().offset; at < offset();
       at += s360::instruction_length(*code_at(at))) {
    if (std::equal(move.bytes.begin(), move.bytes.begin() + 2, code_at(at))) return;
  }
  const bool was_reachable = is_reachable() || offset() == routine_entry().offset;
  if (offset() % 2 != 0) ++image_->size;
  if (was_reachable) put(move);
}

void Assembler::turn_page() {
  require_base();
  pad_to(2);
  if (page_base_is_taken) {
    misuse("this code needs register {} as a base, being longer than 4096 bytes; see &BASEREGS", page_base);
  }
  if (offset() > stream_->limit + 2) return reload_page_base();  // data has run over the page's end
  if (is_reachable()) {
    put(s360::encode_rx(Opcode::la, page_base, 0, {base(), page_size / 2}));
    put(s360::encode_rx(Opcode::la, page_base, 0, {page_base, page_size / 2}));
    put(s360::encode_rr(Opcode::bcr, always, page_base));
  }
  close_page(true);
  image_->size = page_end();
  stream_->base = page_base;
  open_page(offset());
}

void Assembler::reload_page_base() {
  if (offset() > stream_->limit) close_page(false);
  stream_->reachable = true;
  pad_to(2);
  const std::uint32_t entry = routine_entry().offset;
  if ((offset() - entry) % page_size > page_size - pages::closing - 2 * pages::after_label) {
    close_page(false);
    while ((offset() - entry) % page_size != 0) put(s360::encode_rr(Opcode::bcr, 0, 0));
  }
  const std::uint32_t start = offset() - (offset() - entry) % page_size;
  if (start != stream_->page_start) open_page(start);
  stream_->base = page_base;
  if (offset() % 4 == 0) put(s360::encode_rr(Opcode::bcr, 0, 0));
  put(s360::encode_rr(Opcode::balr, page_base, 0));
  put(s360::encode_rx(Opcode::l, page_base, 0, {page_base, 8}));
  put(s360::encode_rx(Opcode::bc, always, 0, {page_base, offset() + 8 - start}));
  const Location word = areas_.reserve(area(), 4, 4);
  areas_.put_address(word, {area(), start});
  mark_data(word, 4);
  stream_->barrier = offset();
}

// At the end of the page's code, or else where register 12 reaches.
Location Assembler::space_for_closing(std::uint32_t size, bool in_place) {
  if (in_place) return areas_.reserve(area(), size, 8);
  if (areas_[Area::main_data].size + 8 + size <= page_size) return areas_.reserve(Area::main_data, size, 8);
  const std::uint32_t start = header::reserve + reserve_used_;
  reserve_used_ += align_up(size, 8);
  if (start + size > header::size) {
    misuse("this data is too long to stand among instructions; give it a CODEAREA of its own");
  }
  return {Area::main_data, start};
}

void Assembler::close_page(bool in_place) {
  Stream& page = *stream_;
  const std::uint32_t entry = routine_entry().offset;
  const std::size_t first_stub = stubs_.size();
  const std::uint32_t closing = ++pages_;

  // Patch the near branches, and leave the others with the numbers of their stubs.
  auto far_end = page.branches.begin();
  for (const Reference branch : page.branches) {
    const Label label = final_label(Label{branch.target});
    LabelRecord& target = record(label);
    const std::uint32_t at = target.location.offset;
    if (target.routine == routine() && at - page.page_start < page_size) {
      set_address(branch.field, base(), at - page.page_start);
    } else if (target.routine == routine() && at - entry < page_size) {
      set_address(branch.field, procedure_base, at - entry);
    } else {
      if (target.page < closing) {
        target.page = ++pages_;
        stubs_.push_back({{}, 0, 0, routine(), label});
      }
      *far_end++ = {branch.field, target.page - closing - 1};
    }
  }
  page.branches.erase(far_end, page.branches.end());

  // The doublewords come first, then the other literals, then the stubs.
  std::vector<std::uint32_t> slots(page.pool.size());
  std::uint32_t literals_size = 0;
  for (const bool doublewords : {true, false}) {
    for (std::size_t i = 0; i < slots.size(); ++i) {
      if ((literals_[number(page.pool[i])].size == 8) != doublewords) continue;
      slots[i] = literals_size;
      literals_size += doublewords ? 8 : 4;
    }
  }
  const std::uint32_t size = literals_size + low_word(stubs_.size() - first_stub) * pages::stub_size;
  if (size != 0) {
    const Location start = space_for_closing(size, in_place);
    const Reg reg = in_place ? base() : data_base;
    const std::uint32_t origin = in_place ? page.page_start : 0;
    for (std::size_t i = 0; i < slots.size(); ++i)
      write_literal(start + slots[i], literals_[number(page.pool[i])]);
    mark_data(start, literals_size);
    for (const Reference use : page.literal_uses) {
      // In the first page the instruction knows best whether its base is still register 15.
      const Reg used = in_place ? *code_at(use.field) >> 4U : reg;
      set_address(use.field, used, start.offset + slots[use.target] - origin);
    }
    const Location stubs = start + literals_size;
    for (std::size_t i = first_stub; i < stubs_.size(); ++i) {
      Stub& stub = stubs_[i];
      stub = {stubs + low_word(i - first_stub) * pages::stub_size, reg, origin, stub.routine, stub.target};
      for (std::uint32_t at = 0; is_listing_ && at < 12; at += 4)
        marks.push_back({tag_(), stub.at + at, 4, false});
      mark_data(stub.at + 12, 8);
    }
    for (const Reference branch : page.branches) {
      set_address(branch.field, reg, stubs.offset + branch.target * pages::stub_size - origin);
    }
  }
  page.branches.clear();
  page.literal_uses.clear();
  page.pool.clear();
  page.page = ++pages_;
  page.limit = page_end() - pages::closing;
}

// Loads the bases that the target needs, the stub's own last, and branches.
void Assembler::write_stub(const Stub& stub) {
  const LabelRecord& target = record(final_label(stub.target));
  if (target.external != 0) misuse("an external procedure can be called, but not branched to");
  const Location at = target.location;
  const RoutineId target_routine = target.routine != RoutineId::none ? target.routine : routine_at(at);
  const std::uint32_t entry = target_routine != RoutineId::none ? entries_[number(target_routine)] : 0;
  const std::uint32_t page_start = at.offset - (at.offset - entry) % page_size;
  std::uint8_t* bytes = areas_.bytes_at(stub.at, pages::stub_size);
  const auto write = [&bytes](const s360::Instruction& instruction) {
    bytes = std::copy_n(instruction.bytes.begin(), 4, bytes);
  };
  const auto load = [&](Reg reg) {
    const bool is_page = reg == page_base;
    if (is_page ? page_start == entry : target_routine == stub.routine) return;
    const Location word = stub.at + (is_page ? 12 : 16);
    areas_.put_address(word, {at.area, is_page ? page_start : entry});
    write(s360::encode_rx(Opcode::l, reg, 0, {stub.base, word.offset - stub.origin}));
  };
  const std::uint8_t* const end = bytes + 12;
  load(stub.base == page_base ? procedure_base : page_base);
  load(stub.base == page_base ? page_base : procedure_base);
  const Reg reg = page_start == entry ? procedure_base : page_base;
  write(s360::encode_rx(Opcode::bc, always, 0, {reg, at.offset - page_start}));
  while (bytes != end) write(s360::encode_rx(Opcode::bc, 0, 0, {}));
}

Location Assembler::reserve_data(std::uint32_t size, std::uint32_t alignment) {
  has_raw_code_ = true;
  anchor();
  if (offset() + alignment + size > stream_->limit) close_page(false);
  pad_to(alignment);
  const Location at = areas_.reserve(area(), size, 1);
  areas_.bytes_at(at, size);
  mark_data(at, size);
  stream_->anchored_at = stream_->barrier = offset();
  stream_->reachable = true;
  careful_ = true;
  return at;
}

void Assembler::finish() {
  for (const LabelRecord& label : labels_) {
    if (!label.used || label.location.area != Area{} || label.redirected != Label::none ||
        label.external != 0)
      continue;
    throw UndefinedLabel(label.site);
  }
  for (const std::unique_ptr<Stream>& stream : streams_) {
    if (!stream) continue;
    use_area(stream->area);
    // Control that runs off the end meets an invalid operation, not a literal.
    if (is_reachable() && (!stream->branches.empty() || !stream->pool.empty())) areas_.reserve(area(), 2, 2);
    close_page(true);
  }
  for (const Stub& stub : stubs_) write_stub(stub);
}

}  // namespace cil::cgs
