// The module's entry points and external references (14.3.6), and the object module made of it all.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "cgs/internal/assembler.h"

namespace s360 {
struct ObjectModule;
}

namespace cil::cgs {

class Symbols {
 public:
  struct Entry {
    std::string name;
    Location location;
    bool is_procedure;
  };

  Symbols(Areas& areas, Assembler& assembler) : areas_(areas), assembler_(assembler) {}

  void add_entry(std::string_view name, Location location, bool is_procedure);
  // Makes a label stand for an external name.
  void define_external(Label label, std::string_view name);
  Location external(std::string_view name);
  bool has_externals() const { return !externals_.empty(); }
  std::vector<Entry>& entries() { return entries_; }

  std::unique_ptr<s360::ObjectModule> object_module();

 private:
  std::string section_name(Area area) const;

  Areas& areas_;
  Assembler& assembler_;
  std::vector<Entry> entries_;
  std::unordered_set<std::string> entry_names_;
  std::vector<std::string> externals_;
  std::unordered_map<std::string, std::uint32_t> external_numbers_;
};

}  // namespace cil::cgs
