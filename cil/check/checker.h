// Walks the syntax tree: finds what each name means (3.2), and has Semantics build the typed tree.
#pragma once

#include <functional>
#include <unordered_map>

#include "cil/check/semantics.h"
#include "cil/syntax/tree.h"

namespace cil::check {

using syntax::Form;
using syntax::Node;

class Checker {
 public:
  Checker(Program& program, runtime::Diagnostics& diagnostics, bool strict)
      : program_(program),
        types_(program.types),
        image_(program.image),
        diagnostics_(diagnostics),
        build_(program, diagnostics),
        strict_(strict) {}

  void program(const Node& node);

 private:
  static constexpr std::uint32_t last_pass = 25, run_time = 26;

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
    const Node* node;
    Routine* routine;
    Span span;
    Scope scope;
  };

  // ---- declarations.cpp ----
  void report(const Node& node, const std::string& message) { diagnostics_.error(node.position, message); }
  void declare(Scope& scope, const Node& name, Meaning meaning);
  const Entity* find(const std::string& name) const;
  template <class Sort>
  Sort* find(const Node& name) const {
    const Entity* const entity = name.is(Form::name) ? find(name.text) : nullptr;
    const auto* meaning = entity ? std::get_if<Sort*>(&entity->meaning) : nullptr;
    return meaning ? *meaning : nullptr;
  }
  Expr undeclared(const Node& name);
  std::uint32_t number(const Node& node, std::uint32_t least, std::uint32_t most, std::string_view what);
  runtime::Address allocate(const Type& type, std::uint64_t count, const Node& where);
  const Type* type(const Node& node, bool may_be_open = false);
  const Type* complete_type(const Node& node, bool may_be_open = false);
  void define_structure(Type& structure, const Node& node);
  Variable* new_variable(const Node& name, const Type* type, Routine* owner);
  Sequence* new_sequence(const Node& name, Sequence sequence, const Node& where);
  void sequences(Scope& scope, const Node& node);
  void string_table(Scope& scope, const Node& node);
  void main_stack(const Node& node);
  Routine* new_routine(std::string name, Position position);
  Routine* heading(const Node& node, bool at_run_time);
  void declarations(Scope& scope, const Node& list, Routine* owner);
  void check_bodies();

  // ---- check.cpp ----
  void system_constants();
  void coreloads(const Node& program);
  void global(const Node& node);
  void pass(const Node& node);

  // ---- sublanguages.cpp ----
  std::string encoded(const Node& node, std::string_view utf8, bool may_borrow = false);
  runtime::Atom atom(const std::string& ebcdic);
  void declare_int(Scope& scope, const Node& name);
  std::string scanner_word(const Node& word);
  void synonyms(const Node& clause);
  void character_set(scanner::Definition& definition, scanner::Set set, const Node& clause);
  void scanner(const Node& node);
  void preprocessors();
  std::uint32_t scanner_number(const Node& name);
  std::optional<runtime::Atom> symbol(const Node& word);
  std::uint32_t semantic_routine(const Node& word);
  void symbol_class(const Node& clause);
  prodlang::Action action(const Node& clause, const Node& left,
                          const std::unordered_map<std::string, std::uint32_t>& labels);
  prodlang::Production production(const Node& node);
  void productions(const Node& node);

  // ---- statements.cpp ----
  void collect_labels(Scope& scope, const Node& node, std::uint32_t loop);
  Statements loop_body(const Node& node);
  const Statement* statement(const Node& node);
  const Statement* labelled(const Node& node);
  const Statement* assignment(const Node& node);
  const Statement* jump(const Node& target, Expr condition, bool when);
  const Statement* call_statement(const Node& node);
  const Statement* write(const Node& name, std::span<const Node> items);
  const Statement* evaluate(Expr value) { return build_.make(Evaluation{value}, value->position); }
  bool in_bracket() const { return build_.in_code() && !routine_->at_run_time; }

  // ---- expressions.cpp ----
  template <class Work>
  Expr now(Work work) {
    return build_.in_mode(false, work);
  }
  Expr expression(const Node& node);
  Expr optional(const Node& node) { return node ? expression(node) : nullptr; }
  std::vector<Expr> expressions(std::span<const Node> nodes);
  Expr literal(const Node& node);
  Expr real(const Node& node);
  Expr named(const Node& name, std::span<const Node> arguments);
  Expr applied(Expr base, std::span<const Node> arguments, const Node& where);
  Expr call(Procedure procedure, const Node& name, std::span<const Node> arguments);
  std::optional<Component> component(const Type& structure, const std::string& name,
                                     const Node& alternative) const;
  std::optional<Component> selector(const Type& structure, const Node& node) const;
  Expr selection(const Node& node);
  Expr indirect(const Node& node);
  bool keyword_component(const Type& structure, const Node& node, Alteration& alteration);
  void positional(const Component& whole, std::span<const Node> nodes, std::vector<Alteration>& alterations,
                  const Node& where);
  Expr structure_value(const Type* type, Expr old, std::span<const Node> arguments, const Node& where);

  // ---- special_functions.cpp ----
  void note_addition(const Node& name);
  const Sequence* sequence(const Node& name);
  Expr special(const Node& name, std::span<const Node> arguments);
  Expr stack_record(const Node& name);
  Expr substring(const Node& name, std::span<const Node> arguments);
  Expr look(const Sequence& sequence, const Node& name, std::span<const Node> arguments);
  Expr sequence_operation(const Node& name, std::span<const Node> arguments);
  Expr code_function(const Node& name, std::span<const Node> arguments);
  Expr builtin(std::string row, const Node& name, std::span<const Node> arguments);

  Program& program_;
  Types& types_;
  ir::Image& image_;
  runtime::Diagnostics& diagnostics_;
  Semantics build_;
  bool strict_;

  Scope system_, synonyms_, globals_, pass_scope_;
  Scope* local_ = nullptr;
  Span span_;
  std::deque<Body> bodies_;  // of procedures, until all of their scope is declared
  std::vector<const Type*> structures_;
  std::uint8_t dict_count_ = 0;
  Variable* scansym_ = nullptr;

  // Of the pass being checked.
  ir::Pass* pass_ = nullptr;
  const Sequence* main_stack_ = nullptr;
  Variable* signal_ = nullptr;
  std::unordered_map<std::string, prodlang::SetId> classes_;

  Routine outside_;  // owns the temporaries of expressions in declarations
  Routine* routine_ = &outside_;
  const Node* destination_ = nullptr;  // the name at the root of the destination being checked
  std::vector<std::uint32_t> loops_;   // the iterative statements around this place

  std::unordered_map<std::string, runtime::Atom> atoms_;
  std::unordered_map<std::string, std::string> synonym_texts_;
  std::vector<const Node*> preprocessor_names_;
  std::array<bool, runtime::CharacterMap::substitute> named_codes_{};
};

}  // namespace cil::check
