// Scopes (3.2), types (section 5), declarations (section 6) and static storage.
#include <fmt/core.h>

#include <algorithm>

#include "cil/check/checker.h"
#include "cil/check/spelling.h"
#include "s360sim/arch/ebcdic.h"

namespace cil::check {
namespace {

constexpr std::uint32_t most_static_bytes = runtime::Storage::size - (1U << 20);

bool starts_with(const Type& record, std::initializer_list<const Type*> wanted) {
  return record.constituents.size() >= wanted.size() &&
         std::equal(
             wanted.begin(), wanted.end(), record.constituents.begin(),
             [](const Type* type, const Constituent& given) { return same_type(*type, *given[0].type); });
}

Access access_of(const Node& sequence) {
  return sequence.text == "TABLE" ? Access::table : sequence.text == "DICT" ? Access::dict : Access::stack;
}

}  // namespace

void Checker::declare(Scope& scope, const Node& name, Meaning meaning) {
  const auto [first, last] = scope.equal_range(name.text);
  for (auto each = first; each != last; ++each) {
    if (each->second.span.last < span_.first || each->second.span.first > span_.last) continue;
    report(name, name.text + " is declared twice");
    return diagnostics_.note(each->second.position, "the other declaration is here");
  }
  scope.emplace(name.text, Entity{meaning, name.position, span_});
}

const Checker::Entity* Checker::find(const std::string& name) const {
  for (const Scope* scope :
       std::initializer_list<const Scope*>{local_, &pass_scope_, &globals_, &synonyms_, &system_}) {
    if (scope == nullptr) continue;
    const Entity* only_at_run_time = nullptr;
    const auto [first, last] = scope->equal_range(name);
    for (auto each = first; each != last; ++each) {
      const Span known = each->second.span;
      if (scope != &globals_ || (known.first <= span_.last && known.last >= span_.first))
        return &each->second;
      if (known.last == run_time) only_at_run_time = &each->second;
    }
    if (only_at_run_time && build_.in_code()) return only_at_run_time;
  }
  return nullptr;
}

Expr Checker::undeclared(const Node& name) {
  if (const auto other = globals_.find(name.text); other != globals_.end()) {
    return build_.error(name.position,
                        name.text + (other->second.span.first == run_time
                                         ? " exists only at run time, so it can be named only inside CODE( )"
                                         : " is not declared for this pass"));
  }
  NearestName nearest(name.text);
  for (const Scope* scope : {local_, &pass_scope_, &globals_, &synonyms_, &system_}) {
    if (scope == nullptr || diagnostics_.error_count() > runtime::Diagnostics::most_shown) continue;
    for (const auto& entry : *scope) nearest.consider(entry.first);
  }
  for (const ir::Builtin& row : ir::builtins()) {
    if (!row.summary.empty()) nearest.consider(row.name);
  }
  const Expr faulty = build_.error(name.position, name.text + " is not declared" + nearest.hint());
  if (local_) declare(*local_, name, faulty);  // to report it once
  return faulty;
}

std::uint32_t Checker::number(const Node& node, std::uint32_t least, std::uint32_t most,
                              std::string_view what) {
  const Expr given = now([&] { return expression(node); });
  const std::int64_t value = integer_value(given).value_or(-1);
  if (value >= least && value <= most) return static_cast<std::uint32_t>(value);
  if (!given->type->is(Kind::error))
    report(node, fmt::format("{} must be a constant from {} to {}", what, least, most));
  return least;
}

runtime::Address Checker::allocate(const Type& type, std::uint64_t count, const Node& where) {
  const runtime::Address start = (image_.static_end + 7) & ~7U;
  const std::uint64_t end = start + count * type.stride();
  if (end > most_static_bytes)
    report(where, "static variables and sequences may take 15 MiB together");
  else
    image_.static_end = static_cast<runtime::Address>(end);
  return start;
}

const Type* Checker::type(const Node& node, bool may_be_open) {
  for (const Type* basic : {types_.byte, types_.byte2, types_.byte3, types_.byte4, types_.hwi, types_.fwi,
                            types_.dec, types_.fwf, types_.dwf}) {
    if (basic->name == node.text) return basic;
  }
  if (node.text == "BYTES" || node.text == "STRING") {
    if (node.parts.empty() && !may_be_open)
      return build_.error(node.position, node.text + " needs a length, except for a formal parameter")->type;
    const std::uint32_t size =
        node.parts.empty() ? any_size : number(node[0], 1, max_declared_size, "a length");
    return node.text == "BYTES" ? types_.bytes(size) : types_.string(size);
  }
  if (node.text == "POINTER") {
    if (node.parts.size() == 1) return types_.pointer_to(type(node[0]));
    Type* const pointer = types_.add(*types_.pointer);
    for (const Node& target : node.parts) pointer->targets.push_back(type(target));
    return node.parts.empty() ? types_.pointer : pointer;
  }
  const Node name{Form::name, node.position, node.text};
  if (const Type* structure = find<Type>(name)) return structure;
  return (find(node.text) ? build_.error(node.position, node.text + " is not a type") : undeclared(name))
      ->type;
}

const Type* Checker::complete_type(const Node& node, bool may_be_open) {
  const Type* const found = type(node, may_be_open);
  if (!found->is(Kind::structure) || found->size != 0) return found;
  return build_
      .error(node.position, node.text + " must be defined before this; only a POINTER may name it earlier")
      ->type;
}

void Checker::define_structure(Type& structure, const Node& node) {
  std::vector<Constituent> constituents;
  for (const Node& alternatives : node.parts) {
    Constituent& constituent = constituents.emplace_back();
    for (const Node& each : alternatives.parts) {
      Type* const nested =
          each[0].is(Form::structure) ? types_.add({Kind::structure, 0, 1, each.text, {}, {}}) : nullptr;
      if (nested) define_structure(*nested, each[0]);
      constituent.push_back({each.text, nested ? nested : complete_type(each[0]), 0});
    }
  }
  structure.constituents = std::move(constituents);
  lay_out(structure);
  if (structure.size > max_structure_size)
    report(node, fmt::format("a structure may have {} bytes", max_structure_size));
}

Variable* Checker::new_variable(const Node& name, const Type* type, Routine* owner) {
  const Lifetime lifetime = owner ? Lifetime{!owner->at_run_time, owner->at_run_time} : span_.lifetime();
  Variable& variable = program_.variables.emplace_back(Variable{name.text, type, lifetime, owner});
  if (owner == nullptr) variable.address = allocate(*type, 1, name) + type->lead();
  return &variable;
}

Sequence* Checker::new_sequence(const Node& name, Sequence sequence, const Node& where) {
  const Type& record = *sequence.record;
  sequence.name = name.text;
  sequence.lifetime = span_.lifetime();
  if (sequence.lifetime.run_time && (sequence.is_dynamic || sequence.access == Access::dict))
    report(where, "only static tables and stacks exist at run time");
  sequence.header = allocate(*types_.byte, ir::header_size, where);
  // Any static stack may become a main stack, which has its bottom records before the first.
  const std::uint32_t below = sequence.access == Access::stack ? prodlang::bottom_records : 0;
  if (!sequence.is_dynamic)
    sequence.first =
        allocate(record, std::uint64_t{sequence.capacity} + below, where) + below * record.stride();
  const bool is_dict = sequence.access == Access::dict;
  if (is_dict && !record.is(Kind::error) && !starts_with(record, {types_.byte, types_.pointer})) {
    report(where, "the records of a dict must be structures that start with a BYTE and a POINTER");
  }
  if (is_dict && ++dict_count_ == 0) report(where, "a program may have 255 dicts");
  image_.sequences.push_back({name.text, sequence.header, sequence.first, record.stride(), sequence.capacity,
                              0, is_dict ? dict_count_ : std::uint8_t{0}});
  return &program_.sequences.emplace_back(std::move(sequence));
}

void Checker::sequences(Scope& scope, const Node& node) {
  Sequence sequence;
  sequence.access = access_of(node);
  sequence.record = complete_type(node[0]);
  sequence.is_dynamic = node[1].text == "DYNAMIC";
  sequence.capacity = number(node[2], 1, most_static_bytes / std::max(sequence.record->stride(), 1U),
                             "the number of records");
  for (const Node& name : node[3].parts) declare(scope, name, new_sequence(name, sequence, node));
}

void Checker::string_table(Scope& scope, const Node& node) {
  std::vector<std::string> strings;
  std::size_t longest = 1;
  for (const Node& each : node.parts)
    longest = std::max(longest, strings.emplace_back(encoded(each, each.text)).size());
  Sequence table;
  table.record = types_.string(static_cast<std::uint32_t>(longest));
  table.capacity = static_cast<std::uint32_t>(strings.size());
  Sequence* const made = new_sequence(node, table, node);
  image_.sequences.back().count = table.capacity;
  std::string& bytes = image_.initial_values.emplace_back(ir::InitialValue{made->first, {}}).bytes;
  for (const std::string& each : strings)
    bytes.append(each).append(longest - each.size(), s360::ebcdic_blank);
  declare(scope, node, made);
}

void Checker::main_stack(const Node& node) {
  const Sequence* const stack = find<Sequence>({Form::name, node.position, node.text});
  if (pass_ == nullptr || main_stack_) return report(node, "each pass may declare one main stack");
  if (stack == nullptr || stack->access != Access::stack || stack->is_dynamic ||
      !starts_with(*stack->record, {types_.byte2, types_.byte2, types_.byte2})) {
    return report(
        node,
        "the main stack must be a STATIC stack, declared before, of structures that start with three BYTE2");
  }
  main_stack_ = stack;
  pass_->main_stack =
      std::ranges::find(image_.sequences, stack->header, &runtime::SequenceDefinition::header) -
      image_.sequences.begin();
  pass_->copies = allocate(*stack->record, prodlang::longest_left_part, node);
}

Routine* Checker::new_routine(std::string name, Position position) {
  Routine& routine = program_.routines.emplace_back();
  routine.name = std::move(name);
  routine.position = position;
  routine.id = static_cast<ir::FunctionId>(program_.routines.size() - 1);
  return &routine;
}

Routine* Checker::heading(const Node& node, bool at_run_time) {
  Routine* const routine = new_routine(node.text, node.position);
  routine->at_run_time = at_run_time;
  Scope& scope =
      bodies_.emplace_back(Body{&node, routine, at_run_time ? Span{run_time, run_time} : span_, {}}).scope;
  const auto passed = [&](const Node& name, const Type* type) {
    Variable* const variable = new_variable(name, type, routine);
    variable->is_reference = type->is_span();
    return variable;
  };
  if (node[0]) routine->result = passed(node, complete_type(node[0]));
  for (const Node& segment : node[1].parts) {
    const Type* const type = complete_type(segment[0], true);
    for (const Node& name : segment.parts.back().parts) {
      if (segment.is(Form::variables)) {
        declare(scope, name, routine->parameters.emplace_back(passed(name, type)));
        continue;
      }
      Variable* const header = routine->parameters.emplace_back(passed(name, types_.pointer));
      declare(scope, name,
              &program_.sequences.emplace_back(
                  Sequence{name.text, access_of(segment), type, header->lifetime, false, 0, 0, 0, header}));
    }
  }
  return routine;
}

// The `owner` is the procedure whose locals these are, if any.
void Checker::declarations(Scope& scope, const Node& list, Routine* owner) {
  std::deque<Type*> announced;
  for (const Node& node : list.parts) {
    if (!node.is(Form::structure)) continue;
    structures_.push_back(announced.emplace_back(types_.add({Kind::structure, 0, 1, node.text, {}, {}})));
    declare(scope, node, announced.back());
  }
  for (const Node& node : list.parts) {
    if (node.is(Form::structure)) {
      define_structure(*announced.front(), node);
      announced.pop_front();
    } else if (node.is(Form::constant)) {
      const Expr value = now([&] { return expression(node[0]); });
      declare(scope, node,
              value->as<Constant>() ? value : build_.error(value->position, "expected a constant"));
    } else if (node.is(Form::variables)) {
      const Type* const type = node[0].text == "INT" && !find("INT") ? nullptr : complete_type(node[0]);
      for (const Node& name : node[1].parts) {
        Variable* const variable = type ? new_variable(name, type, owner) : nullptr;
        variable ? declare(scope, name, variable) : declare_int(scope, name);
        if (variable && owner) owner->locals.push_back(variable);
      }
    } else if (owner) {
      report(node, "a procedure cannot declare procedures, tables, dicts or stacks");
    } else if (node.is(Form::procedure)) {
      const Lifetime lifetime = span_.lifetime();
      declare(scope, node,
              Procedure{lifetime.compile_time ? heading(node, false) : nullptr,
                        lifetime.run_time ? heading(node, true) : nullptr});
    } else if (node.is(Form::main_stack)) {
      main_stack(node);
    } else {
      node.is(Form::sequence) ? sequences(scope, node) : string_table(scope, node);
    }
  }
}

void Checker::check_bodies() {
  const Span outer = span_;
  for (Body& body : bodies_) {
    // A local hides a parameter of the same name.
    Scope own;
    local_ = &own;
    span_ = body.span;
    build_.enter(routine_ = body.routine);
    declarations(own, (*body.node)[2], routine_);
    collect_labels(own, (*body.node)[3], 0);
    for (const auto& parameter : body.scope) {
      if (!own.contains(parameter.first)) own.insert(parameter);
    }
    routine_->body = {build_.in_mode(routine_->at_run_time, [&] { return statement((*body.node)[3]); })};
  }
  bodies_.clear();
  local_ = nullptr;
  span_ = outer;
  build_.enter(routine_ = &outside_);
}

}  // namespace cil::check
