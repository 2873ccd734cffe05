// The assembler's first stage: lines become statements, and macros are expanded.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace s360::sim {

struct Statement {
  std::string label;
  std::string operation;
  std::string operands;
};

std::vector<Statement> read_statements(std::string_view source, std::string_view macros);

// The length of the text before the first `delimiter` that is outside quotes and parentheses.
std::size_t length_before(std::string_view text, char delimiter);

}  // namespace s360::sim
