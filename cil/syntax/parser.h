// A recursive-descent parser, with a function for each construct of the report.
#pragma once

#include <optional>

#include "cil/syntax/lexer.h"
#include "runtime/diagnostics.h"

namespace cil::syntax {

class Parser {
 public:
  Parser(Lexer lexer, runtime::Diagnostics& diagnostics, bool strict)
      : lexer_(std::move(lexer)), diagnostics_(diagnostics), strict_(strict) {}

  Node program();

 private:
  // Counts the depth of the tree for as long as it lives.
  class Nesting {
   public:
    explicit Nesting(Parser& parser) : parser_(parser), outer_(parser.depth_) { deepen(); }
    ~Nesting() { parser_.depth_ = outer_; }
    void deepen();

   private:
    Parser& parser_;
    std::size_t outer_;
  };

  template <class... Parts>
  static Node make(Form form, runtime::Position position, std::string text, Parts... parts) {
    Node node{form, position, std::move(text)};
    (node.parts.push_back(std::move(parts)), ...);
    return node;
  }

  // parse.cpp: tokens, declarations and the program
  const Token& peek();
  Token peek_second();
  Token take();
  bool sees(std::string_view word) { return peek().is(Form::word) && peek().text == word; }
  bool accept(std::string_view word);
  bool accept_name(std::string_view name);
  void expect(std::string_view word);
  Token expect(Form form, std::string_view what);
  [[noreturn]] void expected(std::string_view what);
  void recover(const SyntaxError& error);
  bool sees_basic_type();
  bool sees_declaration();
  Node type();
  Node structure(Token name);
  Node names();
  Node typed_declaration(bool is_formal);
  Node procedure(Node result);
  void declaration(Node& list);
  Node declarations();
  Node global();
  Node pass();

  // parse_statements.cpp
  Node statements();
  Node statement();
  Node for_statement(runtime::Position position);
  Node optional(std::string_view word) { return accept(word) ? expression() : Node{}; }
  Node expression() { return operation(0); }
  Node operation(int level);
  Node factor();
  Node primary();
  Node variable();
  Node selection(Node base, Token selector);
  Node argument();
  void arguments(Node& into);

  // parse_sublanguages.cpp
  Token word(bool in_productions, std::string_view closer);
  Node scanner();
  Node productions();
  Node production(Token& next);

  Lexer lexer_;
  std::optional<Token> ahead_;
  runtime::Diagnostics& diagnostics_;
  bool strict_;
  std::size_t depth_ = 0;
};

}  // namespace cil::syntax
