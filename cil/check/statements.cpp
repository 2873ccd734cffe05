// Statements (section 9), inside and outside code brackets (14.6).
#include <algorithm>

#include "cil/check/checker.h"

namespace cil::check {
namespace {

bool is_loop(const Node& node) {
  return node.is(Form::for_loop) || node.is(Form::for_in) || node.is(Form::while_loop);
}

// An iterative statement is known by its position.
std::uint32_t loop_number(const Node& loop) {
  return static_cast<std::uint32_t>(loop.position);
}

const Node& root_name(const Node& destination) {
  if (destination.is(Form::select)) return root_name(destination[0]);
  const bool is_part =
      destination.is(Form::apply) && (destination[0].is_name("SUBSTR") || destination[0].is_name("SUBBYTE"));
  return is_part ? root_name(destination[1]) : destination;
}

}  // namespace

void Checker::collect_labels(Scope& scope, const Node& node, std::uint32_t loop) {
  if (node.form < Form::compound || node.is(Form::code)) return;
  if (node.is(Form::labelled) && node[0].is(Form::name)) {
    declare(scope, node[0], &program_.labels.emplace_back(Label{node[0].text, node.position, loop}));
  }
  for (const Node& part : node.parts) collect_labels(scope, part, is_loop(node) ? loop_number(node) : loop);
}

Statements Checker::loop_body(const Node& node) {
  loops_.push_back(loop_number(node));
  Statements body{statement(node.parts.back())};
  loops_.pop_back();
  return body;
}

const Statement* Checker::labelled(const Node& node) {
  const Node& name = node[0];
  const Statement* definition = nullptr;
  const auto define = [&](const char* row, const Node& label, std::vector<Expr> arguments) {
    definition = evaluate(
        build_.code_operation(row, {expression(label)}, std::move(arguments), Gives::nothing, node.position));
  };
  if (!in_bracket()) {
    const Label* const label = find<Label>(name);
    definition = label ? build_.make(LabelDefinition{label}, node.position)
                       : evaluate(build_.error(node.position, "a label must be a name"));
  } else if (!name.is(Form::apply) || name.parts.size() != 2 || find<Sequence>(name[0]) ||
             (name[0].is(Form::name) && !find<Variable>(name[0]))) {
    define("code define", name, {});
  } else if (name[1].is(Form::integer) && name[1].text == "0") {
    define("code define keeping", name[0], {});
  } else {
    define("code define restoring", name[0], {now([&] { return expression(name[1]); })});
  }
  return build_.make(Compound{{definition, statement(node[1])}}, node.position);
}

const Statement* Checker::assignment(const Node& node) {
  if (node[0].is(Form::name) && !find(node[0].text) && !ir::overloads(node[0].text + '=').empty()) {
    return evaluate(builtin(node[0].text + '=', node[0], {&node[1], 1}));
  }
  destination_ = &root_name(node[0]);
  const Expr destination = expression(node[0]);
  return build_.assign(destination, expression(node[1]));
}

// Without a condition, the jump is always taken.
const Statement* Checker::jump(const Node& target, Expr condition, bool when) {
  const Position position = target.position;
  const Label* const label = in_bracket() ? nullptr : find<Label>(target);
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
  const Statement* const always = build_.make(Jump{label}, position);
  if (condition == nullptr) return always;
  return build_.make(when ? Conditional{condition, {always}, {}} : Conditional{condition, {}, {always}},
                     position);
}

// &OUT, and the additions that report in the same words.
const Statement* Checker::write(const Node& name, std::span<const Node> items) {
  const Position position = name.position;
  const bool is_output = name.text == "&OUT";
  if (is_output && items.empty()) {
    return evaluate(build_.in_code() ? build_.library_call("PUTLN", {}, position)
                                     : build_.internal("end line", {}, types_.none, position));
  }
  if (!is_output) note_addition(name);
  if (!is_output && routine_->at_run_time)
    return evaluate(build_.error(position, name.text + " cannot be used at run time"));
  return build_.in_mode(is_output && build_.in_code(), [&] {
    const bool has_place = name.text.ends_with("AT") && !items.empty();
    Statements steps;
    for (const Node& item : items.subspan(has_place ? 1 : 0))
      steps.push_back(build_.output(expression(item), is_output ? "write" : "add to message"));
    if (!is_output) {
      const Expr where = has_place ? build_.convert(expression(items[0]), types_.fwi)
                                   : build_.builtin("&POSITION", {}, position);
      steps.push_back(evaluate(build_.internal(name.text.starts_with("&ERROR") ? "error" : "warning", {where},
                                               types_.none, position)));
    }
    return build_.make(Compound{std::move(steps)}, position);
  });
}

const Statement* Checker::call_statement(const Node& node) {
  const Node& name = node.is(Form::apply) ? node[0] : node;
  const std::span<const Node> arguments =
      node.is(Form::apply) ? std::span(node.parts).subspan(1) : std::span<const Node>{};
  if (name.is(Form::name) && !find(name.text)) {
    const std::string& word = name.text;
    if (word == "&OUT" || word == "&ERROR" || word == "&ERRORAT" || word == "&WARNING" ||
        word == "&WARNINGAT")
      return write(name, arguments);
    if (word == "&RELEASE" && (arguments.size() == 1 || arguments.size() == 2)) {
      const auto release = [&] { return build_.release(expression(arguments[0]), node.position); };
      if (!in_bracket()) return release();
      return evaluate(now([&] {
        return build_.make(Block{{release()}, build_.integer(0, node.position), false, {}}, types_.fwi,
                           node.position);
      }));
    }
    if (word == "RETURN" && arguments.empty()) {
      if (routine_->is_pass && !build_.in_code())
        report(node, "RETURN can stand only in a procedure or inside CODE( )");
      return build_.make(Return{}, node.position);
    }
    if (word == "SYNTAX" && arguments.empty()) {
      if (routine_->has_productions && !build_.in_code()) return build_.make(Syntax{}, node.position);
      return evaluate(build_.error(
          node.position, "SYNTAX can stand only among the statements of a pass that has productions"));
    }
  }
  const Expr value = expression(node);
  if (value->type->is(Kind::error)) return evaluate(value);
  const bool is_callable = value->at_run_time
                               ? value->type->is(Kind::pointer) || value->type->is(Kind::described)
                               : build_.is_descriptor(value);
  if (build_.in_code() && is_callable && is_destination(value)) {
    return evaluate(build_.code_operation("code call", {value}, {}, Gives::nothing, node.position));
  }
  if (is_destination(value) || value->as<Constant>()) report(node, "expected a procedure, or '=' after this");
  return evaluate(value);
}

const Statement* Checker::statement(const Node& node) {
  const Position position = node.position;
  const auto all = [this](const Node& list) {
    Statements made;
    for (const Node& each : list.parts) made.push_back(statement(each));
    return made;
  };
  switch (node.form) {
    case Form::compound: return build_.make(Compound{all(node)}, position);
    case Form::labelled: return labelled(node);
    case Form::assignment: return assignment(node);
    case Form::jump: return jump(node[0], nullptr, true);
    case Form::jump_if: return jump(node[1], build_.condition(expression(node[0])), node.text == "GOIF");
    case Form::conditional:
      return build_.make(Conditional{build_.condition(expression(node[0])),
                                     {statement(node[1])},
                                     node[2] ? Statements{statement(node[2])} : Statements{}},
                         position);
    case Form::while_loop:
      return build_.make(Loop{build_.condition(expression(node[0])), loop_body(node)}, position);
    case Form::case_of:
      return build_.make(Case{build_.convert(expression(node[0]), types_.fwi), all(node[1])}, position);
    case Form::for_loop: {
      const std::array parts{expression(node[0]), expression(node[1]), optional(node[2]),
                             expression(node[3])};
      return build_.for_loop(parts[0], parts[1], parts[2], parts[3], loop_body(node), position);
    }
    case Form::for_in: {
      const Expr pointer = expression(node[0]);
      const Sequence* const visited = sequence(node[1]);
      const Range range{optional(node[2]), optional(node[3])};
      Statements body = loop_body(node);
      return visited ? build_.for_in(pointer, *visited, range, std::move(body), position) : body[0];
    }
    case Form::code:
      if (build_.in_code()) return statement(node[0]);
      return build_.make(CodeBracket{build_.in_mode(true, [&] { return all(node[0]); })}, position);
    default: return call_statement(node);
  }
}

}  // namespace cil::check
