// Collects external names, and turns the areas into an object module.
#include "cgs/internal/symbols.h"

#include <algorithm>

#include "s360sim/arch/big_endian.h"
#include "s360sim/arch/object_module.h"

namespace cil::cgs {
namespace {

// As assigning it to a STRING(8) would leave it, without the blanks at the end.
std::string checked_name(std::string_view name) {
  name = name.substr(0, 8);
  name = name.substr(0, name.find_last_not_of(' ') + 1);
  if (name.empty()) misuse("an external name cannot be blank");
  if (std::ranges::any_of(name, [](unsigned char c) { return c < ' '; }))
    misuse("an external name cannot hold control characters");
  return std::string(name);
}

}  // namespace

void Symbols::add_entry(std::string_view name, Location location, bool is_procedure) {
  entries_.push_back({checked_name(name), location, is_procedure});
  if (!entry_names_.insert(entries_.back().name).second)
    misuse("there are two entry points named {}", entries_.back().name);
}

void Symbols::define_external(Label label, std::string_view name) {
  constexpr std::size_t most = 0x7FFF - Areas::count;  // an object deck numbers its symbols in a halfword
  const auto [found, is_new] = external_numbers_.try_emplace(checked_name(name), low_word(externals_.size()));
  if (is_new && externals_.size() == most) misuse("the module has more than {} external names", most);
  if (is_new) externals_.push_back(found->first);
  assembler_.define_external(label, found->second);
}

Location Symbols::external(std::string_view name) {
  const Label label = assembler_.new_label();
  define_external(label, name);
  return forward_reference(label);
}

// Modules that are linked together have different entry points, which keeps their sections' names apart too.
std::string Symbols::section_name(Area area) const {
  const bool is_code_area = areas_[area].area_class == AreaClass::code;
  if (entries_.empty()) return fmt::format("{}{:03}", is_code_area ? "CODE" : "DATA", number(area));
  std::uint32_t hash = 0x811C9DC5;  // FNV-1a
  for (const char each : entries_.front().name) hash = (hash ^ static_cast<std::uint8_t>(each)) * 0x01000193;
  std::string name = fmt::format("{}{:02X}", is_code_area ? 'C' : 'D', number(area));
  for (; name.size() < 8; hash /= 26) name += static_cast<char>('A' + hash % 26);
  return name;
}

std::unique_ptr<s360::ObjectModule> Symbols::object_module() {
  auto module = std::make_unique<s360::ObjectModule>();
  std::vector<Area> sections;
  std::array<s360::SymbolId, Areas::count> section_of{};
  std::uint64_t total_size = 0;
  for (unsigned each = 1; each < Areas::count; ++each) {
    const auto area = static_cast<Area>(each);
    if (!areas_[area].exists || areas_.is_dynamic(area)) continue;
    sections.push_back(area);
    const std::uint32_t length = align_up(std::max(areas_[area].size, 1U), 8);
    section_of[each] = module->add({section_name(area), s360::SymbolType::section, 0, length, {}});
    total_size += length;
  }
  if (total_size > address_mask) misuse("the areas together are larger than the machine's 16 MiB");
  for (const std::string& name : externals_) module->add({name, s360::SymbolType::external, 0, 0, {}});

  for (const Area area : sections) {
    AreaImage& image = areas_[area];
    const auto relocate = [&](std::uint32_t offset, Location to, std::uint8_t length) {
      const Assembler::Target target = assembler_.resolve(to);
      const auto external = static_cast<s360::SymbolId>(sections.size() + target.external);
      // An offset far beyond its area's end is one before its start.
      std::uint32_t addend = target.location.offset;
      if (addend >= label_flag && addend > areas_[target.location.area].size) addend |= ~address_mask;
      std::uint8_t* bytes = areas_.bytes_at({area, offset}, length);
      length == 4 ? s360::store_big(bytes, addend) : s360::store_big24(bytes, addend);
      const s360::SymbolId symbol =
          target.external != 0 ? external : section_of[number(target.location.area)];
      if (symbol == s360::SymbolId::none)
        misuse("DYNAMIC area {} has no address before the program runs", number(to.area));
      module->relocations.push_back({symbol, section_of[number(area)], offset, length});
    };
    for (const AddressConstant& constant : image.own_addresses) relocate(constant.offset, constant.target, 4);
    for (const auto& [offset, target] : image.user_addresses) {
      const bool shares_word = *areas_.bytes_at({area, offset}, 1) != 0;
      relocate(shares_word ? offset + 1 : offset, target, shares_word ? 3 : 4);
    }
    const std::size_t length = std::min<std::size_t>(image.bytes.size(), image.size);
    module->symbols[number(section_of[number(area)]) - 1].text.assign(image.bytes.data(),
                                                                      image.bytes.data() + length);
  }

  for (const Entry& entry : entries_) {
    const Location at = assembler_.resolve(entry.location).location;
    if (at.area == Area{}) misuse("the entry point {} is itself external", entry.name);
    module->entry_points.push_back({entry.name, section_of[number(at.area)], at.offset});
  }
  module->start = {"", section_of[number(Area::main_code)], 0};
  return module;
}

}  // namespace cil::cgs
