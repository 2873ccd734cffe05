// Constants (5.3), variables (section 7) and expressions (section 8).
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "cil/check/checker.h"
#include "s360sim/arch/decimal.h"

namespace cil::check {
namespace {

using syntax::Literal;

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

Expr Checker::real(const Literal& written, Position position) {
  const std::size_t point = written.text.find('.');
  const std::size_t scale = std::min(written.text.find('E'), written.text.size());
  const std::string digits =
      written.text.substr(0, point) + written.text.substr(point + 1, scale - point - 1);
  const std::int64_t exponent = (scale < written.text.size() ? value_of(written.text.substr(scale + 1)) : 0) -
                                static_cast<std::int64_t>(scale - point - 1);
  const auto made = [&](auto result, const Type* type) {
    return result.failed() ? build_.error(position, "this is too large for a floating-point number")
                           : build_.scalar(result.value.bits, type, position);
  };
  return written.sort == Literal::real
             ? made(s360::float_from_digits<s360::ShortFloat>(digits, exponent), types_.fwf)
             : made(s360::float_from_digits<s360::LongFloat>(digits, exponent), types_.dwf);
}

Expr Checker::expression(const Literal& written, Position position) {
  const std::string& text = written.text;
  if (written.sort == Literal::real || written.sort == Literal::long_real) return real(written, position);
  if (written.sort == Literal::symbol)
    return build_.scalar(runtime::index_of(atom(encoded(position, text), position)), types_.byte2, position);
  if (written.sort == Literal::integer) {
    const std::int64_t value = value_of(text);
    if (value > INT32_MAX)
      return build_.error(position, "an integer may be 2147483647 at most; a DEC constant ends with D");
    return build_.scalar(static_cast<ir::Word>(value), value <= INT16_MAX ? types_.hwi : types_.fwi,
                         position);
  }
  if (written.sort == Literal::decimal) {
    const std::optional<s360::Decimal> value = s360::decimal_from_text(text);
    if (!value) return build_.error(position, "a DEC has at most 31 digits");
    std::array<std::uint8_t, dec_size> field{};
    s360::store_decimal(*value, field);
    return build_.bytes({field.begin(), field.end()}, types_.dec, position);
  }
  const std::size_t bits = written.sort == Literal::hex ? 4 : 1;
  std::string bytes = written.sort == Literal::string ? encoded(position, text)
                                                      : std::string((text.size() * bits + 7) / 8, '\0');
  const auto size = static_cast<std::uint32_t>(bytes.size());
  if (size < 1 || size > max_declared_size)
    return build_.error(position, "a constant has from 1 to 256 bytes");
  if (written.sort == Literal::string) return build_.bytes(std::move(bytes), types_.string(size), position);
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::size_t digit = std::string_view("0123456789ABCDEF").find(text[text.size() - 1 - i]);
    if (digit >> bits != 0)
      return build_.error(position, bits == 4 ? "expected only hexadecimal digits" : "expected only 0 and 1");
    char& byte = bytes[size - 1 - i * bits / 8];
    byte = static_cast<char>(static_cast<std::uint8_t>(byte) | digit << i * bits % 8);
  }
  return build_.bytes(std::move(bytes), types_.bits(size), position);
}

std::vector<Expr> Checker::expressions(Arguments list) {
  std::vector<Expr> made;
  for (const Written* each : list) made.push_back(expression(*each));
  return made;
}

Expr Checker::call(Procedure procedure, const Word& name, Arguments arguments) {
  const Routine* const routine =
      build_.in_code() && procedure.generated ? procedure.generated : procedure.now;
  if (routine == nullptr || (routine_->at_run_time && !routine->at_run_time)) {
    return build_.error(name.position,
                        name.text + (routine ? " does not exist at run time" : " exists only at run time"));
  }
  return build_.in_mode(routine->at_run_time, [&] {
    std::vector<Expr> actuals;
    for (const Written* argument : arguments) {
      const Variable* const formal =
          actuals.size() < routine->parameters.size() ? routine->parameters[actuals.size()] : nullptr;
      const bool may_be_sequence = formal && formal->type == types_.pointer;
      const auto wanted = may_be_sequence
                              ? std::ranges::find(program_.sequences, formal, &Sequence::parameter)
                              : program_.sequences.end();
      if (wanted == program_.sequences.end()) {
        actuals.push_back(expression(*argument));
        continue;
      }
      const Sequence* const given = sequence(*argument);
      const bool fits = given && given->access == wanted->access &&
                        (same_type(*given->record, *wanted->record) ||
                         (wanted->record->size == any_size && wanted->record->kind == given->record->kind));
      if (given && !fits)
        report(*argument, "this is not the same sort of sequence as the parameter " + wanted->name);
      actuals.push_back(fits ? build_.make(SequenceUse{given}, types_.pointer, argument->position)
                             : build_.erroneous(argument->position));
    }
    return build_.call(*routine, actuals, name.position);
  });
}

Expr Checker::named(const Word& name, Arguments arguments) {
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
                             : structure_value(structure, nullptr, arguments, position);
  }
  if (const Sequence* const records = find<Sequence>(name)) {
    if (arguments.size() != 1) return build_.error(position, name.text + " needs one subscript");
    return build_.in_mode(build_.in_code() && records->lifetime.run_time,
                          [&] { return build_.element(*records, expression(*arguments[0]), position); });
  }
  if (find<Label>(name)) return build_.error(position, name.text + " is a label, and has no value");
  if (Variable* const variable = find<Variable>(name)) {
    if (!build_.in_code() && !variable->lifetime.compile_time)
      return build_.error(position, name.text + " exists only at run time");
    return applied(build_.use(variable, position), arguments, position);
  }
  if (system_.contains(name.text) &&
      (name.text == "&I" || name.text == "&N" || name.text == "&S" || name.text == "&STRING"))
    note_addition(name);
  const Expr constant = std::get<Expr>(entity->meaning);
  return applied(build_.make(constant->form, constant->type, position), arguments, position);
}

