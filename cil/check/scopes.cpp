// What a name means (3.2), and what to say when it means nothing.
#include <algorithm>

#include "cil/check/checker.h"

namespace cil::check {
namespace {

// The system's identifiers that are neither constants nor rows of the table of built-ins.
constexpr std::array special_names{"&OUT",       "&RELEASE", "&ERROR", "&ERRORAT", "&WARNING",
                                   "&WARNINGAT", "&INTDIC",  "&REG",   "SIGNAL",   "SYNTAX",
                                   "RETURN",     "ENTER",    "LOOK",   "TALLY",    "DELETE",
                                   "PUSH",       "POP",      "SUBSTR", "SUBBYTE"};

}  // namespace

void Checker::declare(Scope& scope, const Word& name, Meaning meaning) {
  const auto [first, last] = scope.equal_range(name.text);
  for (auto each = first; each != last; ++each) {
    if (each->second.span.last < span_.first || each->second.span.first > span_.last) continue;
    report(name, name.text + " is declared twice");
    return diagnostics_.note(each->second.position, "the other declaration is here");
  }
  scope.emplace(name.text, Entity{meaning, name.position, span_});
}

const Checker::Entity* Checker::find_in(const Scope& scope, const std::string& name) const {
  const Entity* only_at_run_time = nullptr;
  const auto [first, last] = scope.equal_range(name);
  for (auto each = first; each != last; ++each) {
    const Span known = each->second.span;
    if (&scope != &globals_ || (known.first <= span_.last && known.last >= span_.first)) return &each->second;
    if (known.last == run_time) only_at_run_time = &each->second;
  }
  return build_.in_code() ? only_at_run_time : nullptr;
}

const Checker::Entity* Checker::find(const std::string& name) const {
  for (const Scope* scope :
       std::initializer_list<const Scope*>{local_, &pass_scope_, &globals_, &synonyms_, &system_}) {
    if (const Entity* const entity = scope ? find_in(*scope, name) : nullptr) return entity;
  }
  return nullptr;
}

// Messages beyond those that are shown are not worth the search.
NearestName Checker::nearest_name(const std::string& misspelt,
                                  std::initializer_list<const Scope*> scopes) const {
  NearestName nearest(misspelt);
  for (const Scope* scope : scopes) {
    if (scope == nullptr || diagnostics_.error_count() > runtime::Diagnostics::most_shown) continue;
    for (const auto& entry : *scope) nearest.consider(entry.first);
  }
  return nearest;
}

Expr Checker::undeclared(const Word& name) {
  if (const auto other = globals_.find(name.text); other != globals_.end()) {
    return build_.error(name.position,
                        name.text + (other->second.span.first == run_time
                                         ? " exists only at run time, so it can be named only inside CODE( )"
                                         : " is not declared for this pass"));
  }
  if (pass_labels_.contains(name.text))
    return build_.error(name.position,
                        name.text + " is a label of the pass, and one cannot jump out of a procedure");
  if (name.text == "SIGNAL")
    return build_.error(name.position,
                        "each pass has its own SIGNAL, so a global declaration cannot name it");
  if (std::ranges::count(special_names, name.text) > 0)
    return build_.error(name.position, name.text + " cannot be used like this");
  NearestName nearest =
      nearest_name(name.text, {local_, &pass_scope_, &globals_, &synonyms_, &system_, &production_ints_});
  for (const char* special : special_names) nearest.consider(special);
  for (const ir::Builtin& row : ir::builtins()) {
    if (!row.summary.empty()) nearest.consider(row.name);
  }
  const Expr faulty = build_.error(name.position, name.text + " is not declared" + nearest.hint());
  if (local_) declare(*local_, name, faulty);  // to report it once
  return faulty;
}

}  // namespace cil::check
