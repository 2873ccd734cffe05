// Walks the syntax tree: finds what each name means (3.2), and has Semantics build the typed tree.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "cil/check/semantics.h"
#include "cil/syntax/parse.h"
#include "cil/syntax/spelling.h"

namespace cil::check {

using syntax::NearestName;
using syntax::Word;
using Written = syntax::Expression;
using Arguments = std::span<const Written* const>;
using Path = std::span<const syntax::Selection* const>;

std::int64_t value_of(std::string_view digits);  // too large a number gives the largest
Operator binary_operator(std::string_view sign);

class Checker {
 public:
  Checker(Program& program, runtime::Diagnostics& diagnostics, bool strict)
      : program_(program),
        types_(program.types),
        image_(program.image),
        diagnostics_(diagnostics),
        build_(program, diagnostics),
        strict_(strict) {}

  void program(const syntax::Program& written);

 private:
  static constexpr std::uint32_t last_pass = 25, run_time = 26;
  static constexpr const char* main_stack_name = "MAIN STACK";  // it has a scope as names have

  // The passes in which a name is known; run time counts as one more.
  struct Span {
    std::uint32_t first = 1, last = last_pass;
    Lifetime lifetime() const { return {first != run_time, last == run_time}; }
  };

  // A procedure of PASSES n RUNTIME exists twice.
  struct Procedure {
    Routine* now = nullptr;
    Routine* generated = nullptr;
  };

  using Meaning = std::variant<Variable*, Sequence*, Type*, Procedure, Label*, Expr>;
  struct Entity {
    Meaning meaning;
    Position position;
    Span span;
  };
  using Scope = std::unordered_multimap<std::string, Entity>;

  struct Body {
    const syntax::Procedure* written;
    Routine* routine;
    Span span;
    Scope scope;
  };

  // ---- scopes.cpp ----
  void report(const auto& where, const std::string& message) { diagnostics_.error(where.position, message); }
  void declare(Scope& scope, const Word& name, Meaning meaning);
  const Entity* find_in(const Scope& scope, const std::string& name) const;
  const Entity* find(const std::string& name) const;
  template <class Sort>
  Sort* find(const Word& name) const {
    const Entity* const entity = find(name.text);
    const auto* meaning = entity ? std::get_if<Sort*>(&entity->meaning) : nullptr;
    return meaning ? *meaning : nullptr;
  }
  template <class Sort>
  Sort* find(const Written& name) const {
    return name.as<Word>() ? find<Sort>(*name.as<Word>()) : nullptr;
  }
  const Sequence* main_stack() const { return find<Sequence>(Word{{}, main_stack_name}); }
  NearestName nearest_name(const std::string& misspelt, std::initializer_list<const Scope*> scopes) const;
  Expr undeclared(const Word& name);

  // ---- declarations.cpp ----
  std::uint32_t number(const Written& written, std::uint32_t least, std::uint32_t most,
                       std::string_view what);
  runtime::Address allocate(const Type& type, std::uint64_t count, const Word& name);
  const Type* type(const syntax::TypeName& written, bool may_be_open = false);
  const Type* complete_type(const syntax::TypeName& written, bool may_be_open = false);
  void define_structure(Type& structure, const syntax::Structure& written);
  Variable* new_variable(const Word& name, const Type* type, Routine* owner);
  void variables(Scope& scope, const syntax::Variables& written, Routine* owner);
  Sequence* new_sequence(const Word& name, Sequence sequence);
  void sequences(Scope& scope, const syntax::Sequences& written);
  void string_table(Scope& scope, const syntax::StringTable& written);
  void declare_main_stack(Scope& scope, const Word& name);
  Routine* new_routine(std::string name, Position position);
  Routine* heading(const syntax::Procedure& written, bool at_run_time);
  void announce_structures(Scope& scope, const syntax::Declarations& list);
  void declarations(Scope& scope, const syntax::Declarations& list, Routine* owner);
  void check_bodies();

