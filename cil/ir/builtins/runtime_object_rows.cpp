// RUNTIME variables, sequences and procedures. Each gets its place in the object module when generated code
// first names it, and its contents when the program is complete.
#include <algorithm>

#include "cil/ir/builtins/row.h"
#include "cil/ir/code_listing.h"
#include "s360sim/arch/object_module.h"

namespace cil::ir {
namespace {

constexpr std::uint32_t cell_size = 8, longest_constant = 256;

cgs::Location displaced(cgs::Location location, std::uint32_t offset) {
  return {location.area, location.offset + offset};
}

cgs::Location object(Execution& x, Word number) {
  return x.runtime_object(number);
}
cgs::Descriptor procedure(Execution& x, FunctionId generating) {
  return x.runtime_procedure(generating);
}
cgs::Location cell(Execution& x, Word index) {
  return x.argument_cell(index);
}

constexpr std::array rows{row<object>("runtime object"), row<procedure>("runtime procedure"),
                          row<cell>("argument cell")};

}  // namespace

std::span<const Builtin> runtime_object_rows() {
  return rows;
}

cgs::Location Execution::runtime_object(std::size_t number) {
  const auto [entry, is_new] = objects_.try_emplace(number);
  if (is_new) {
    const RuntimeObject& wanted = image.runtime_objects[number];
    const std::uint32_t size =
        wanted.record_size * wanted.record_count + (wanted.is_sequence ? header_size : 0);
    // Register 12 reaches only 4096 bytes, which are better spent on small things.
    const bool is_large = size > longest_constant;
    if (is_large && large_objects_ == cgs::Area::main_data)
      large_objects_ = generator.create_area(cgs::AreaClass::static_data);
    entry->second = generator.reserve(size, wanted.is_sequence ? cell_size : wanted.alignment,
                                      is_large ? large_objects_ : cgs::Area::main_data);
  }
  return entry->second;
}

cgs::Descriptor Execution::runtime_procedure(FunctionId generating) {
  const auto [entry, is_new] = procedures_.try_emplace(generating);
  if (is_new) {
    entry->second = generator.create(cgs::Kind::procedure);
    ungenerated_.push_back(generating);
  }
  return entry->second;
}

cgs::Location Execution::argument_cell(std::size_t index) {
  while (cells_.size() <= index)
    cells_.push_back(generator.reserve(cell_size, cell_size, cgs::Area::main_data));
  return cells_[index];
}

void Execution::initialize(const RuntimeObject& wanted, cgs::Location location) {
  if (wanted.is_sequence) {
    const auto set = [&](std::uint32_t offset, cgs::Constant value) {
      generator.initialize(displaced(location, offset), {value.kind}, value);
    };
    const std::uint32_t count = storage.load32(wanted.header + count_offset);
    set(count_offset, {cgs::Kind::fwi, wanted.is_array ? wanted.record_count : count});
    set(first_record_offset, cgs::Constant::address(displaced(location, header_size)));
    set(record_size_offset, {cgs::Kind::fwi, wanted.record_size});
    location = displaced(location, header_size);
  }
  if (wanted.values == 0) return;
  const std::span<std::uint8_t> values =
      storage.span(wanted.values, wanted.record_size * wanted.record_count);
  for (std::size_t record = 0; record < values.size(); record += wanted.record_size) {
    for (const std::uint32_t offset : wanted.pointer_offsets)
      std::ranges::fill(values.subspan(record + offset, 3), 0);
  }
  for (std::uint32_t done = 0; done < values.size(); done += longest_constant) {
    const std::uint32_t length = std::min(longest_constant, static_cast<std::uint32_t>(values.size()) - done);
    const std::span<std::uint8_t> piece = values.subspan(done, length);
    if (std::ranges::count(piece, 0) == length) continue;
    generator.initialize(displaced(location, done), {cgs::Kind::bytes, length}, {cgs::Kind::bytes, 0, piece});
  }
}

// Code is listed under the source program's line; or under the CIL line, if no source line caused it.
void Execution::watch_generator() {
  generator.track_sites([this] { return static_cast<std::uint32_t>(*site); });
  if (!options_.code_listing) return;
  generator.keep_listing([this] {
    runtime::Position position = current_->pass != nullptr ? source_position() : runtime::Position::none;
    if (position == runtime::Position::none && !is_finishing_) position = image.site(*site).position;
    return static_cast<std::uint32_t>(position);
  });
}

std::string Execution::finish_module() {
  if (!ungenerated_.empty()) {
    generator.trap_overflow(false);
    generator.use_code_area(generator.create_area(cgs::AreaClass::code));
  }
  while (!ungenerated_.empty()) {
    const FunctionId generating = ungenerated_.back();
    ungenerated_.pop_back();
    generator.use_data_area(cgs::Area::main_data);
    call_(*this, generating);
  }
  for (const auto& [number, location] : objects_) initialize(image.runtime_objects[number], location);
  is_finishing_ = true;
  const std::unique_ptr<s360::ObjectModule> module = generator.finish();
  output.end_line();
  if (options_.code_listing)
    write_code_listing(generator.listing(), sources,
                       [this](std::string_view line) { write_host_line(line); });
  return module ? s360::write_deck(*module) : "";
}

}  // namespace cil::ir
