// Scanner definitions (section 12) and productions (section 13), which are lists of blank-separated words.
#include <algorithm>
#include <array>
#include <utility>

#include "cil/syntax/parser.h"

namespace cil::syntax {
namespace {

constexpr std::array scanner_keywords{"SYN",    "DIGIT", "IDBEG",   "IDCHAR",   "TERMIN", "INVTERMIN",
                                      "IGNORE", "RES",   "STRINGQ", "COMMENTQ", "BEGIN"};
constexpr std::array declaring_keywords{"INT", "CLASS", "CLASSLAB"};
constexpr std::array actions_with_operand{"CALL", "ERROR", "EXEC", "GO", "SCANNER", "STAK"};
constexpr std::array actions_with_number{"HALT", "SCAN", "UNSTK"};

template <class Words>
bool is_among(const Token& token, const Words& words) {
  return std::ranges::count(words, token.text) > 0;
}

bool is_label(const Token& token) {
  return token.text.size() > 1 && token.text.back() == ':' && token.text[0] != '$' && token.text[0] != ':';
}

Node clause(Token keyword) {
  keyword.form = Form::clause;
  return keyword;
}

}  // namespace

Token Parser::word(bool in_productions, std::string_view closer) {
  Token found = lexer_.word(in_productions);
  if (!found)
    throw SyntaxError(found.position, "expected " + std::string(closer) + " before the end of the text");
  return found;
}

Node Parser::scanner() {
  Node node = expect(Form::name, "the scanner's name");
  node.form = Form::scanner;
  for (Token next; (next = word(false, "ENDSCAN")).text != "ENDSCAN";) {
    const bool names_synonym = !node.parts.empty() && node.parts.back().text == "SYN" &&
                               !node.parts.back().parts.empty() && node.parts.back().parts.size() % 2 == 1 &&
                               std::ranges::count(node.parts.back().parts, "CAT", &Node::text) == 0;
    if (is_among(next, scanner_keywords) && !names_synonym) {
      node.parts.push_back(clause(next));
    } else if (node.parts.empty()) {
      throw SyntaxError(next.position, "expected SYN, the name of a set, RES, STRINGQ, COMMENTQ or ENDSCAN");
    } else {
      node.parts.back().parts.push_back(next);
    }
  }
  return node;
}

// Starts with the word `next`, and leaves there the word after the production.
Node Parser::production(Token& next) {
  const auto advance = [&] { return std::exchange(next, word(true, "ENDSYNTAX")); };
  const auto sees_action = [&] {
    return is_among(next, actions_with_operand) || is_among(next, actions_with_number) ||
           next.text == "RETURN" || (next.text == "IF" && Lexer(lexer_).word(true).text == "SIGNAL");
  };
  const auto symbols = [&] {
    Node list{Form::list, next.position};
    while (!sees_action() && next.text != ">" && next.text != "ENDSYNTAX" && !is_label(next))
      list.parts.push_back(advance());
    return list;
  };
  Node labels{Form::list};
  while (is_label(next)) labels.parts.emplace_back(advance()).text.pop_back();
  Node left = symbols();
  if (left.parts.empty())
    throw SyntaxError(
        next.position,
        "expected the left part of a production; write $ before a source symbol that PL reserves");
  Node right = next.text == ">" && advance() ? symbols() : Node{};
  Node actions{Form::list};
  if (!sees_action())
    throw SyntaxError(next.position, "expected an action: every production has at least one");
  while (sees_action()) {
    Node& action = actions.parts.emplace_back(clause(advance()));
    if (action.text == "IF" && advance() && advance().text != "GO")
      throw SyntaxError(action.position, "expected IF SIGNAL GO and a label");
    const bool has_number = is_among(action, actions_with_number) &&
                            next.text.find_first_not_of("0123456789") == std::string::npos;
    if (has_number || action.text == "IF" || is_among(action, actions_with_operand))
      action.parts.push_back(advance());
  }
  const runtime::Position position = left.position;
  return make(Form::production, position, "", std::move(labels), std::move(left), std::move(right),
              std::move(actions));
}

Node Parser::productions() {
  Token next = word(true, "PRODUCTIONS");
  Node declared{Form::list, next.position};
  for (; next.text != "PRODUCTIONS"; next = word(true, "PRODUCTIONS")) {
    if (is_among(next, declaring_keywords)) {
      declared.parts.push_back(clause(next));
    } else if (declared.parts.empty()) {
      throw SyntaxError(next.position, "expected INT, CLASS, CLASSLAB or PRODUCTIONS");
    } else {
      declared.parts.back().parts.push_back(next);
    }
  }
  Node list{Form::list};
  const runtime::Position position = next.position;
  for (next = word(true, "ENDSYNTAX"); next.text != "ENDSYNTAX";) list.parts.push_back(production(next));
  return make(Form::productions, position, "", std::move(declared), std::move(list));
}

}  // namespace cil::syntax
