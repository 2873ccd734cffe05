#include "cil/syntax/lexer.h"

#include <algorithm>
#include <array>

#include "runtime/encoding.h"
#include "runtime/fault.h"

namespace cil::syntax {
namespace {

constexpr auto reserved_words = std::to_array<std::string_view>(
    {"&C",       "ALT",     "AND",     "BACK",    "BEGIN",  "BITAND",    "BITEXOR",   "BITOR",   "BYTE",
     "BYTE2",    "BYTE3",   "BYTE4",   "BYTES",   "CASE",   "CODE",      "CODEAREA",  "CONTENT", "CORELOAD",
     "DATAAREA", "DEC",     "DELETE",  "DICT",    "DO",     "DWF",       "DYNAMIC",   "ELSE",    "END",
     "ENDCASE",  "ENDPASS", "ENTER",   "FOR",     "FROM",   "FWF",       "FWI",       "GO",      "GOIF",
     "GOIFNOT",  "GOTO",    "HWI",     "IF",      "IN",     "LOOK",      "MAIN",      "NOT",     "OF",
     "OR",       "PASS",    "PASSES",  "POINTER", "POP",    "PROCEDURE", "PRODLANG",  "PUSH",    "REM",
     "RETURN",   "RUNTIME", "SCANNER", "STACK",   "STATIC", "STRING",    "STRUCTURE", "SUBBYTE", "SUBSTR",
     "SYNTAX",   "TABLE",   "TALLY",   "THEN",    "TO",     "UNTIL",     "WHILE"});

struct Sign {
  std::string_view written, meant;
};
constexpr auto long_signs = std::to_array<Sign>({{"**", "**"},
                                                 {"//", "//"},
                                                 {"<=", "<="},
                                                 {">=", ">="},
                                                 {"¬=", "¬="},
                                                 {"~=", "¬="},
                                                 {"/=", "¬="},
                                                 {"¬<", ">="},
                                                 {"~<", ">="},
                                                 {"¬>", "<="},
                                                 {"~>", "<="},
                                                 {"¬", "¬"},
                                                 {"~", "¬"}});

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
bool is_letter(char c) {
  return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || c == '&';
}
bool is_letter_or_digit(char c) {
  return is_letter(c) || is_digit(c);
}
bool is_visible(char c) {
  return static_cast<unsigned char>(c) > ' ';
}
bool is_in_label(char c) {
  return is_visible(c) && c != ':';
}
char upper(char c) {
  return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
}

}  // namespace

std::string upper_case(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), upper);
  return result;
}

// Gives whether any text is left.
bool Lexer::skip_space(bool slash_comments, bool colon_comments) {
  for (;;) {
    if (offset_ >= file_->text.size()) {
      if (outer_.empty()) return false;
      file_ = outer_.back().file;
      offset_ = outer_.back().offset;
      outer_.pop_back();
    } else if (!is_visible(at())) {
      ++offset_;
    } else if ((slash_comments && starts("/*")) || (colon_comments && starts("::"))) {
      const std::size_t end = file_->text.find(at() == ':' ? "::" : "*/", offset_ + 2);
      if (end == std::string::npos) throw SyntaxError(position(), "this comment is never closed");
      offset_ = end + 2;
    } else if (at() == '&' && upper_case(std::string_view(file_->text).substr(offset_, 8)) == "&INCLUDE" &&
               !is_letter_or_digit(at(8))) {
      include(position());
    } else {
      return true;
    }
  }
}

void Lexer::include(runtime::Position where) {
  if (strict_) throw SyntaxError(where, "&INCLUDE is an addition to the report, which --strict rejects");
  take_while(is_letter);
  take_while([](char c) { return c != '\0' && !is_visible(c); });
  if (at() != '\'') throw SyntaxError(position(), "expected the name of a file between apostrophes");
  std::string path = quoted();
  if (!path.starts_with('/')) path.insert(0, file_->name.substr(0, file_->name.rfind('/') + 1));
  outer_.push_back({file_, offset_});
  if (outer_.size() > deepest_include)
    throw SyntaxError(where, "files include each other in a cycle, or more than 32 deep");
  const auto known = std::ranges::find(sources_->files(), path, &runtime::SourceFile::name);
  if (sources_->files().size() > most_files) throw SyntaxError(where, "a program may have 1,000 files");
  try {
    file_ = known != sources_->files().end() ? &*known : &sources_->load(path);
  } catch (const runtime::InputError& error) {
    throw SyntaxError(where, error.what());
  }
  offset_ = 0;
}

