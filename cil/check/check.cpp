// The structure of a program: coreloads, global declarations and passes (section 4).
#include "cil/check/check.h"

#include <fmt/core.h>

#include <algorithm>

#include "cgs/types.h"
#include "cil/check/checker.h"
#include "cil/check/parameter_passing.h"

namespace cil::check {

void Checker::system_constants() {
  const auto define = [this](const char* name, auto value, const Type* type) {
    system_.emplace(name, Entity{build_.scalar(static_cast<ir::Word>(value), type, {}), {}, {1, run_time}});
  };
  define("TRUE", 0xFF, types_.byte);
  define("FALSE", 0, types_.byte);
  std::uint32_t kind = 0;
  for (const char* name : {"&UNDEF", "&BYTE", "&BYTE2", "&BYTE3", "&BYTE4", "&HWI", "&FWI", "&FWF", "&DWF",
                           "&DEC", "&POINTER", "&BYTES", "&STRING"}) {
    define(name, kind++, types_.byte);
  }
  define("&PROC", cgs::Kind::procedure, types_.byte);
  define("&LABEL", cgs::Kind::label, types_.byte);
  std::uint32_t bit = 0;
  for (const char* name : {"&BL", "&NEG", "&NOSAV", "&ORD", "&OURS", "&LZ"})
    define(name, 1U << bit++, types_.byte);
  auto metasymbol = runtime::index_of(runtime::Atom::identifier);
  for (const char* name : {"&I", "&N", "&S", "&EOF"}) define(name, metasymbol++, types_.byte2);
  for (const Type* structure : {types_.descriptor, types_.address, types_.constant, types_.subscript}) {
    structures_.push_back(structure);
    system_.emplace(structure->name, Entity{const_cast<Type*>(structure), {}, {1, run_time}});
  }
  system_.emplace("&D", system_.find("DESCRIPTOR")->second);
  scansym_ = new_variable({Form::name, {}, "SCANSYM"}, types_.scanned_symbol, nullptr);
  image_.scansym = scansym_->address;
  system_.emplace("SCANSYM", Entity{scansym_, {}, {}});
}

void Checker::coreloads(const Node& program) {
  std::uint32_t coreload = 0;
  for (const Node& node : program.parts) {
    if (!node.is(Form::coreload)) continue;
    if (node.text != std::to_string(++coreload))
      report(node, fmt::format("expected coreload {}: they are numbered in order", coreload));
    for (const Node& each : node.parts) {
      const std::uint32_t pass = number(each, 1, last_pass, "a pass number");
      const auto is_it = [&](const Node& other) { return other.is(Form::pass) && other.text == each.text; };
      if (std::ranges::count(image_.passes, pass, &ir::Pass::number) > 0) {
        report(each, fmt::format("pass {} is in a coreload already", pass));
      } else if (std::ranges::count_if(program.parts, is_it) != 1) {
        report(each, fmt::format("the program must have one pass {}", pass));
      }
      image_.passes.push_back({pass, coreload, {}, {}, {}, 0, 0});
    }
  }
}

void Checker::global(const Node& node) {
  span_.first = node[0] ? number(node[0], 1, last_pass, "a pass number") : run_time;
  span_.last =
      node[1].is(Form::integer) ? number(node[1], span_.first, last_pass, "the last pass") : run_time;
  declarations(globals_, node[2], nullptr);
}

void Checker::pass(const Node& node) {
  const std::uint32_t own = number({Form::integer, node.position, node.text}, 1, last_pass, "a pass number");
  const auto listed = std::ranges::find(image_.passes, own, &ir::Pass::number);
  if (listed == image_.passes.end()) return report(node, fmt::format("pass {} is in no coreload", own));
  pass_ = &*listed;
  span_ = {own, own};
  pass_scope_.clear();
  classes_.clear();
  signal_ = new_variable({Form::name, node.position, "SIGNAL"}, types_.byte, nullptr);
  pass_->signal = signal_->address;
  Routine* const body = new_routine(fmt::format("pass {}", own), node.position);
  body->is_pass = true;
  body->has_productions = static_cast<bool>(node[0]);
  pass_->body = body->id;

  for (std::size_t i = 0; node[0] && i < node[0][0].parts.size(); ++i) {
    const Node& clause = node[0][0][i];
    for (const Node& name : clause.parts) {
      if (clause.text == "INT")
        declare_int(pass_scope_, {Form::name, name.position, syntax::upper_case(name.text)});
    }
  }
  declarations(pass_scope_, node[1], nullptr);
  preprocessors();
  check_bodies();

  Scope labels;
  collect_labels(labels, node[2], 0);
  local_ = &labels;
  build_.enter(routine_ = body);
  if (node[0]) productions(node[0]);
  body->body = {statement(node[2])};
  build_.enter(routine_ = &outside_);
  local_ = nullptr;
  main_stack_ = nullptr;
}

void Checker::program(const Node& node) {
  build_.enter(routine_);
  system_constants();
  coreloads(node);
  const auto each = [&](Form form, auto work) {
    for (const Node& part : node.parts) {
      if (part.is(form)) (this->*work)(part);
    }
  };
  each(Form::scanner, &Checker::scanner);
  if (image_.scanners.empty()) scanner({Form::scanner, node.position});
  each(Form::global, &Checker::global);
  check_bodies();
  each(Form::pass, &Checker::pass);
  for (std::size_t i = 0; i < preprocessor_names_.size(); ++i) {
    const Node* const name = preprocessor_names_[i];
    if (name && !image_.preprocessors[i])
      report(*name, "a preprocessor must be a procedure without parameters");
  }
  if (diagnostics_.error_count() == 0) decide_parameter_passing(program_, diagnostics_);
}

std::unique_ptr<Program> check(const syntax::Node& program, runtime::Diagnostics& diagnostics, bool strict) {
  auto checked = std::make_unique<Program>();
  Checker(*checked, diagnostics, strict).program(program);
  return checked;
}

}  // namespace cil::check