  // ---- check.cpp ----
  void system_constants();
  std::uint32_t pass_number(const Word& digits, std::uint32_t least = 1);
  void coreloads(const syntax::Program& written);
  void globals(const std::vector<syntax::Global>& list);
  void pass(const syntax::Pass& written);

  // ---- scanners.cpp ----
  std::string encoded(Position position, std::string_view utf8, bool may_borrow = false);
  Expr atom(Position position, const std::string& ebcdic, bool is_int = false);
  void declare_int(Scope& scope, const Word& name);
  std::string scanner_word(const Word& word, bool may_be_synonym);
  void synonyms(const syntax::Words& words);
  void character_set(scanner::Definition& definition, scanner::Set set, const syntax::Words& words);
  std::string reserved_word(const scanner::Definition& definition, const Word& word);
  void quotes(scanner::Definition& definition, scanner::SymbolType type, const syntax::Words& words);
  void scanner(const syntax::Scanner& written);
  void scanners(const syntax::Program& written);
  void preprocessors();
  std::uint32_t scanner_number(const Word& name);

  // ---- productions.cpp ----
  bool is_source_symbol(const Word& word) const { return source_symbols_.contains(word.text); }
  Word production_name(const Word& word);
  void declare_production_ints(const syntax::Productions& written);
  std::optional<prodlang::SetId> find_class(const Word& word) const;
  runtime::Atom symbol(const Word& word);
  std::uint32_t semantic_routine(const Word& word);
  void symbol_class(const syntax::Clause& clause);
  prodlang::SetId symbol_set(const Word& word);
  std::uint8_t matched_place(const std::vector<prodlang::SetId>& left, const Word& word);
  std::uint32_t action_number(const syntax::Clause& clause, std::uint32_t otherwise);
  std::uint32_t production_number(const Word& label);
  prodlang::Action action(const syntax::Clause& clause, const prodlang::Production& so_far);
  prodlang::Production production(const syntax::Production& written);
  void productions(const syntax::Productions& written);

  // ---- statements.cpp ----
  void collect_labels(Scope& scope, const syntax::Statement& written, std::uint32_t loop);
  Statements statements(const syntax::Statements& list);
  Statements loop_body(const syntax::Statement& body, Position loop);
  const Statement* statement(const syntax::Statement& written);
  const Statement* statement(const syntax::Compound& written, Position position);
  const Statement* statement(const syntax::Labelled& written, Position position);
  const Statement* statement(const syntax::Assignment& written, Position position);
  const Statement* statement(const syntax::Call& written, Position position);
  const Statement* statement(const syntax::Conditional& written, Position position);
  const Statement* statement(const syntax::ForLoop& written, Position position);
  const Statement* statement(const syntax::ForIn& written, Position position);
  const Statement* statement(const syntax::WhileLoop& written, Position position);
  const Statement* statement(const syntax::Case& written, Position position);
  const Statement* statement(const syntax::Jump& written, Position position);
  const Statement* statement(const syntax::ConditionalJump& written, Position position);
  const Statement* statement(const syntax::CodeBracket& written, Position position);
  const Statement* jump(const Written& target, Expr condition, bool when);
  void released_type(const Written& written);
  const Statement* system_statement(const Word& name, Arguments arguments);
  const Statement* write(const Word& name, Arguments items);
  const Statement* evaluate(Expr value) { return build_.make(Evaluation{value}, value->position); }
  bool in_bracket() const { return build_.in_code() && !routine_->at_run_time; }