std::string Lexer::take_while(bool (*belongs)(char)) {
  const std::size_t start = offset_;
  while (belongs(at())) ++offset_;
  return file_->text.substr(start, offset_ - start);
}

std::string Lexer::quoted() {
  const runtime::Position start = position();
  std::string text;
  for (++offset_; at() != '\'' || at(1) == '\''; ++offset_) {
    if (offset_ >= file_->text.size()) throw SyntaxError(start, "this string is never closed");
    if (at() == '\'') ++offset_;
    text += at() == '\n' || at() == '\t' ? ' ' : at();
  }
  ++offset_;
  return text;
}

Token Lexer::token() {
  Token found = next_token();
  const bool is_sign = found.is(Form::word);
  after_variable_ =
      found.is(Form::name) || (is_sign && found.text == ")") || (found.is(Form::integer) && after_dot_);
  after_dot_ = is_sign && (found.text == "." || found.text == "¬");
  return found;
}

Token Lexer::next_token() {
  if (!skip_space(true, false)) return {Form::absent, position()};
  const runtime::Position start = position();
  if (at() == '\'') return {Form::string, start, quoted()};
  if (at() == '$') {
    ++offset_;
    if (!is_visible(at())) throw SyntaxError(start, "expected a source symbol after $");
    return {Form::symbol, start, take_while(is_visible)};
  }
  if (is_digit(at()) || (at() == '.' && is_digit(at(1)) && !after_variable_)) return number();
  if (!is_letter(at())) return sign();
  std::string name = upper_case(take_while(is_letter_or_digit));
  if (at() == '\'' && (name == "X" || name == "B"))
    return {name == "X" ? Form::hex : Form::bits, start, upper_case(quoted())};
  const bool is_reserved = std::ranges::binary_search(reserved_words, std::string_view(name));
  return {is_reserved ? Form::word : Form::name, start, std::move(name)};
}

// The text of a real is its digits with their point, then E and the scale factor if it has one.
Token Lexer::number() {
  Token found{Form::integer, position(), take_while(is_digit)};
  const auto suffix = [this](char letter) {
    return upper(at()) == letter && !is_letter_or_digit(at(1)) && ++offset_ != 0;
  };
  if (after_dot_) return found;
  if (at() != '.') {
    if (suffix('D')) found.form = Form::decimal;
    return found;
  }
  ++offset_;
  found.text += '.' + take_while(is_digit);
  const bool has_sign = at(1) == '+' || at(1) == '-';
  if (upper(at()) == 'E' && is_digit(at(has_sign ? 2 : 1))) {
    found.text += at(1) == '-' ? "E-" : "E";
    offset_ += has_sign ? 2 : 1;
    found.text += take_while(is_digit);
  }
  found.form = suffix('L') ? Form::long_real : Form::real;
  return found;
}

Token Lexer::sign() {
  const runtime::Position start = position();
  for (const Sign& each : long_signs) {
    if (!starts(each.written)) continue;
    offset_ += each.written.size();
    return {Form::word, start, std::string(each.meant)};
  }
  const std::size_t first = offset_;
  const char32_t character = runtime::next_character(file_->text, offset_);
  std::string text = file_->text.substr(first, offset_ - first);
  if (std::string_view("+-*/=@_,;():<>.").find(text) == std::string_view::npos) {
    throw SyntaxError(start, "the character '" + text + "' is not allowed here" +
                                 std::string(runtime::advice_on(character)));
  }
  return {Form::word, start, std::move(text)};
}

// In PL a word that starts with a letter ends with its colon, if it has one.
Token Lexer::word(bool in_productions) {
  after_variable_ = after_dot_ = false;
  if (!skip_space(in_productions, in_productions)) return {Form::absent, position()};
  const bool may_be_label = in_productions && is_letter_or_digit(at());
  Token found{Form::word, position(), take_while(may_be_label ? is_in_label : is_visible)};
  if (may_be_label && at() == ':' && at(1) != ':') found.text += file_->text[offset_++];
  return found;
}

}  // namespace cil::syntax
