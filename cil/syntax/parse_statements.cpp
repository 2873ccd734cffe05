// Statements and expressions (sections 7 to 9), which are written alike inside and outside code brackets.
#include <algorithm>
#include <array>

#include "cil/syntax/parser.h"

namespace cil::syntax {
namespace {

// -1 for what is no binary operator; ** is part of a factor.
int precedence(const Token& token) {
  struct Entry {
    std::string_view sign;
    int level;
  };
  constexpr auto table = std::to_array<Entry>({{"OR", 0},
                                               {"AND", 1},
                                               {"=", 2},
                                               {"¬=", 2},
                                               {"<", 2},
                                               {"<=", 2},
                                               {">", 2},
                                               {">=", 2},
                                               {"BITAND", 3},
                                               {"BITOR", 3},
                                               {"BITEXOR", 3},
                                               {"+", 4},
                                               {"-", 4},
                                               {"*", 5},
                                               {"/", 5},
                                               {"//", 5},
                                               {"REM", 5}});
  if (token.is_name("CAT")) return 4;
  const auto* found = std::ranges::find(table, token.text, &Entry::sign);
  return token.is(Form::word) && found != table.end() ? found->level : -1;
}

// Reserved words that are used as names are.
bool stands_as_name(const Token& token) {
  constexpr std::array words{"BACK", "CODEAREA", "DATAAREA", "DELETE",  "DYNAMIC", "ENTER",  "LOOK", "POP",
                             "PUSH", "RETURN",   "SCANNER",  "SUBBYTE", "SUBSTR",  "SYNTAX", "TALLY"};
  return token.is(Form::word) && std::ranges::count(words, token.text) > 0;
}

}  // namespace

Node Parser::statements() {
  Node list{Form::compound, peek().position};
  do {
    try {
      if (sees_basic_type() || sees("PROCEDURE") || sees("STRUCTURE")) {
        throw SyntaxError(peek().position,
                          "declarations must come before the statements of a procedure or pass");
      }
      list.parts.push_back(statement());
      if (!sees(";") && !sees("END") && !sees("ENDPASS") && !sees("ENDCASE") && !sees(")"))
        expected("';' or the end of the statements");
    } catch (const SyntaxError& error) {
      recover(error);
    }
  } while (accept(";"));
  return list;
}

Node Parser::for_statement(runtime::Position position) {
  Node node = make(Form::for_loop, position, "", variable());
  if (accept("IN")) {
    node.form = Form::for_in;
    node.parts.push_back(expect(Form::name, "the name of a table or dict"));
    node.parts.push_back(optional("FROM"));
    node.parts.push_back(optional("TO"));
  } else {
    expect("=");
    node.parts.push_back(expression());
    node.parts.push_back(accept_name("STEP") ? expression() : Node{});
    expect("UNTIL");
    node.parts.push_back(expression());
  }
  expect("DO");
  node.parts.push_back(statement());
  return node;
}

Node Parser::statement() {
  const Nesting nesting(*this);
  const runtime::Position position = peek().position;
  const auto headed = [&](Form form, std::string_view separator) {
    Node node = make(form, position, "", expression());
    expect(separator);
    return node;
  };
  Node node{Form::compound, position};
  if (sees(";") || sees("END") || sees("ENDPASS") || sees("ENDCASE") || sees("ELSE") || sees(")"))
    return node;
  if (accept("FOR")) return for_statement(position);
  if (accept("BEGIN")) {
    node = statements();
    expect("END");
  } else if (accept("IF")) {
    node = headed(Form::conditional, "THEN");
    node.parts.push_back(statement());
    node.parts.push_back(accept("ELSE") ? statement() : Node{});
  } else if (accept("WHILE")) {
    node = headed(Form::while_loop, "DO");
    node.parts.push_back(statement());
  } else if (accept("CASE")) {
    node = headed(Form::case_of, "OF");
    node.parts.push_back(statements());
    expect("ENDCASE");
  } else if (accept("GO") || accept("GOTO")) {
    accept("TO");
    node = make(Form::jump, position, "", variable());
  } else if (sees("GOIF") || sees("GOIFNOT")) {
    const Token word = take();
    node = headed(Form::jump_if, "TO");
    node.text = word.text;
    node.parts.push_back(variable());
  } else if (accept("CODE")) {
    expect("(");
    node = make(Form::code, position, "", statements());
    expect(")");
  } else {
    if (!peek().is(Form::name) && !stands_as_name(peek()) && !sees("CONTENT") && !sees("&C"))
      expected("a statement");
    node = variable();
    if (accept(":")) return make(Form::labelled, position, "", std::move(node), statement());
    if (accept("=")) return make(Form::assignment, position, "", std::move(node), expression());
  }
  return node;
}

Node Parser::operation(int level) {
  Nesting nesting(*this);
  Node left = factor();
  for (int found = 0; (found = precedence(peek())) >= level; nesting.deepen()) {
    const Token sign = take();
    left = make(Form::binary, sign.position, sign.text, std::move(left), operation(found + 1));
  }
  return left;
}

Node Parser::factor() {
  const Nesting nesting(*this);
  const runtime::Position position = peek().position;
  if (sees("+") || sees("-") || sees("NOT")) {
    const Token sign = take();
    return make(Form::unary, position, sign.text, factor());
  }
  Node base = accept("@") ? make(Form::address, position, "", variable()) : variable();
  if (!sees("**")) return base;
  const Token sign = take();
  return make(Form::binary, sign.position, sign.text, std::move(base), factor());
}

Node Parser::primary() {
  Node node{Form::group, peek().position};
  if (accept("(")) {
    arguments(node);
  } else if (accept("CODE")) {
    expect("(");
    node = make(Form::code_value, node.position, "", expression());
    expect(")");
  } else if (accept("CONTENT") || accept("&C")) {
    expect("(");
    node = make(Form::content, node.position, "", expression());
    accept(",");
    node.parts.push_back(sees(")") ? Node{} : type());
    expect(")");
  } else {
    if (!peek() || (peek().is(Form::word) && !stands_as_name(peek()))) expected("an expression");
    node = take();
    if (node.is(Form::word)) node.form = Form::name;
  }
  return node;
}

Node Parser::selection(Node base, Token selector) {
  Node alternative = selector.is(Form::integer) && accept("¬")
                         ? expect(Form::integer, "the number of an alternative")
                         : Node{};
  return make(Form::select, selector.position, std::move(selector.text), std::move(base),
              std::move(alternative));
}

// A primary with its arguments, subscripts and selectors.
Node Parser::variable() {
  Nesting nesting(*this);
  Node node = primary();
  if (node.is(Form::integer) && sees("¬")) node = selection({}, node);  // as in a keyword component
  for (; node.is(Form::name) || node.form >= Form::group; nesting.deepen()) {
    const runtime::Position position = node.position;
    if (accept("(")) {
      node = make(Form::apply, position, "", std::move(node));
      arguments(node);
    } else if (accept(".")) {
      node = selection(std::move(node), peek().is(Form::integer)
                                            ? take()
                                            : expect(Form::name, "the name or number of a component"));
    } else {
      break;
    }
  }
  return node;
}

void Parser::arguments(Node& into) {
  do into.parts.push_back(argument());
  while (accept(","));
  if (!accept(")")) expected("',' or ')'");
}

Node Parser::argument() {
  const Nesting nesting(*this);
  const runtime::Position position = peek().position;
  if (sees(",") || sees(")")) return {Form::absent, position};
  if (accept("_")) return {Form::empty_component, position};
  if (sees_basic_type()) return type();
  if (accept("¬")) {
    const Token number = expect(Form::integer, "the number of an alternative");
    return make(Form::alternative, position, number.text, argument());
  }
  if (sees("DATAAREA") && peek_second().text != ",") {
    take();
    return make(Form::data_area, position, "", expression());
  }
  // A keyword component is read as a relation, and the checker knows better; only "= _" needs help here.
  Node value = operation(precedence({Form::word, position, "BITAND"}));
  for (int found = 0; (found = precedence(peek())) >= 0;) {
    const Token sign = take();
    Node right =
        sign.text == "=" && accept("_") ? Node{Form::empty_component, sign.position} : operation(found + 1);
    value = make(Form::binary, sign.position, sign.text, std::move(value), std::move(right));
    ++depth_;
  }
  if (!sees("FROM") && !sees("TO")) return value;
  Node range = make(Form::range, position, "", std::move(value), optional("FROM"));
  range.parts.push_back(optional("TO"));
  return range;
}

}  // namespace cil::syntax
