// The structure of a program: coreloads, global declarations and passes (section 4).
#include "cil/check/check.h"

#include <fmt/core.h>

#include <algorithm>

#include "cgs/types.h"
#include "cil/check/checker.h"
#include "cil/check/idle_routines.h"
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
    system_structures_.push_back(structure);
    system_.emplace(structure->name, Entity{const_cast<Type*>(structure), {}, {1, run_time}});
  }
  system_.emplace("&D", system_.find("DESCRIPTOR")->second);
  scansym_ = new_variable({{}, "SCANSYM"}, types_.scanned_symbol, nullptr);
  image_.scansym = scansym_->address;
  system_.emplace("SCANSYM", Entity{scansym_, {}, {}});
}

std::uint32_t Checker::pass_number(const Word& digits, std::uint32_t least) {
  const Written constant{{digits.position, syntax::Literal{syntax::Literal::integer, digits.text}}};
  return number(constant, least, last_pass, "a pass number");
}

void Checker::coreloads(const syntax::Program& written) {
  std::uint32_t coreload = 0;
  for (const syntax::Coreload& listed : written.coreloads) {
    if (value_of(listed.number.text) != ++coreload)
      report(listed.number, fmt::format("expected coreload {}: they are numbered in order", coreload));
    for (const Word& each : listed.passes) {
      const std::uint32_t pass = pass_number(each);
      const auto is_it = [&](const syntax::Pass& other) {
        return value_of(other.number.text) == value_of(each.text);
      };
      if (std::ranges::count(image_.passes, pass, &ir::Pass::number) > 0) {
        report(each, fmt::format("pass {} is in a coreload already", pass));
      } else if (std::ranges::count_if(written.passes, is_it) != 1) {
        report(each, fmt::format("the program must have one pass {}", pass));
      }
      image_.passes.push_back({pass, coreload, {}, {}, {}, 0, 0});
    }
  }
}

void Checker::globals(const std::vector<syntax::Global>& list) {
  std::vector<Span> spans;
  for (const syntax::Global& each : list) {
    span_.first = each.first.text.empty() ? run_time : pass_number(each.first);
    span_.last = each.last.text == "RUNTIME" ? run_time : pass_number(each.last, span_.first);
    spans.push_back(span_);
    announce_structures(globals_, each.declarations);
  }
  for (std::size_t i = 0; i < list.size(); ++i) {
    span_ = spans[i];
    declarations(globals_, list[i].declarations, nullptr);
  }
  check_bodies();
}

void Checker::pass(const syntax::Pass& written) {
  const Position position = written.number.position;
  const std::uint32_t own = pass_number(written.number);
  const auto listed = std::ranges::find(image_.passes, own, &ir::Pass::number);
  if (listed == image_.passes.end())
    return report(written.number, fmt::format("pass {} is in no coreload", own));
  pass_ = &*listed;
  span_ = {own, own};
  signal_ = new_variable({position, "SIGNAL"}, types_.byte, nullptr);
  pass_->signal = signal_->address;
  Routine* const body = new_routine(fmt::format("pass {}", own), position);
  body->is_pass = true;
  body->has_productions = written.productions.has_value();
  pass_->body = body->id;

  if (written.productions) declare_production_ints(*written.productions);
  announce_structures(pass_scope_, written.declarations);
  declarations(pass_scope_, written.declarations, nullptr);
  if (const Sequence* const stack = main_stack()) {
    pass_->main_stack =
        std::ranges::find(image_.sequences, stack->header, &runtime::SequenceDefinition::header) -
        image_.sequences.begin();
    pass_->copies = allocate(*stack->record, prodlang::longest_left_part, written.number);
  }
  for (const syntax::Statement* each : written.statements) collect_labels(pass_labels_, *each, 0);
  preprocessors();
  check_bodies();

  local_ = &pass_labels_;
  build_.enter(routine_ = body);
  if (written.productions) productions(*written.productions);
  body->body = statements(written.statements);
  if (written.productions && diagnostics_.error_count() == 0) warn_of_idle_routines(*body, diagnostics_);
  build_.enter(routine_ = &outside_);
  local_ = nullptr;
  for (Scope* scope : {&pass_scope_, &pass_labels_, &production_ints_}) scope->clear();
}

void Checker::program(const syntax::Program& written) {
  build_.enter(routine_);
  system_constants();
  coreloads(written);
  scanners(written);
  globals(written.globals);
  for (const syntax::Pass& each : written.passes) pass(each);
  for (std::size_t i = 0; i < preprocessor_names_.size(); ++i) {
    const Word* const name = preprocessor_names_[i];
    if (name && !image_.preprocessors[i])
      report(*name,
             "a preprocessor must be a procedure without parameters; to reserve the word BEGIN, give it a "
             "synonym");
  }
  if (diagnostics_.error_count() == 0) decide_parameter_passing(program_, diagnostics_);
}

std::unique_ptr<Program> check(const syntax::Program& program, runtime::Diagnostics& diagnostics,
                               bool strict) {
  auto checked = std::make_unique<Program>();
  Checker(*checked, diagnostics, strict).program(program);
  return checked;
}

}  // namespace cil::check
