#include "cil/ir/builtins/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <unordered_map>

#include "cil/ir/builtins/row.h"
#include "runtime/fault.h"

namespace cil::ir {
namespace {

std::string_view word_for(Sort sort) {
  constexpr std::array words{"",
                             "BYTE",
                             "atom",
                             "BYTE3",
                             "FWI",
                             "FWF",
                             "DWF",
                             "DEC",
                             "POINTER",
                             "STRING",
                             "BYTES",
                             "value",
                             "value",
                             "DESCRIPTOR",
                             "&ADDRESS",
                             "POINTER variable",
                             "DATAAREA number",
                             "word"};
  return words.at(static_cast<std::size_t>(sort));
}

}  // namespace

const std::vector<Builtin>& builtins() {
  static const std::vector<Builtin> table = [] {
    std::vector<Builtin> rows;
    for (const auto part : {arithmetic_rows(), text_rows(), sequence_rows(), control_rows(), cgs_rows(),
                            bracket_rows(), library_rows(), runtime_object_rows()}) {
      rows.insert(rows.end(), part.begin(), part.end());
    }
    return rows;
  }();
  return table;
}

std::span<const BuiltinId> overloads(std::string_view name) {
  static const auto index = [] {
    std::unordered_map<std::string_view, std::vector<BuiltinId>> by_name;
    std::uint32_t id = 0;
    for (const Builtin& each : builtins()) by_name[each.name].push_back(BuiltinId{id++});
    return by_name;
  }();
  const auto found = index.find(name);
  return found == index.end() ? std::span<const BuiltinId>{} : found->second;
}

BuiltinId builtin_named(std::string_view name) {
  const std::span<const BuiltinId> found = overloads(name);
  if (found.empty()) throw std::logic_error(fmt::format("there is no built-in \"{}\"", name));
  return found.front();
}

std::optional<Word> fold(const Builtin& row, const std::array<Word, max_builtin_arguments>& arguments) {
  if (!row.is_pure) return std::nullopt;
  try {
    return row.function(nullptr, arguments[0], arguments[1], arguments[2], arguments[3], arguments[4]);
  } catch (const runtime::Fault&) {
    return std::nullopt;
  }
}

std::string signature(const Builtin& row) {
  if (row.name.ends_with('='))
    return fmt::format("{} = {}", row.name.substr(0, row.name.size() - 1), word_for(row.parameters[0]));
  const std::size_t blank = row.name.find(' ');
  std::string arguments(blank == std::string_view::npos ? "" : row.name.substr(blank + 1));
  for (const Sort sort : row.parameters)
    arguments += fmt::format("{}{}", arguments.empty() ? "" : ", ", word_for(sort));
  return fmt::format(fmt::runtime(arguments.empty() ? "{}" : "{}({})"), row.name.substr(0, blank), arguments);
}

std::string builtins_reference() {
  std::string page =
      "# Built-ins\n\n"
      "`ciltool builtins` prints this page from the table that the checker uses. A dagger marks an addition "
      "to the\n"
      "report, which `--strict` rejects. Numbers convert as in an assignment, and a pointer to a DESCRIPTOR "
      "serves\n"
      "for one. Constructs with a syntax of their own are in the language and CGS references.\n\n"
      "| call | gives | meaning |\n|---|---|---|\n";
  for (const Builtin& row : builtins()) {
    if (row.summary.empty()) continue;
    page += fmt::format("| `{}`{} | {} | {} |\n", signature(row), row.origin == Origin::addition ? " †" : "",
                        word_for(row.result), row.summary);
  }
  return page;
}

}  // namespace cil::ir
