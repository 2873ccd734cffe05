// A line is a label from column 1, an operation, operands and a comment, with blanks between them.
#include "s360sim/library/statements.h"

#include <algorithm>
#include <map>

namespace s360::sim {
namespace {

std::string take_field(std::string_view& line) {
  const std::string field(line.substr(0, length_before(line, ' ')));
  line.remove_prefix(std::min(line.find_first_not_of(' ', field.size()), line.size()));
  return field;
}

std::string substitute(std::string text, const Statement& call) {
  if (const std::size_t at = text.find("&L"); at != std::string::npos) text.replace(at, 2, call.label);
  if (const std::size_t at = text.find("&1"); at != std::string::npos) text.replace(at, 2, call.operands);
  return text;
}

class Expander {
 public:
  std::vector<Statement> statements;

  void read(std::string_view text) {
    while (!text.empty()) {
      std::string_view line = text.substr(0, text.find('\n'));
      text.remove_prefix(std::min(line.size() + 1, text.size()));
      if (!line.empty() && line[0] != '*') add({take_field(line), take_field(line), take_field(line)});
    }
  }

 private:
  void add(Statement statement) {
    if (statement.operation == "MACRO") {
      definition_ = &macros_[statement.operands];
    } else if (statement.operation == "MEND") {
      definition_ = nullptr;
    } else if (definition_ != nullptr) {
      definition_->push_back(std::move(statement));
    } else if (const auto macro = macros_.find(statement.operation); macro != macros_.end()) {
      for (const Statement& model : macro->second) {
        add({substitute(model.label, statement), model.operation, substitute(model.operands, statement)});
      }
    } else {
      statements.push_back(std::move(statement));
    }
  }

  std::map<std::string, std::vector<Statement>> macros_;
  std::vector<Statement>* definition_ = nullptr;
};

}  // namespace

std::size_t length_before(std::string_view text, char delimiter) {
  bool quoted = false;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == delimiter && !quoted && depth == 0) return at;
    if (text[at] == '\'') quoted = !quoted;
    if (!quoted) depth += (text[at] == '(') - (text[at] == ')');
  }
  return text.size();
}

std::vector<Statement> read_statements(std::string_view source, std::string_view macros) {
  Expander expander;
  expander.read(macros);
  expander.read(source);
  return std::move(expander.statements);
}

}  // namespace s360::sim
