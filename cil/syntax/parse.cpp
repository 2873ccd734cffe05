// Declarations and the structure of a program (sections 4 to 6).
#include "cil/syntax/parse.h"

#include <algorithm>
#include <array>

#include "cil/syntax/parser.h"

namespace cil::syntax {

void Parser::Nesting::deepen() {
  if (++parser_.depth_ > deepest_nesting)
    throw SyntaxError(parser_.peek().position, "this is nested more than 10,000 deep");
}

const Token& Parser::peek() {
  if (!ahead_) ahead_ = lexer_.token();
  return *ahead_;
}

Token Parser::peek_second() {
  peek();
  return Lexer(lexer_).token();
}

Token Parser::take() {
  Token token = peek();
  ahead_.reset();
  return token;
}

bool Parser::accept(std::string_view word) {
  return sees(word) && take();
}
bool Parser::accept_name(std::string_view name) {
  return peek().is_name(name) && take();
}

void Parser::expect(std::string_view word) {
  if (!accept(word)) expected(word.size() > 1 ? std::string(word) : "'" + std::string(word) + "'");
}

Token Parser::expect(Form form, std::string_view what) {
  if (!peek().is(form)) expected(what);
  return take();
}

void Parser::expected(std::string_view what) {
  const bool is_reserved = peek().is(Form::word) && peek().text[0] >= 'A' && peek().text[0] <= 'Z';
  throw SyntaxError(peek().position, "expected " + std::string(what) +
                                         (!peek()       ? " before the end of the text"
                                          : is_reserved ? ", not the reserved word " + peek().text
                                                        : ""));
}

// Reports the error, and goes on at the end of the statement or declaration.
void Parser::recover(const SyntaxError& error) {
  if (!ahead_ || !peek() || depth_ + 100 > deepest_nesting) throw error;
  diagnostics_.error(error.position, error.what());
  for (int open = 0; peek() && !sees("ENDPASS"); take()) {
    const bool closes = sees("END") || sees("ENDCASE");
    if (open == 0 && (closes || sees(";"))) return;
    open += sees("BEGIN") || sees("CASE") ? 1 : closes ? -1 : 0;
  }
}

bool Parser::sees_basic_type() {
  constexpr std::array words{"BYTE", "BYTE2", "BYTE3", "BYTE4", "BYTES",   "HWI",
                             "FWI",  "FWF",   "DWF",   "DEC",   "POINTER", "STRING"};
  return std::ranges::any_of(words, [this](const char* word) { return sees(word); });
}

bool Parser::sees_declaration() {
  if (sees_basic_type() || sees("STRUCTURE") || sees("PROCEDURE") || sees("STATIC") || sees("DYNAMIC") ||
      sees("MAIN"))
    return true;
  if (!peek().is(Form::name)) return false;
  const Token second = peek_second();
  const std::string& word = second.text;
  return second.is(Form::name) || (second.is(Form::word) && (word == "TABLE" || word == "DICT" ||
                                                             word == "STACK" || word == "PROCEDURE"));
}

Node Parser::type() {
  const Nesting nesting(*this);
  if (!sees_basic_type() && !peek().is(Form::name)) expected("a type");
  Node node = take();
  node.form = Form::type;
  if (node.text == "POINTER" && accept("(")) {
    do node.parts.push_back(type());
    while (accept(",") || !accept(")"));
  } else if ((node.text == "BYTES" || node.text == "STRING") && accept("(")) {
    node.parts.push_back(expression());
    expect(")");
  }
  return node;
}

Node Parser::structure(Token name) {
  const Nesting nesting(*this);
  name.form = Form::structure;
  expect("(");
  do {
    Node constituent{Form::list, peek().position};
    do {
      Node held = type();
      const bool is_nested = sees("(");
      const Token component = is_nested ? held : expect(Form::name, "the component's name");
      constituent.parts.push_back(make(Form::component, component.position, component.text,
                                       is_nested ? structure(held) : std::move(held)));
    } while (accept("ALT"));
    name.parts.push_back(std::move(constituent));
  } while (accept(","));
  expect(")");
  return name;
}

Node Parser::names() {
  Node list{Form::list, peek().position};
  do list.parts.push_back(expect(Form::name, "a name"));
  while (accept(","));
  return list;
}

Node Parser::typed_declaration(bool is_formal) {
  const runtime::Position position = peek().position;
  Node allocation = sees("STATIC") || sees("DYNAMIC") ? take() : Node{};
  Node held = type();
  if (!is_formal && !allocation && accept("PROCEDURE")) return procedure(std::move(held));
  if (!sees("TABLE") && !sees("DICT") && !sees("STACK")) {
    if (allocation) expected("TABLE, DICT or STACK");
    return make(Form::variables, position, "", std::move(held), names());
  }
  const Token access = take();
  if (!is_formal && held.text == "STRING" && held.parts.empty() && access.text == "TABLE") {
    Node table = expect(Form::name, "a name");
    table.form = Form::string_table;
    expect("=");
    do table.parts.push_back(expect(Form::string, "a string"));
    while (accept(","));
    return table;
  }
  Node capacity = is_formal ? Node{} : primary();
  return make(Form::sequence, position, access.text, std::move(held), std::move(allocation),
              std::move(capacity), names());
}

Node Parser::procedure(Node result) {
  const Token name = expect(Form::name, "the procedure's name");
  Node formals{Form::list};
  if (accept("(")) {
    do formals.parts.push_back(typed_declaration(true));
    while (accept(";"));
    expect(")");
  }
  expect(";");
  Node locals{Form::list};
  Node body;
  if (accept("BEGIN")) {
    locals = declarations();
    body = statements();
    expect("END");
  } else {
    body = statement();
  }
  return make(Form::procedure, name.position, name.text, std::move(result), std::move(formals),
              std::move(locals), std::move(body));
}

void Parser::declaration(Node& list) {
  const Nesting nesting(*this);
  if (strict_ && peek().is_name("&CONSTANT"))
    diagnostics_.error(peek().position, "&CONSTANT is an addition to the report, which --strict rejects");
  if (accept("STRUCTURE")) {
    list.parts.push_back(structure(expect(Form::name, "the structure's name")));
  } else if (accept("PROCEDURE")) {
    list.parts.push_back(procedure({}));
  } else if (accept("MAIN")) {
    expect("STACK");
    list.parts.push_back(expect(Form::name, "the name of a stack"));
    list.parts.back().form = Form::main_stack;
  } else if (accept_name("&CONSTANT")) {
    do {
      const Token name = expect(Form::name, "a name");
      expect("=");
      list.parts.push_back(make(Form::constant, name.position, name.text, expression()));
    } while (accept(","));
  } else {
    list.parts.push_back(typed_declaration(false));
  }
}

Node Parser::declarations() {
  Node list{Form::list, peek().position};
  for (;;) {
    while (accept(";")) continue;
    if (!sees_declaration()) return list;
    try {
      declaration(list);
      if (!sees("END") && !sees("ENDPASS") && !sees("PASS") && !sees("PASSES") && !sees("RUNTIME"))
        expect(";");
    } catch (const SyntaxError& error) {
      recover(error);
    }
  }
}

Node Parser::global() {
  Node node{Form::global, peek().position};
  node.parts.push_back(accept("PASSES") ? expect(Form::integer, "a pass number") : Node{});
  node.parts.push_back(sees("RUNTIME") ? take() : expect(Form::integer, "a pass number or RUNTIME"));
  node.parts.push_back(declarations());
  return node;
}

Node Parser::pass() {
  Node node = expect(Form::integer, "a pass number");
  node.form = Form::pass;
  node.parts.push_back(accept("PRODLANG") ? productions() : Node{});
  node.parts.push_back(declarations());
  node.parts.push_back(statements());
  expect("ENDPASS");
  return node;
}

Node Parser::program() {
  Node node{Form::program, peek().position};
  expect("BEGIN");
  if (!sees("CORELOAD")) {
    Node declared = declarations();
    node.parts.push_back(make(Form::coreload, node.position, "1", Node{Form::integer, node.position, "1"}));
    node.parts.push_back(make(Form::pass, node.position, "1", Node{}, std::move(declared), statements()));
    expect("END");
  } else {
    while (accept("CORELOAD")) {
      Node& coreload = node.parts.emplace_back(expect(Form::integer, "the coreload's number"));
      coreload.form = Form::coreload;
      do coreload.parts.push_back(expect(Form::integer, "a pass number"));
      while (peek().is(Form::integer));
    }
    while (!accept("END")) {
      if (accept(";")) continue;
      if (accept("SCANNER")) {
        node.parts.push_back(scanner());
      } else if (sees("PASSES") || sees("RUNTIME")) {
        node.parts.push_back(global());
      } else {
        if (!accept("PASS")) expected("a declaration, PASS or END");
        node.parts.push_back(pass());
      }
    }
  }
  while (accept(";")) continue;
  if (peek()) expected("nothing after the program's END");
  return node;
}

Node parse(runtime::Sources& sources, const runtime::SourceFile& file, runtime::Diagnostics& diagnostics,
           bool strict) {
  try {
    return Parser(Lexer(sources, file, strict), diagnostics, strict).program();
  } catch (const SyntaxError& error) {
    diagnostics.error(error.position, error.what());
    return {};
  }
}

}  // namespace cil::syntax
