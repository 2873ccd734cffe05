// Constants (5.3), variables (section 7) and expressions (section 8).
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "cil/check/checker.h"
#include "s360sim/arch/decimal.h"

namespace cil::check {
namespace {

Operator binary_operator(std::string_view sign) {
  constexpr auto signs = std::to_array<std::string_view>(
      {"+",       "-",   "*", "/",  "//", "REM", "**", "",   "BITAND", "BITOR",
       "BITEXOR", "CAT", "=", "¬=", "<",  ">=",  ">",  "<=", "AND",    "OR"});
  return static_cast<Operator>(std::ranges::find(signs, sign) - signs.begin());
}

// Too large a number gives the largest.
std::int64_t value_of(std::string_view digits) {
  std::int64_t value = digits.starts_with('-') ? INT32_MIN : INT64_MAX / 2;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

}  // namespace

Expr Checker::real(const Node& node) {
  const std::size_t point = node.text.find('.');
  const std::size_t scale = std::min(node.text.find('E'), node.text.size());
  const std::string digits = node.text.substr(0, point) + node.text.substr(point + 1, scale - point - 1);
  const std::int64_t exponent = (scale < node.text.size() ? value_of(node.text.substr(scale + 1)) : 0) -
                                static_cast<std::int64_t>(scale - point - 1);
  const auto made = [&](auto result, const Type* type) {
    return result.failed() ? build_.error(node.position, "this is too large for a floating-point number")
                           : build_.scalar(result.value.bits, type, node.position);
  };
  return node.is(Form::real) ? made(s360::float_from_digits<s360::ShortFloat>(digits, exponent), types_.fwf)
                             : made(s360::float_from_digits<s360::LongFloat>(digits, exponent), types_.dwf);
}

Expr Checker::literal(const Node& node) {
  const Position position = node.position;
  const std::string& text = node.text;
  if (node.is(Form::symbol))
    return build_.scalar(runtime::index_of(atom(encoded(node, text))), types_.byte2, position);
  if (node.is(Form::integer)) {
    const std::int64_t value = value_of(text);
    if (value > INT32_MAX)
      return build_.error(position, "an integer may be 2147483647 at most; a DEC constant ends with D");
    return build_.scalar(static_cast<ir::Word>(value), value <= INT16_MAX ? types_.hwi : types_.fwi,
                         position);
  }
  if (node.is(Form::decimal)) {
    const std::optional<s360::Decimal> value = s360::decimal_from_text(text);
    if (!value) return build_.error(position, "a DEC has at most 31 digits");
    std::array<std::uint8_t, dec_size> field{};
    s360::store_decimal(*value, field);
    return build_.bytes({field.begin(), field.end()}, types_.dec, position);
  }
  const std::size_t bits = node.is(Form::hex) ? 4 : 1;
  std::string bytes =
      node.is(Form::string) ? encoded(node, text) : std::string((text.size() * bits + 7) / 8, '\0');
  const auto size = static_cast<std::uint32_t>(bytes.size());
  if (size < 1 || size > max_declared_size)
    return build_.error(position, "a constant has from 1 to 256 bytes");
  if (node.is(Form::string)) return build_.bytes(std::move(bytes), types_.string(size), position);
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::size_t digit = std::string_view("0123456789ABCDEF").find(text[text.size() - 1 - i]);
    if (digit >> bits != 0)
      return build_.error(position, bits == 4 ? "expected only hexadecimal digits" : "expected only 0 and 1");
    char& byte = bytes[size - 1 - i * bits / 8];
    byte = static_cast<char>(static_cast<std::uint8_t>(byte) | digit << i * bits % 8);
  }
  return build_.bytes(std::move(bytes), types_.bits(size), position);
}

std::vector<Expr> Checker::expressions(std::span<const Node> nodes) {
  std::vector<Expr> made;
  for (const Node& node : nodes) made.push_back(expression(node));
  return made;
}

Expr Checker::call(Procedure procedure, const Node& name, std::span<const Node> arguments) {
  const Routine* const routine =
      build_.in_code() && procedure.generated ? procedure.generated : procedure.now;
  if (routine == nullptr || (routine_->at_run_time && !routine->at_run_time)) {
    return build_.error(name.position,
                        name.text + (routine ? " does not exist at run time" : " exists only at run time"));
  }
  return build_.in_mode(routine->at_run_time, [&] {
    std::vector<Expr> actuals;
    for (const Node& argument : arguments) {
      const Variable* const formal =
          actuals.size() < routine->parameters.size() ? routine->parameters[actuals.size()] : nullptr;
      const bool may_be_sequence = formal && formal->type == types_.pointer;
      const auto wanted = may_be_sequence
                              ? std::ranges::find(program_.sequences, formal, &Sequence::parameter)
                              : program_.sequences.end();
      if (wanted == program_.sequences.end()) {
        actuals.push_back(expression(argument));
        continue;
      }
      const Sequence* const given = sequence(argument);
      const bool fits = given && given->access == wanted->access &&
                        (same_type(*given->record, *wanted->record) ||
                         (wanted->record->size == any_size && wanted->record->kind == given->record->kind));
      if (given && !fits)
        report(argument, "this is not the same sort of sequence as the parameter " + wanted->name);
      actuals.push_back(fits ? build_.make(SequenceUse{given}, types_.pointer, argument.position)
                             : build_.erroneous(argument.position));
    }
    return build_.call(*routine, actuals, name.position);
  });
}

Expr Checker::named(const Node& name, std::span<const Node> arguments) {
  const Position position = name.position;
  const Entity* const entity = find(name.text);
  if (entity == nullptr) return special(name, arguments);
  if (const auto* procedure = std::get_if<Procedure>(&entity->meaning)) {
    const bool is_own = procedure->now == routine_ || procedure->generated == routine_;
    if (&name != destination_) return call(*procedure, name, arguments);
    return is_own && routine_->result
               ? build_.use(routine_->result, position)
               : build_.error(position, "only a function's own body can assign to its name");
  }
  if (const Type* const structure = find<Type>(name)) {
    return arguments.empty() ? build_.error(position, "expected components in brackets after this type")
                             : structure_value(structure, nullptr, arguments, name);
  }
  if (const Sequence* const records = find<Sequence>(name)) {
    if (arguments.size() != 1) return build_.error(position, name.text + " needs one subscript");
    return build_.in_mode(build_.in_code() && records->lifetime.run_time,
                          [&] { return build_.element(*records, expression(arguments[0]), position); });
  }
  if (find<Label>(name)) return build_.error(position, name.text + " is a label, and has no value");
  if (Variable* const variable = find<Variable>(name)) {
    if (!build_.in_code() && !variable->lifetime.compile_time)
      return build_.error(position, name.text + " exists only at run time");
    return applied(build_.use(variable, position), arguments, name);
  }
  if (system_.contains(name.text) &&
      (name.text == "&I" || name.text == "&N" || name.text == "&S" || name.text == "&STRING"))
    note_addition(name);
  const Expr constant = std::get<Expr>(entity->meaning);
  return applied(build_.make(constant->form, constant->type, position), arguments, name);
}

// What follows a value in brackets alters a structure, or subscripts a DESCRIPTOR.
Expr Checker::applied(Expr base, std::span<const Node> arguments, const Node& where) {
  if (arguments.empty() || base->type->is(Kind::error)) return base;
  const bool is_keyword = arguments[0].is(Form::binary) && arguments[0].text == "=" &&
                          selector(*types_.descriptor, arguments[0][0]);
  const bool describes =
      base->type->is(Kind::described) || (!base->at_run_time && build_.is_descriptor(base));
  if (describes && arguments.size() == 1 && !is_keyword) {
    const Expr offset = expression(arguments[0]);
    if (build_.in_code())
      return build_.code_operation("code subscript", {base, offset}, {}, Gives::destination, where.position);
    return build_.builtin("subscript", {{base}, {offset}}, where.position);
  }
  if (base->type->targets.size() == 1 && base->type->targets[0]->is(Kind::structure))
    base = build_.content(base, base->type->targets[0], where.position);
  if (base->type->is(Kind::structure)) return structure_value(base->type, base, arguments, where);
  return build_.error(where.position,
                      fmt::format("a value of type {} takes no arguments or subscript", base->type->name));
}

std::optional<Component> Checker::component(const Type& structure, const std::string& name,
                                            const Node& alternative) const {
  if (name[0] > '9' || name[0] < '0') {
    std::vector<Component> found = find_components(structure, name);
    return found.size() == 1 ? std::optional{found[0]} : std::nullopt;
  }
  const auto index = static_cast<std::size_t>(value_of(name) - 1);
  const auto choice = static_cast<std::size_t>(alternative ? value_of(alternative.text) - 1 : 0);
  if (index >= structure.constituents.size() || choice >= structure.constituents[index].size())
    return std::nullopt;
  return structure.constituents[index][choice];
}

// A component selector that was read as an expression.
std::optional<Component> Checker::selector(const Type& structure, const Node& node) const {
  if (node.is(Form::name) || node.is(Form::integer)) return component(structure, node.text, {});
  const std::size_t point = node.text.find('.');
  const bool is_pair = node.is(Form::real) && point > 0 && point + 1 < node.text.size();
  if (!node.is(Form::select) && !is_pair) return std::nullopt;
  const std::optional<Component> outer = is_pair   ? component(structure, node.text.substr(0, point), {})
                                         : node[0] ? selector(structure, node[0])
                                                   : Component{"", &structure, 0};
  if (!outer) return outer;
  std::optional<Component> inner = is_pair ? component(*outer->type, node.text.substr(point + 1), {})
                                           : component(*outer->type, node.text, node[1]);
  if (inner) inner->offset += outer->offset;
  return inner;
}

Expr Checker::selection(const Node& node) {
  const bool is_open = node[0].is(Form::content) && !node[0][1];
  Expr base = expression(is_open ? node[0][0] : node[0]);
  if (base->type->is(Kind::error)) return base;
  const bool is_pointer = base->type->is(Kind::pointer) || base->type->is(Kind::described);
  const std::vector<const Type*> candidates = !is_pointer                   ? std::vector{base->type}
                                              : base->type->targets.empty() ? structures_
                                                                            : base->type->targets;
  std::vector<std::pair<const Type*, Component>> found;
  for (const Type* each : candidates) {
    const bool is_known = candidates.size() == 1 || !base->type->targets.empty() ||
                          find<Type>({Form::name, {}, each->name}) == each;
    if (const std::optional<Component> one = is_known ? component(*each, node.text, node[1]) : std::nullopt)
      found.emplace_back(each, *one);
  }
  if (found.size() > 1)
    return build_.error(node.position, "several structures have this component; say which, as in CONTENT(P " +
                                           found[0].first->name + ")");
  if (found.empty()) {
    const bool is_ambiguous = candidates.size() == 1 && find_components(*candidates[0], node.text).size() > 1;
    return build_.error(node.position,
                        fmt::format("{} has {} component {}",
                                    candidates.size() == 1 ? candidates[0]->name : "what this may point at",
                                    is_ambiguous ? "more than one" : "no", node.text));
  }
  if (is_pointer) base = build_.content(base, found[0].first, node.position);
  return build_.select(base, found[0].second, node.position);
}

Expr Checker::indirect(const Node& node) {
  const Expr pointer = expression(node[0]);
  const std::vector<const Type*>& targets = pointer->type->targets;
  if (node[1] || targets.size() == 1)
    return build_.content(pointer, node[1] ? complete_type(node[1]) : targets[0], node.position);
  return pointer->type->is(Kind::error)
             ? pointer
             : build_.error(node.position, "say what this points at, as in CONTENT(P FWI)");
}

// "C = A OR B" was read as (C = A) OR B, so the selector is the leftmost operand.
bool Checker::keyword_component(const Type& structure, const Node& node, Alteration& alteration) {
  if (!node.is(Form::binary) || binary_operator(node.text) < Operator::equal) return false;
  if (const std::optional<Component> chosen =
          node.text == "=" ? selector(structure, node[0]) : std::nullopt) {
    alteration = {*chosen, node[1].is(Form::empty_component) ? nullptr : expression(node[1])};
    return true;
  }
  if (!keyword_component(structure, node[0], alteration)) return false;
  if (alteration.value)
    alteration.value =
        build_.binary(binary_operator(node.text), alteration.value, expression(node[1]), node.position);
  return true;
}

void Checker::positional(const Component& whole, std::span<const Node> nodes,
                         std::vector<Alteration>& alterations, const Node& where) {
  const Type& structure = *whole.type;
  if (nodes.size() != structure.constituents.size()) {
    return report(where, fmt::format("{} has {} constituents, not {}; or name components, as in {} = ...",
                                     structure.name, structure.constituents.size(), nodes.size(),
                                     structure.constituents[0][0].name));
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const bool is_alternative = nodes[i].is(Form::alternative);
    const Node& given = is_alternative ? nodes[i][0] : nodes[i];
    std::optional<Component> chosen =
        component(structure, std::to_string(i + 1), is_alternative ? nodes[i] : Node{});
    if (!chosen) return report(nodes[i], "there is no such alternative");
    chosen->offset += whole.offset;
    if (given.is(Form::group) && chosen->type->is(Kind::structure) &&
        (given.parts.size() > 1 || chosen->type->constituents.size() == 1)) {
      positional(*chosen, given.parts, alterations, given);
    } else if (given) {
      alterations.push_back({*chosen, given.is(Form::empty_component) ? nullptr : expression(given)});
    }
  }
}

Expr Checker::structure_value(const Type* type, Expr old, std::span<const Node> arguments,
                              const Node& where) {
  return build_.in_mode(build_.in_code() && type != types_.descriptor && type != types_.address, [&] {
    std::vector<Alteration> alterations;
    for (Alteration one{}; alterations.size() < arguments.size() &&
                           keyword_component(*type, arguments[alterations.size()], one);)
      alterations.push_back(one);
    if (alterations.empty()) {
      positional({"", type, 0}, arguments, alterations, where);
    } else if (alterations.size() < arguments.size()) {
      report(arguments[alterations.size()], fmt::format("expected a component of {} and '='", type->name));
    }
    return build_.structure_value(type, old, alterations, where.position);
  });
}

Expr Checker::expression(const Node& node) {
  const Position position = node.position;
  if (node.is(Form::real) || node.is(Form::long_real)) return real(node);
  if (node.form >= Form::integer && node.form <= Form::symbol) return literal(node);
  switch (node.form) {
    case Form::name: return named(node, {});
    case Form::select: return node[0] ? selection(node) : build_.error(position, "expected an expression");
    case Form::content: return indirect(node);
    case Form::unary:
      return build_.unary(node.text == "NOT" ? Operator::logical_not
                          : node.text == "-" ? Operator::negate
                                             : Operator::add,
                          expression(node[0]), position);
    case Form::binary: {
      const Operator op = binary_operator(node.text);
      if (is_relation(op) && node[0].is(Form::unary) && node[0].text == "NOT")
        diagnostics_.warning(node[0].position, "NOT applies only to the left operand; use brackets");
      const Expr left = expression(node[0]);
      return build_.binary(op, left, expression(node[1]), position);
    }
    case Form::address: {
      const Entity* const entity = node[0].is(Form::name) && build_.in_code() ? find(node[0].text) : nullptr;
      const auto* procedure = entity ? std::get_if<Procedure>(&entity->meaning) : nullptr;
      if (procedure == nullptr || procedure->generated == nullptr)
        return build_.address_of(expression(node[0]), position);
      const Expr entry = build_.make(RoutineAddress{procedure->generated}, types_.described, position);
      return build_.convert(build_.code_operation("code address", {entry}, {}, Gives::value, position),
                            types_.pointer);
    }
    case Form::group: {
      if (node.parts.size() != 1) return build_.error(node[1].position, "expected ')'");
      // In brackets a variable is an expression, and so is passed by value.
      const Expr inner = expression(node[0]);
      if (build_.in_code() || !is_destination(inner) || inner->type->is_span()) return inner;
      return build_.make(Block{{}, inner, false, {}}, inner->type, position);
    }
    case Form::apply: {
      const std::span<const Node> arguments = std::span(node.parts).subspan(1);
      return node[0].is(Form::name) ? named(node[0], arguments)
                                    : applied(expression(node[0]), arguments, node);
    }
    case Form::code_value: {
      if (build_.in_code()) return expression(node[0]);
      const Expr value = build_.in_mode(true, [&] { return build_.operand(expression(node[0])); });
      return value->type->is(Kind::error)
                 ? value
                 : build_.make(CodeValue{value}, types_.descriptor_pointer, position);
    }
    default: return build_.error(position, "expected an expression");
  }
}

}  // namespace cil::check