// What follows a value in brackets alters a structure, or subscripts a DESCRIPTOR.
Expr Checker::applied(Expr base, Arguments arguments, Position position) {
  if (arguments.empty() || base->type->is(Kind::error)) return base;
  const auto* keyword = arguments[0]->as<syntax::Binary>();
  const bool is_keyword =
      keyword && keyword->sign.text == "=" && selector(*types_.descriptor, *keyword->left);
  const bool describes =
      base->type->is(Kind::described) || (!base->at_run_time && build_.is_descriptor(base));
  if (describes && arguments.size() == 1 && !is_keyword) {
    const Expr offset = expression(*arguments[0]);
    if (build_.in_code())
      return build_.code_operation("code subscript", {base, offset}, {}, Gives::destination, position);
    return build_.builtin("subscript", {{base}, {offset}}, position);
  }
  if (base->type->targets.size() == 1 && base->type->targets[0]->is(Kind::structure))
    base = build_.content(base, base->type->targets[0], position);
  if (base->type->is(Kind::structure)) return structure_value(base->type, base, arguments, position);
  return build_.error(position,
                      fmt::format("a value of type {} takes no arguments or subscript", base->type->name));
}

std::optional<Component> Checker::component(const Type& structure, const std::string& name,
                                            const Word& alternative) const {
  if (name[0] > '9' || name[0] < '0') {
    std::vector<Component> found = find_components(structure, name);
    return found.size() == 1 ? std::optional{found[0]} : std::nullopt;
  }
  const auto index = static_cast<std::size_t>(value_of(name) - 1);
  const auto choice = static_cast<std::size_t>(alternative.text.empty() ? 0 : value_of(alternative.text) - 1);
  if (index >= structure.constituents.size() || choice >= structure.constituents[index].size())
    return std::nullopt;
  return structure.constituents[index][choice];
}