  // ---- expressions.cpp ----
  template <class Work>
  Expr now(Work work) {
    return build_.in_mode(false, work);
  }
  Expr expression(const Written& written);
  Expr expression(const Word& name, Position) { return named(name, {}); }
  Expr expression(const syntax::Unary& written, Position position);
  Expr expression(const syntax::Binary& written, Position position);
  Expr expression(const syntax::AddressOf& written, Position position);
  Expr expression(const syntax::Group& written, Position position);
  Expr expression(const syntax::Application& written, Position position);
  Expr expression(const syntax::Content& written, Position position);
  Expr expression(const syntax::CodeValue& written, Position position);
  Expr expression(const auto& /* only an argument */, Position position) {
    return build_.error(position, "expected an expression");
  }
  Expr optional(const Written* written) { return written ? expression(*written) : nullptr; }
  std::vector<Expr> expressions(Arguments list);
  Expr named(const Word& name, Arguments arguments);
  Expr applied(Expr base, Arguments arguments, Position position);
  Expr call(Procedure procedure, const Word& name, Arguments arguments);

  // ---- literals.cpp ----
  Expr expression(const syntax::Literal& written, Position position);
  Expr real(const syntax::Literal& written, Position position);

  // ---- components.cpp ----
  const Type* pointed_structure(const Type& pointer, Path path);
  Expr expression(const syntax::Selection& written, Position position);
  std::optional<Component> search_key(const Type& record, const Written& subject);
  static bool is_keyword_component(const Type& structure, const Written& written);
  bool keyword_component(const Type& structure, const Written& written, Alteration& alteration);
  void positional(const Component& whole, Arguments arguments, std::vector<Alteration>& alterations,
                  Position position);
  Expr structure_value(const Type* type, Expr old, Arguments arguments, Position position);

  // ---- special_functions.cpp ----
  void note_addition(const Word& name);
  const Sequence* sequence(const Written& name);
  Expr special(const Word& name, Arguments arguments);
  Expr stack_record(const Word& name);
  bool is_part_of_line(std::string_view function, Arguments arguments) const;
  Expr change_line(Arguments part, const Written& value);
  Expr substring(const Word& name, Arguments arguments);
  Expr look(const Sequence& sequence, const Word& name, Arguments arguments);
  Expr sequence_operation(const Word& name, Arguments arguments);
  Expr code_function(const Word& name, Arguments arguments);
  Expr builtin(std::string row, const Word& name, Arguments arguments);

  Program& program_;
  Types& types_;
  ir::Image& image_;
  runtime::Diagnostics& diagnostics_;
  Semantics build_;
  bool strict_;

  Scope system_, synonyms_, globals_;
  Scope* local_ = nullptr;
  Span span_;
  std::deque<Body> bodies_;  // of procedures, until all of their scope is declared
  std::vector<const Type*> structures_, system_structures_;
  std::unordered_map<const syntax::Structure*, Type*> announced_;
  std::unordered_map<const Variable*, const Sequence*> formal_sequences_;  // by the parameter for the header
  std::uint8_t dict_count_ = 0;
  Variable* scansym_ = nullptr;

  // Of the pass being checked.
  ir::Pass* pass_ = nullptr;
  Scope pass_scope_, pass_labels_, production_ints_;
  Variable* signal_ = nullptr;
  std::unordered_map<std::string, prodlang::SetId> classes_;
  std::unordered_map<runtime::Atom, prodlang::SetId> single_symbols_;
  std::unordered_map<std::string, std::uint32_t> production_labels_;

  Routine outside_;  // owns the temporaries of expressions in declarations
  Routine* routine_ = &outside_;
  const Word* destination_ = nullptr;  // the name at the root of the destination being checked
  std::vector<std::uint32_t> loops_;   // the iterative statements around this place

  std::unordered_map<std::string, std::size_t> symbols_, ints_;  // their atoms, by their EBCDIC text
  std::unordered_set<std::string> source_symbols_;  // the terminators and reserved words, in UTF-8
  std::unordered_map<std::string, std::string> synonym_texts_;
  std::vector<const Word*> preprocessor_names_;
  std::vector<std::uint8_t> spare_codes_;  // for characters outside EBCDIC
};

}  // namespace cil::check
