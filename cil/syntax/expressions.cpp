// The grammar of variables and expressions (sections 7 and 8), inside and outside code brackets.
#include "cil/syntax/grammar.h"

// The left operand of a suffix is not listed: it has been read before.
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::Unary, sign, operand)
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::Binary, sign, right)
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::AddressOf, variable)
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::Group, items)
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::Application, arguments)
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::Selection, selector, alternative)
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::Content, pointer, type)
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::CodeValue, value)
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::Alternative, number, value)
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::DataArea, number)
BOOST_FUSION_ADAPT_STRUCT(cil::syntax::Search, from, to)

namespace cil::syntax::grammar {
namespace {

using Expr = const Expression*;

// clang-format off
Position attach(Binary& form, Expr left)      { form.left = left;   return form.sign.position; }
Position attach(Selection& form, Expr left)   { form.base = left;   return form.selector.position; }
Position attach(Application& form, Expr left) { form.base = left;   return left->position; }
Position attach(Search& form, Expr left)      { form.sought = left; return left->position; }
// clang-format on

// A head, and suffixes that each make what has been read so far the left operand of a new node.
constexpr auto chain(auto head, auto suffixes, std::string_view expected = "an expression") {
  return parser<Expr>(expected, [=](Iterator& at, const Context& context, auto&, Expr& value) {
    return run(head, at, context, x3::unused, value) && run(suffixes, at, context, value, x3::unused);
  });
}

template <class Form>
constexpr auto suffix(auto subject) {
  return parser("", [=](Iterator& at, const Context& context, Expr& so_far, auto&) {
    Form form{};
    if (!run(subject, at, context, x3::unused, form)) return false;
    ++state(context).height;
    state(context).check_nesting(at);
    const Position position = attach(form, so_far);
    so_far = state(context).add<Expression>(position, std::move(form));
    return true;
  });
}

template <class Form>
constexpr auto make(auto subject) {
  return node<Expression, Form>(subject);
}

constexpr auto operations(auto signs, auto operand) {
  return chain(operand, *suffix<Binary>(signs > operand));
}

constexpr auto constant =
    make<Literal>(parser<Literal>("", [](Iterator& at, const Context&, auto&, Literal& found) {
      if (at->kind != Token::literal) return false;
      found = {at->sort, at->text};
      ++at;
      return true;
    }));

}  // namespace

constexpr x3::rule<struct ArgumentsRule, Expressions> arguments{"'('"};
constexpr x3::rule<struct ArgumentRule, Expr> argument{"an expression"};
constexpr x3::rule<struct FactorRule, Expr> factor{"an expression"};
constexpr x3::rule<struct SumRule, Expr> sum{"an expression"};
constexpr x3::rule<struct RelationRule, Expr> relation{"an expression"};
CIL_DECLARE_RULE(argument)
CIL_DECLARE_RULE(factor)

constexpr auto alternative_number = integer("the number of an alternative");

// clang-format off
CIL_DEFINE_RULE(arguments, "("_t > argument % ","_t > as(")"_t, "',' or ')'"))

// A keyword component is read as a relation; the checker knows better.
CIL_DEFINE_RULE(argument, nested<Expr>(
    make<Omitted>(&one_of(", )"))
  | make<TypeName>(&basic_type >> type)
  | make<Alternative>("¬"_t > alternative_number > argument)
  | make<DataArea>("DATAAREA"_t >> !","_t > expression)
  | chain(x3::expect[expression],
          -suffix<Search>(&one_of("FROM TO") >> -("FROM"_t > expression) >> -("TO"_t > expression)))))

CIL_DEFINE_RULE(primary,
    make<Word>(name() | reserved_name)
  | constant
  | make<Group>(x3::eps >> arguments)
  | make<CodeValue>("CODE"_t > "("_t > expression > ")"_t)
  | make<Content>(x3::omit[one_of("CONTENT &C")] > "("_t > expression > -","_t > -type > ")"_t)
  | make<EmptyComponent>("_"_t))

CIL_DEFINE_RULE(variable,
    chain(make<Selection>(integer("") >> "¬"_t > alternative_number) | (!constant >> primary),
          *( suffix<Application>(x3::eps >> arguments)
           | suffix<Selection>("."_t >> integer("") >> -("¬"_t > alternative_number))
           | suffix<Selection>("."_t > name("the name or number of a component") > left_out<Word>)))
  | constant)

CIL_DEFINE_RULE(factor, nested<Expr>(
    make<Unary>(one_of("+ - NOT") > factor)
  | chain(make<AddressOf>("@"_t > variable) | variable, -suffix<Binary>(one_of("**") > factor))))

CIL_DEFINE_RULE(sum,
    operations(one_of("+ -") | token(Token::name, "", "CAT"), operations(one_of("* / // REM"), factor)))
CIL_DEFINE_RULE(relation,
    operations(one_of("= ¬= < <= > >="), operations(one_of("BITAND BITOR BITEXOR"), sum)))
CIL_DEFINE_RULE(expression,
    operations(one_of("OR"), operations(one_of("AND"), relation)))
// clang-format on

}  // namespace cil::syntax::grammar