// A component selector that was read as an expression.
std::optional<Component> Checker::selector(const Type& structure, const Written& written) const {
  const auto inside = [this](const std::optional<Component>& outer, const std::string& name,
                             const Word& alternative) {
    std::optional<Component> inner = outer ? component(*outer->type, name, alternative) : std::nullopt;
    if (inner) inner->offset += outer->offset;
    return inner;
  };
  if (const Word* name = written.as<Word>()) return component(structure, name->text);
  if (const auto* selection = written.as<syntax::Selection>()) {
    return inside(selection->base ? selector(structure, *selection->base) : Component{"", &structure, 0},
                  selection->selector.text, selection->alternative);
  }
  const Literal* const number = written.as<Literal>();
  if (number && number->sort == Literal::integer) return component(structure, number->text);
  // Two numbers with a point between look like a real.
  const std::size_t point = number && number->sort == Literal::real ? number->text.find('.') : 0;
  if (point == 0 || point + 1 == number->text.size()) return std::nullopt;
  return inside(component(structure, number->text.substr(0, point)), number->text.substr(point + 1), {});
}

Expr Checker::expression(const syntax::Selection& written, Position position) {
  if (written.base == nullptr) return build_.error(position, "expected an expression");
  const std::string& name = written.selector.text;
  const auto* content = written.base->as<syntax::Content>();
  Expr base = expression(content && !content->type ? *content->pointer : *written.base);
  if (base->type->is(Kind::error)) return base;
  const bool is_pointer = base->type->is(Kind::pointer) || base->type->is(Kind::described);
  const std::vector<const Type*> candidates = !is_pointer                   ? std::vector{base->type}
                                              : base->type->targets.empty() ? structures_
                                                                            : base->type->targets;
  std::vector<std::pair<const Type*, Component>> found;
  for (const Type* each : candidates) {
    const bool is_known =
        candidates.size() == 1 || !base->type->targets.empty() || find<Type>(Word{{}, each->name}) == each;
    if (const std::optional<Component> one =
            is_known ? component(*each, name, written.alternative) : std::nullopt)
      found.emplace_back(each, *one);
  }
  if (found.size() > 1)
    return build_.error(position, "several structures have this component; say which, as in CONTENT(P " +
                                      found[0].first->name + ")");
  if (found.empty()) {
    const bool is_ambiguous = candidates.size() == 1 && find_components(*candidates[0], name).size() > 1;
    return build_.error(position,
                        fmt::format("{} has {} component {}",
                                    candidates.size() == 1 ? candidates[0]->name : "what this may point at",
                                    is_ambiguous ? "more than one" : "no", name));
  }
  if (is_pointer) base = build_.content(base, found[0].first, position);
  return build_.select(base, found[0].second, position);
}

Expr Checker::expression(const syntax::Content& written, Position position) {
  const Expr pointer = expression(*written.pointer);
  const std::vector<const Type*>& targets = pointer->type->targets;
  if (written.type || targets.size() == 1)
    return build_.content(pointer, written.type ? complete_type(*written.type) : targets[0], position);
  return pointer->type->is(Kind::error)
             ? pointer
             : build_.error(position, "say what this points at, as in CONTENT(P FWI)");
}

// "C = A OR B" was read as (C = A) OR B, so the selector is the leftmost operand.
bool Checker::keyword_component(const Type& structure, const Written& written, Alteration& alteration) {
  const auto* binary = written.as<syntax::Binary>();
  if (binary == nullptr) return false;
  const Operator op = binary_operator(binary->sign.text);
  if (op < Operator::equal) return false;
  if (const std::optional<Component> chosen =
          op == Operator::equal ? selector(structure, *binary->left) : std::nullopt) {
    alteration = {*chosen,
                  binary->right->as<syntax::EmptyComponent>() ? nullptr : expression(*binary->right)};
    return true;
  }
  if (!keyword_component(structure, *binary->left, alteration)) return false;
  if (alteration.value)
    alteration.value = build_.binary(op, alteration.value, expression(*binary->right), written.position);
  return true;
}

