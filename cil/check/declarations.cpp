// Types (section 5), declarations (section 6) and static storage.
#include <fmt/core.h>

#include <algorithm>

#include "cil/check/checker.h"
#include "s360sim/arch/ebcdic.h"

namespace cil::check {
namespace {

constexpr std::uint32_t most_static_bytes = runtime::Storage::size - (1U << 20);

// The system finds these components by their offsets, which a longer alternative would move.
bool starts_with(const Type& record, std::initializer_list<Component> wanted) {
  return record.constituents.size() >= wanted.size() &&
         std::equal(wanted.begin(), wanted.end(), record.constituents.begin(),
                    [](const Component& fixed, const Constituent& given) {
                      return same_type(*fixed.type, *given[0].type) && fixed.offset == given[0].offset;
                    });
}

Access access_of(const syntax::Sequences& written) {
  const std::string& word = written.access.text;
  return word == "TABLE" ? Access::table : word == "DICT" ? Access::dict : Access::stack;
}

}  // namespace

std::uint32_t Checker::number(const Written& written, std::uint32_t least, std::uint32_t most,
                              std::string_view what) {
  const Expr given = now([&] { return expression(written); });
  const std::int64_t value = integer_value(given).value_or(-1);
  if (value >= least && value <= most) return static_cast<std::uint32_t>(value);
  if (!given->type->is(Kind::error))
    report(written, fmt::format("{} must be a constant from {} to {}", what, least, most));
  return least;
}

runtime::Address Checker::allocate(const Type& type, std::uint64_t count, const Word& name) {
  const runtime::Address start = (image_.static_end + 7) & ~7U;
  const std::uint64_t end = start + count * type.stride();
  if (end > most_static_bytes)
    report(name, "static variables and sequences may take 15 MiB together");
  else
    image_.static_end = static_cast<runtime::Address>(end);
  return start;
}

const Type* Checker::type(const syntax::TypeName& written, bool may_be_open) {
  const Word& name = written.name;
  for (const Type* basic : {types_.byte, types_.byte2, types_.byte3, types_.byte4, types_.hwi, types_.fwi,
                            types_.dec, types_.fwf, types_.dwf}) {
    if (basic->name == name.text) return basic;
  }
  if (name.text == "BYTES" || name.text == "STRING") {
    if (!written.length && !may_be_open)
      return build_.error(name.position, name.text + " needs a length, except for a formal parameter")->type;
    const std::uint32_t size =
        written.length ? number(*written.length, 1, max_declared_size, "a length") : any_size;
    return name.text == "BYTES" ? types_.bytes(size) : types_.string(size);
  }
  if (name.text == "POINTER") {
    if (written.targets.empty()) return types_.pointer;
    if (written.targets.size() == 1) return types_.pointer_to(type(written.targets[0]));
    Type* const pointer = types_.add(*types_.pointer);
    for (const syntax::TypeName& target : written.targets) pointer->targets.push_back(type(target));
    return pointer;
  }
  if (const Type* structure = find<Type>(name)) return structure;
  if (find(name.text)) return build_.error(name.position, name.text + " is not a type")->type;
  if (globals_.contains(name.text)) return undeclared(name)->type;
  NearestName nearest(name.text);
  for (const char* word :
       {"BYTE", "BYTE2", "BYTES", "HWI", "FWI", "FWF", "DWF", "DEC", "POINTER", "STRING", "INT", "PROCEDURE"})
    nearest.consider(word);
  for (const auto* list : {&structures_, &system_structures_}) {
    for (std::size_t i = 0;
         i < list->size() && diagnostics_.error_count() <= runtime::Diagnostics::most_shown; ++i)
      nearest.consider((*list)[i]->name);
  }
  report(name, "the type " + name.text + " is not declared" + nearest.hint());
  return types_.error;
}

const Type* Checker::complete_type(const syntax::TypeName& written, bool may_be_open) {
  const Type* const found = type(written, may_be_open);
  if (!found->is(Kind::structure) || found->size != 0) return found;
  report(written.name,
         written.name.text + " must be defined before this; only a POINTER may name it earlier");
  return types_.error;
}

void Checker::define_structure(Type& structure, const syntax::Structure& written) {
  std::vector<Constituent> constituents;
  for (const syntax::Constituent& given : written.constituents) {
    Constituent& constituent = constituents.emplace_back();
    for (const syntax::Component* each : given.alternatives) {
      if (const auto* field = each->as<syntax::Field>()) {
        constituent.push_back({field->name.text, complete_type(field->type), 0});
        continue;
      }
      const syntax::Structure& inner = *each->as<syntax::Structure>();
      Type* const nested = types_.add({Kind::structure, 0, 1, inner.name.text, {}, {}});
      define_structure(*nested, inner);
      constituent.push_back({inner.name.text, nested, 0});
    }
  }
  structure.constituents = std::move(constituents);
  lay_out(structure);
  if (structure.size > max_structure_size)
    report(written.name, fmt::format("a structure may have {} bytes", max_structure_size));
}

Variable* Checker::new_variable(const Word& name, const Type* type, Routine* owner) {
  const Lifetime lifetime = owner ? Lifetime{!owner->at_run_time, owner->at_run_time} : span_.lifetime();
  Variable& variable = program_.variables.emplace_back(Variable{name.text, type, lifetime, owner});
  if (owner == nullptr) variable.address = allocate(*type, 1, name) + type->lead();
  return &variable;
}

void Checker::variables(Scope& scope, const syntax::Variables& written, Routine* owner) {
  if (written.type.name.text == "INT" && !find("INT")) {
    for (const Word& name : written.names) declare_int(scope, name);
    return;
  }
  const Type* const type = complete_type(written.type);
  for (const Word& name : written.names) {
    Variable* const variable = new_variable(name, type, owner);
    declare(scope, name, variable);
    if (owner) owner->locals.push_back(variable);
  }
}

Sequence* Checker::new_sequence(const Word& name, Sequence sequence) {
  const Type& record = *sequence.record;
  sequence.name = name.text;
  sequence.lifetime = span_.lifetime();
  if (sequence.lifetime.run_time && (sequence.is_dynamic || sequence.access == Access::dict))
    report(name, "only static tables and stacks exist at run time");
  sequence.header = allocate(*types_.byte, ir::header_size, name);
  // Any static stack may become a main stack, which has its bottom records before the first.
  const std::uint32_t below = sequence.access == Access::stack ? prodlang::bottom_records : 0;
  if (!sequence.is_dynamic)
    sequence.first =
        allocate(record, std::uint64_t{sequence.capacity} + below, name) + below * record.stride();
  const bool is_dict = sequence.access == Access::dict;
  if (is_dict && !record.is(Kind::error) &&
      !starts_with(record, {{"", types_.byte, 0}, {"", types_.pointer, 1}})) {
    report(name, "the records of a dict must be structures that start with a BYTE and a POINTER");
  }
  if (is_dict && ++dict_count_ == 0) report(name, "a program may have 255 dicts");
  image_.sequences.push_back({name.text, sequence.header, sequence.first, record.stride(), sequence.capacity,
                              0, is_dict ? dict_count_ : std::uint8_t{0}});
  return &program_.sequences.emplace_back(std::move(sequence));
}

void Checker::sequences(Scope& scope, const syntax::Sequences& written) {
  Sequence sequence;
  sequence.access = access_of(written);
  sequence.record = complete_type(written.record);
  sequence.is_dynamic = written.allocation.text == "DYNAMIC";
  sequence.capacity =
      number(*written.capacity, 1, most_static_bytes / std::max(sequence.record->stride(), 1U),
             "the number of records");
  for (const Word& name : written.names) declare(scope, name, new_sequence(name, sequence));
}

// The records have room for the longest string. A subscript gives each its own length.
void Checker::string_table(Scope& scope, const syntax::StringTable& written) {
  std::vector<std::string> strings;
  std::string lengths;
  std::size_t longest = 1;
  for (const Word& each : written.strings) {
    const std::size_t length = strings.emplace_back(encoded(each.position, each.text)).size();
    if (length < 1 || length > max_declared_size) return report(each, "a constant has from 1 to 256 bytes");
    lengths += static_cast<char>(length - 1);
    longest = std::max(longest, length);
  }
  Sequence table;
  table.record = types_.string(static_cast<std::uint32_t>(longest));
  table.capacity = static_cast<std::uint32_t>(strings.size());
  table.is_ragged = lengths.find_first_not_of(lengths[0]) != std::string::npos;
  Sequence* const made = new_sequence(written.name, table);
  declare(scope, written.name, made);
  runtime::SequenceDefinition& definition = image_.sequences.back();
  definition.count = table.capacity;
  definition.lengths = allocate(*types_.byte, lengths.size(), written.name);
  image_.initial_values.push_back({definition.lengths, lengths});
  std::string& bytes = image_.initial_values.emplace_back(ir::InitialValue{made->first, {}}).bytes;
  for (const std::string& each : strings)
    bytes.append(each).append(longest - each.size(), s360::ebcdic_blank);
}

void Checker::declare_main_stack(Scope& scope, const Word& name) {
  Sequence* const stack = find<Sequence>(name);
  const Type* const atom = types_.byte2;
  const bool fits = stack && stack->access == Access::stack && !stack->is_dynamic &&
                    starts_with(*stack->record, {{"", atom, 0}, {"", atom, 2}, {"", atom, 4}});
  if (!fits && !(stack && stack->record->is(Kind::error))) {
    report(
        name,
        "the main stack must be a STATIC stack, declared before, of structures that start with three BYTE2");
  }
  declare(scope, {name.position, main_stack_name}, fits ? Meaning{stack} : build_.erroneous(name.position));
}

Routine* Checker::new_routine(std::string name, Position position) {
  Routine& routine = program_.routines.emplace_back();
  routine.name = std::move(name);
  routine.position = position;
  routine.pass = pass_;
  routine.id = static_cast<ir::FunctionId>(program_.routines.size() - 1);
  return &routine;
}

Routine* Checker::heading(const syntax::Procedure& written, bool at_run_time) {
  Routine* const routine = new_routine(written.name.text, written.name.position);
  routine->at_run_time = at_run_time;
  Scope& scope =
      bodies_.emplace_back(Body{&written, routine, at_run_time ? Span{run_time, run_time} : span_, {}}).scope;
  const auto passed = [&](const Word& name, const Type* type) {
    Variable* const variable = new_variable(name, type, routine);
    variable->is_reference = type->is_span();
    return variable;
  };
  if (written.result) routine->result = passed(written.name, complete_type(*written.result));
  for (const syntax::Declaration* segment : written.formals) {
    if (const auto* simple = segment->as<syntax::Variables>()) {
      const Type* const type = complete_type(simple->type, true);
      for (const Word& name : simple->names)
        declare(scope, name, routine->parameters.emplace_back(passed(name, type)));
      continue;
    }
    const syntax::Sequences& formals = *segment->as<syntax::Sequences>();
    const Type* const record = complete_type(formals.record, true);
    for (const Word& name : formals.names) {
      Variable* const header = routine->parameters.emplace_back(passed(name, types_.pointer));
      Sequence& formal = program_.sequences.emplace_back(
          Sequence{name.text, access_of(formals), record, header->lifetime, false, 0, 0, 0, header});
      formal_sequences_[header] = &formal;
      declare(scope, name, &formal);
    }
  }
  return routine;
}

// A POINTER may name a structure before its definition.
void Checker::announce_structures(Scope& scope, const syntax::Declarations& list) {
  for (const syntax::Declaration* each : list) {
    const auto* structure = each->as<syntax::Structure>();
    if (structure == nullptr) continue;
    Type* const type = announced_[structure] =
        types_.add({Kind::structure, 0, 1, structure->name.text, {}, {}});
    structures_.push_back(type);
    declare(scope, structure->name, type);
  }
}

// The `owner` is the procedure whose locals these are, if any.
void Checker::declarations(Scope& scope, const syntax::Declarations& list, Routine* owner) {
  for (const syntax::Declaration* each : list) {
    if (const auto* structure = each->as<syntax::Structure>()) {
      define_structure(*announced_.at(structure), *structure);
    } else if (const auto* constants = each->as<syntax::Constants>()) {
      for (const syntax::Constant& constant : constants->list) {
        const Expr value = now([&] { return expression(*constant.value); });
        declare(scope, constant.name,
                value->as<Constant>() ? value : build_.error(value->position, "expected a constant"));
      }
    } else if (const auto* simple = each->as<syntax::Variables>()) {
      variables(scope, *simple, owner);
    } else if (owner) {
      report(*each, "a procedure cannot declare procedures, tables, dicts or stacks");
    } else if (const auto* procedure = each->as<syntax::Procedure>()) {
      const Lifetime lifetime = span_.lifetime();
      declare(scope, procedure->name,
              Procedure{lifetime.compile_time ? heading(*procedure, false) : nullptr,
                        lifetime.run_time ? heading(*procedure, true) : nullptr});
    } else if (const auto* stack = each->as<syntax::MainStack>()) {
      declare_main_stack(scope, stack->name);
    } else if (const auto* table = each->as<syntax::StringTable>()) {
      string_table(scope, *table);
    } else {
      sequences(scope, *each->as<syntax::Sequences>());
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
    announce_structures(own, body.written->locals);
    declarations(own, body.written->locals, routine_);
    collect_labels(own, *body.written->body, 0);
    for (const auto& parameter : body.scope) {
      if (!own.contains(parameter.first)) own.insert(parameter);
    }
    routine_->body = {build_.in_mode(routine_->at_run_time, [&] { return statement(*body.written->body); })};
  }
  bodies_.clear();
  local_ = nullptr;
  span_ = outer;
  build_.enter(routine_ = &outside_);
}

}  // namespace cil::check
