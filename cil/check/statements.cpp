// Statements (section 9), inside and outside code brackets (14.6).
#include <algorithm>

#include "cil/check/checker.h"

namespace cil::check {
namespace {

// An iterative statement is known by its position.
std::uint32_t loop_number(Position loop) {
  return static_cast<std::uint32_t>(loop);
}

const Word* root_name(const Written& destination) {
  const auto* selection = destination.as<syntax::Selection>();
  if (selection && selection->base) return root_name(*selection->base);
  const auto* part = destination.as<syntax::Application>();
  const bool is_part = part && (part->base->name() == "SUBSTR" || part->base->name() == "SUBBYTE");
  return is_part ? root_name(*part->arguments[0]) : destination.as<Word>();
}

}  // namespace

void Checker::collect_labels(Scope& scope, const syntax::Statement& written, std::uint32_t loop) {
  const auto collect = [&](const syntax::Statement* part) {
    if (part) collect_labels(scope, *part, loop);
  };
  const auto collect_in_loop = [&](const auto* iteration) {
    if (iteration) collect_labels(scope, *iteration->body, loop_number(written.position));
  };
  if (const auto* labelled = written.as<syntax::Labelled>()) {
    if (const Word* name = labelled->label->as<Word>())
      declare(scope, *name, &program_.labels.emplace_back(Label{name->text, written.position, loop}));
    collect(labelled->statement);
  } else if (const auto* conditional = written.as<syntax::Conditional>()) {
    collect(conditional->then);
    collect(conditional->otherwise);
  } else if (const auto* compound = written.as<syntax::Compound>()) {
    std::ranges::for_each(compound->statements, collect);
  } else if (const auto* choice = written.as<syntax::Case>()) {
    std::ranges::for_each(choice->arms, collect);
  }
  collect_in_loop(written.as<syntax::ForLoop>());
  collect_in_loop(written.as<syntax::ForIn>());
  collect_in_loop(written.as<syntax::WhileLoop>());
}

const Statement* Checker::statement(const syntax::Statement& written) {
  return boost::apply_visitor([&](const auto& form) { return statement(form, written.position); },
                              written.form);
}

Statements Checker::statements(const syntax::Statements& list) {
  Statements made;
  for (const syntax::Statement* each : list) made.push_back(statement(*each));
  return made;
}

const Statement* Checker::statement(const syntax::Compound& written, Position position) {
  return build_.make(Compound{statements(written.statements)}, position);
}

const Statement* Checker::statement(const syntax::CodeBracket& written, Position position) {
  if (build_.in_code()) return build_.make(Compound{statements(written.statements)}, position);
  return build_.make(CodeBracket{build_.in_mode(true, [&] { return statements(written.statements); })},
                     position);
}

const Statement* Checker::statement(const syntax::Assignment& written, Position) {
  const Word* const name = written.destination->as<Word>();
  if (name && !find(name->text) && !ir::overloads(name->text + '=').empty())
    return evaluate(builtin(name->text + '=', *name, {&written.value, 1}));
  if (const auto* part = written.destination->as<syntax::Application>();
      part && is_part_of_line(part->base->name(), part->arguments))
    return evaluate(change_line(part->arguments, *written.value));
  destination_ = root_name(*written.destination);
  const Expr destination = expression(*written.destination);
  return build_.assign(destination, expression(*written.value));
}

// ---- Choices and loops ----

const Statement* Checker::statement(const syntax::Conditional& written, Position position) {
  return build_.make(
      Conditional{build_.condition(expression(*written.condition)),
                  {statement(*written.then)},
                  written.otherwise ? Statements{statement(*written.otherwise)} : Statements{}},
      position);
}

const Statement* Checker::statement(const syntax::Case& written, Position position) {
  return build_.make(
      Case{build_.convert(expression(*written.selector), types_.fwi), statements(written.arms)}, position);
}

Statements Checker::loop_body(const syntax::Statement& body, Position loop) {
  loops_.push_back(loop_number(loop));
  Statements made{statement(body)};
  loops_.pop_back();
  return made;
}

const Statement* Checker::statement(const syntax::WhileLoop& written, Position position) {
  return build_.make(
      Loop{build_.condition(expression(*written.condition)), loop_body(*written.body, position)}, position);
}

const Statement* Checker::statement(const syntax::ForLoop& written, Position position) {
  const Expr variable = expression(*written.variable);
  const Expr first = expression(*written.first);
  const Expr step = optional(written.step);
  const Expr last = expression(*written.last);
  return build_.for_loop(variable, first, step, last, loop_body(*written.body, position), position);
}

const Statement* Checker::statement(const syntax::ForIn& written, Position position) {
  const Expr pointer = expression(*written.pointer);
  const Sequence* const visited = sequence(*written.sequence);
  if (visited && visited->access == Access::stack)
    report(*written.sequence, "FOR ... IN needs a table or dict");
  const Range range{optional(written.from), optional(written.to)};
  Statements body = loop_body(*written.body, position);
  return visited ? build_.for_in(pointer, *visited, range, std::move(body), position) : body[0];
}

// ---- Labels and jumps ----

// Inside code brackets, D(0): and D(P): say what the registers hold at the label.
const Statement* Checker::statement(const syntax::Labelled& written, Position position) {
  const Statement* definition = nullptr;
  const auto define = [&](const char* row, const Written& label, std::vector<Expr> arguments) {
    definition = evaluate(
        build_.code_operation(row, {expression(label)}, std::move(arguments), Gives::nothing, position));
  };
  const auto* described = written.label->as<syntax::Application>();
  if (!in_bracket()) {
    const Label* const label = find<Label>(*written.label);
    definition = label ? build_.make(LabelDefinition{label}, position)
                       : evaluate(build_.error(position, "a label must be a name"));
  } else if (!described || described->arguments.size() != 1 ||
             (described->base->as<Word>() && !find<Variable>(*described->base))) {
    define("code define", *written.label, {});
  } else if (const auto* zero = described->arguments[0]->as<syntax::Literal>(); zero && zero->text == "0") {
    define("code define keeping", *described->base, {});
  } else {
    define("code define restoring", *described->base,
           {now([&] { return expression(*described->arguments[0]); })});
  }
  return build_.make(Compound{{definition, statement(*written.statement)}}, position);
}

const Statement* Checker::statement(const syntax::Jump& written, Position) {
  return jump(*written.label, nullptr, true);
}

const Statement* Checker::statement(const syntax::ConditionalJump& written, Position) {
  return jump(*written.label, build_.condition(expression(*written.condition)), written.verb.text == "GOIF");
}

// Without a condition, the jump is always taken.
const Statement* Checker::jump(const Written& target, Expr condition, bool when) {
  const Position position = target.position;
  Label* const label = in_bracket() ? nullptr : find<Label>(target);
  if (label == nullptr) {
    const Expr place = expression(target);
    if (!build_.in_code())
      return evaluate(place->type->is(Kind::error)
                          ? place
                          : build_.error(position, "expected a label of this procedure or pass"));
    if (condition == nullptr)
      return evaluate(build_.code_operation("code go", {place}, {}, Gives::nothing, position));
    return evaluate(build_.code_operation("code go if", {condition, place},
                                          {build_.scalar(when, types_.byte, position)}, Gives::nothing,
                                          position));
  }
  if (label->loop != 0 && std::ranges::count(loops_, label->loop) == 0)
    report(target, "one cannot jump into an iterative statement");
  label->is_jumped_to = true;
  const Statement* const always = build_.make(Jump{label}, position);
  if (condition == nullptr) return always;
  return build_.make(when ? Conditional{condition, {always}, {}} : Conditional{condition, {}, {always}},
                     position);
}

// ---- Calls ----

// &OUT, and the additions that report in the same words.
const Statement* Checker::write(const Word& name, Arguments items) {
  const Position position = name.position;
  const bool is_output = name.text == "&OUT";
  if (is_output && items.empty()) {
    return evaluate(build_.in_code() ? build_.library_call("$ENDLINE", {}, position)
                                     : build_.internal("end line", {}, types_.none, position));
  }
  if (!is_output) note_addition(name);
  if (!is_output && routine_->at_run_time)
    return evaluate(build_.error(position, name.text + " cannot be used at run time"));
  return build_.in_mode(is_output && build_.in_code(), [&] {
    const bool has_place = name.text.ends_with("AT") && !items.empty();
    Statements steps;
    for (const Written* item : items.subspan(has_place ? 1 : 0))
      steps.push_back(build_.output(expression(*item), is_output ? "write" : "add to message"));
    if (!is_output) {
      const Expr where = has_place ? build_.convert(expression(*items[0]), types_.fwi)
                                   : build_.builtin("&POSITION", {}, position);
      steps.push_back(evaluate(build_.internal(name.text.starts_with("&ERROR") ? "error" : "warning", {where},
                                               types_.none, position)));
    }
    return build_.make(Compound{std::move(steps)}, position);
  });
}

// Storage knows the size of each value, so &RELEASE only checks that this is a type.
void Checker::released_type(const Written& written) {
  if (const auto* basic = written.as<syntax::TypeName>()) {
    type(*basic);
  } else if (const Word* name = written.as<Word>()) {
    type({*name, nullptr, {}});
  } else {
    report(written, "expected a type");
  }
}

// Null unless the name is that of a statement.
const Statement* Checker::system_statement(const Word& name, Arguments arguments) {
  const Position position = name.position;
  const std::string& word = name.text;
  if (word == "&OUT" || word == "&ERROR" || word == "&ERRORAT" || word == "&WARNING" || word == "&WARNINGAT")
    return write(name, arguments);
  if (word == "&RELEASE" && (arguments.size() == 1 || arguments.size() == 2)) {
    if (arguments.size() == 2) released_type(*arguments[1]);
    const auto release = [&] { return build_.release(expression(*arguments[0]), position); };
    if (!in_bracket()) return release();
    return evaluate(now([&] {
      return build_.make(Block{{release()}, build_.integer(0, position), {}}, types_.fwi, position);
    }));
  }
  if (word == "RETURN" && arguments.empty()) {
    if (routine_->is_pass && !build_.in_code())
      report(name, "RETURN can stand only in a procedure or inside CODE( )");
    return build_.make(Return{}, position);
  }
  if (word == "SYNTAX" && arguments.empty()) {
    if (routine_->has_productions && !build_.in_code()) return build_.make(Syntax{}, position);
    return evaluate(
        build_.error(position, "SYNTAX can stand only among the statements of a pass that has productions"));
  }
  return nullptr;
}

const Statement* Checker::statement(const syntax::Call& written, Position position) {
  const auto* application = written.called->as<syntax::Application>();
  const Word* const name = (application ? application->base : written.called)->as<Word>();
  if (name && !find(name->text)) {
    if (const Statement* made = system_statement(*name, application ? application->arguments : Arguments{}))
      return made;
  }
  const Expr value = expression(*written.called);
  if (value->type->is(Kind::error)) return evaluate(value);
  const bool is_callable = value->at_run_time
                               ? value->type->is(Kind::pointer) || value->type->is(Kind::described)
                               : build_.is_descriptor(value);
  if (build_.in_code() && is_callable && is_destination(value))
    return evaluate(build_.code_operation("code call", {value}, {}, Gives::nothing, position));
  if (is_destination(value) || value->as<Constant>())
    report(*written.called, "expected a procedure, or '=' after this");
  return evaluate(value);
}

}  // namespace cil::check
