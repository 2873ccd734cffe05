// Forms the symbols of a source program (12.1). Errors in the source are reported, and scanning goes on.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "runtime/diagnostics.h"
#include "runtime/token.h"
#include "scanner/definition.h"
#include "scanner/input.h"

namespace cil::scanner {

class Scanner {
 public:
  static constexpr int end_of_file_symbols = 8;  // scanning on after so many throws InputError
  enum class Instructions : std::uint8_t { best, portable };

  // The first definition is in use at the start. All must pass the tests in definition.h.
  Scanner(const std::vector<Definition>& definitions, runtime::Atoms& atoms, Input& input,
          runtime::Diagnostics& diagnostics, Instructions instructions = Instructions::best);
  ~Scanner();

  runtime::Token scan() { return scan_(*this); }
  void use(std::size_t definition);
  std::size_t definition() const;
  void set_character_mode(bool on);

  runtime::Position position() const { return input_.position(start_); }  // of the last symbol
  std::size_t offset() const { return next_; }                            // grows as input is consumed

  // Under the definition in use.
  SymbolType type(runtime::Atom atom) const;
  void set_type(runtime::Atom atom, SymbolType type);

 private:
  struct Language;
  using Token = runtime::Token;
  using Method = Token (*)(Scanner&);
  static constexpr int end = -1;

  // The common symbols of a whole file, by runs and the spelling cache: see quick_scan.cpp.
  template <class Runs>
  Token scan_quickly();
  static Token scan_portably(Scanner& scanner);
  static Token scan_with_avx2(Scanner& scanner);
  [[gnu::noinline]] Token scan_and_remember(std::size_t length);

  // Every symbol, a character at a time.
  Token scan_generally();
  Token scan_character();
  int byte_at(std::size_t offset);
  std::size_t skip_ignored(std::size_t offset);
  runtime::Atom word(Set rest);
  runtime::Atom terminated();
  std::optional<Token> quoted(runtime::Atom opening);
  Token end_of_file();
  void refuse(std::size_t offset);
  Token noted(runtime::Atom metasymbol, runtime::Atom atom, SymbolType type);
  void choose_method();

  runtime::Atoms& atoms_;
  Input& input_;
  runtime::Diagnostics& diagnostics_;
  std::vector<Language> languages_;
  Language* language_ = nullptr;
  Method scan_ = nullptr;
  const std::uint8_t* text_ = nullptr;
  std::size_t start_ = 0, next_ = 0;
  std::string spelling_;
  int ends_delivered_ = 0;
  bool in_character_mode_ = false;
  bool uses_avx2_;
};

}  // namespace cil::scanner
