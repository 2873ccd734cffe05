// Divides the text of a CIL program, and of the files it includes, into tokens (section 3) or into the
// blank-separated words of scanner definitions and PL.
#pragma once

#include <stdexcept>

#include "cil/syntax/tree.h"

namespace cil::syntax {

struct SyntaxError : std::runtime_error {
  SyntaxError(runtime::Position where, const std::string& text) : std::runtime_error(text), position(where) {}
  runtime::Position position;
};

// Its form is that of a name or constant, `word` for a reserved word or sign, or `absent` at the end.
using Token = Node;

// A copy remembers the place, to look ahead from.
class Lexer {
 public:
  static constexpr std::size_t deepest_include = 32, most_files = 1000;

  Lexer(runtime::Sources& sources, const runtime::SourceFile& file, bool strict)
      : sources_(&sources), file_(&file), strict_(strict) {}

  Token token();
  Token word(bool in_productions);

 private:
  struct Outer {
    const runtime::SourceFile* file;
    std::size_t offset;
  };

  char at(std::size_t ahead = 0) const {
    return offset_ + ahead < file_->text.size() ? file_->text[offset_ + ahead] : '\0';
  }
  bool starts(std::string_view text) const {
    return std::string_view(file_->text).substr(offset_).starts_with(text);
  }
  runtime::Position position() const { return file_->start + offset_; }
  bool skip_space(bool slash_comments, bool colon_comments);
  std::string take_while(bool (*belongs)(char));
  std::string quoted();
  void include(runtime::Position where);
  Token next_token();
  Token number();
  Token sign();

  runtime::Sources* sources_;
  const runtime::SourceFile* file_;
  std::size_t offset_ = 0;
  std::vector<Outer> outer_;
  bool strict_;
  bool after_variable_ = false, after_dot_ = false;  // a point then selects, and digits are a selector
};

}  // namespace cil::syntax