void Checker::positional(const Component& whole, Arguments arguments, std::vector<Alteration>& alterations,
                         Position position) {
  const Type& structure = *whole.type;
  if (arguments.size() != structure.constituents.size()) {
    return diagnostics_.error(
        position,
        fmt::format("{} has {} constituents, not {}; or name components, as in {} = ...", structure.name,
                    structure.constituents.size(), arguments.size(), structure.constituents[0][0].name));
  }
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const auto* alternative = arguments[i]->as<syntax::Alternative>();
    const Written& given = alternative ? *alternative->value : *arguments[i];
    std::optional<Component> chosen =
        component(structure, std::to_string(i + 1), alternative ? alternative->number : Word{});
    if (!chosen) return report(*arguments[i], "there is no such alternative");
    chosen->offset += whole.offset;
    const auto* group = given.as<syntax::Group>();
    if (group && chosen->type->is(Kind::structure) &&
        (group->items.size() > 1 || chosen->type->constituents.size() == 1)) {
      positional(*chosen, group->items, alterations, given.position);
    } else if (!given.as<syntax::Omitted>()) {
      alterations.push_back({*chosen, given.as<syntax::EmptyComponent>() ? nullptr : expression(given)});
    }
  }
}

Expr Checker::structure_value(const Type* type, Expr old, Arguments arguments, Position position) {
  return build_.in_mode(build_.in_code() && type != types_.descriptor && type != types_.address, [&] {
    std::vector<Alteration> alterations;
    for (Alteration one{}; alterations.size() < arguments.size() &&
                           keyword_component(*type, *arguments[alterations.size()], one);)
      alterations.push_back(one);
    if (alterations.empty()) {
      positional({"", type, 0}, arguments, alterations, position);
    } else if (alterations.size() < arguments.size()) {
      report(*arguments[alterations.size()], fmt::format("expected a component of {} and '='", type->name));
    }
    return build_.structure_value(type, old, alterations, position);
  });
}

Expr Checker::expression(const syntax::Unary& written, Position position) {
  const std::string& sign = written.sign.text;
  const Operator op = sign == "NOT" ? Operator::logical_not : sign == "-" ? Operator::negate : Operator::add;
  return build_.unary(op, expression(*written.operand), position);
}

Expr Checker::expression(const syntax::Binary& written, Position position) {
  const Operator op = binary_operator(written.sign.text);
  const auto* unary = written.left->as<syntax::Unary>();
  if (is_relation(op) && unary && unary->sign.text == "NOT")
    diagnostics_.warning(unary->sign.position, "NOT applies only to the left operand; use brackets");
  const Expr left = expression(*written.left);
  return build_.binary(op, left, expression(*written.right), position);
}

Expr Checker::expression(const syntax::AddressOf& written, Position position) {
  const Word* const name = written.variable->as<Word>();
  const Entity* const entity = name && build_.in_code() ? find(name->text) : nullptr;
  const auto* procedure = entity ? std::get_if<Procedure>(&entity->meaning) : nullptr;
  if (procedure == nullptr || procedure->generated == nullptr)
    return build_.address_of(expression(*written.variable), position);
  const Expr entry = build_.make(RoutineAddress{procedure->generated}, types_.described, position);
  return build_.convert(build_.code_operation("code address", {entry}, {}, Gives::value, position),
                        types_.pointer);
}

// In brackets a variable is an expression, and so is passed by value.
Expr Checker::expression(const syntax::Group& written, Position position) {
  if (written.items.size() != 1) return build_.error(written.items[1]->position, "expected ')'");
  const Expr inner = expression(*written.items[0]);
  if (build_.in_code() || !is_destination(inner) || inner->type->is_span()) return inner;
  return build_.make(Block{{}, inner, false, {}}, inner->type, position);
}

Expr Checker::expression(const syntax::Application& written, Position position) {
  if (const Word* name = written.base->as<Word>()) return named(*name, written.arguments);
  return applied(expression(*written.base), written.arguments, position);
}

Expr Checker::expression(const syntax::CodeValue& written, Position position) {
  if (build_.in_code()) return expression(*written.value);
  const Expr value = build_.in_mode(true, [&] { return build_.operand(expression(*written.value)); });
  return value->type->is(Kind::error) ? value
                                      : build_.make(CodeValue{value}, types_.descriptor_pointer, position);
}

Expr Checker::expression(const Written& written) {
  return boost::apply_visitor([&](const auto& form) { return expression(form, written.position); },
                              written.form);
}

}  // namespace cil::check
