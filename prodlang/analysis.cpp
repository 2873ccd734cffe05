#include "prodlang/analysis.h"

#include <algorithm>
#include <map>

namespace cil::prodlang {
namespace {

// So many earlier productions with the same top symbols are compared with each, which keeps the cost linear.
constexpr std::size_t most_compared = 200;

bool always_matches(const Production& production) {
  return std::ranges::all_of(production.left, [](SetId id) { return id == SetId::any; });
}

bool goes_on_after_match(const Production& production) {
  return std::ranges::none_of(production.actions, [](Action action) {
    return action.verb == Verb::go || action.verb == Verb::halt || action.verb == Verb::leave;
  });
}

SetId from_top(const Production& production, std::size_t depth) {
  return depth < production.left.size() ? production.left[production.left.size() - 1 - depth] : SetId::any;
}

class Analysis {
 public:
  explicit Analysis(const Productions& productions)
      : productions_(productions),
        is_reached_(productions.list.size() + 1),
        is_entered_(productions.list.size() + 1) {}

  std::vector<DeadProduction> dead() {
    reach();
    std::vector<DeadProduction> found;
    for (std::size_t i = 0; i < productions_.list.size(); ++i) {
      const Production& production = productions_.list[i];
      if (is_entered_[i]) earlier_.clear();
      if (!is_reached_[i] && is_reached_[i - 1]) {
        found.push_back({i, always_matches(productions_.list[i - 1]) ? std::optional{i - 1} : std::nullopt});
      } else if (const std::optional<std::size_t> shadow =
                     is_reached_[i] ? shadow_of(production) : std::nullopt) {
        found.push_back({i, shadow});
      }
      if (!goes_on_after_match(production)) remember(i);
    }
    return found;
  }

 private:
  // A production is entered if it can be tried without the one before it having failed.
  void reach() {
    std::vector<std::size_t> pending;
    const auto lead_to = [&](std::size_t index, bool enters) {
      if (enters) is_entered_[index] = true;
      if (!is_reached_[index] && index < productions_.list.size()) pending.push_back(index);
      is_reached_[index] = true;
    };
    lead_to(0, true);
    while (!pending.empty()) {
      const std::size_t index = pending.back();
      pending.pop_back();
      const Production& production = productions_.list[index];
      if (goes_on_after_match(production) || !always_matches(production))
        lead_to(index + 1, goes_on_after_match(production));
      for (const Action action : production.actions) {
        if (action.verb == Verb::go || action.verb == Verb::call || action.verb == Verb::go_if_signal)
          lead_to(action.operand, true);
      }
    }
  }

  bool covers(SetId wide, SetId narrow) const {
    if (wide == narrow || wide == SetId::any || narrow == SetId::any)
      return wide == narrow || wide == SetId::any;
    return std::ranges::all_of(productions_.set(narrow).symbols, [&](runtime::Atom symbol) {
      return std::ranges::count(productions_.set(wide).symbols, symbol) > 0;
    });
  }

  std::optional<std::size_t> shadow_of(const Production& production) {
    const SetId top = from_top(production, 0);
    std::vector<std::optional<runtime::Atom>> keys{std::nullopt};
    if (top != SetId::any && !productions_.set(top).symbols.empty())
      keys.emplace_back(productions_.set(top).symbols.front());
    for (const auto& key : keys) {
      for (const std::size_t index : earlier_[key]) {
        std::size_t depth = 0;
        while (depth < longest_left_part &&
               covers(from_top(productions_.list[index], depth), from_top(production, depth)))
          ++depth;
        if (depth == longest_left_part) return index;
      }
    }
    return std::nullopt;
  }

  void remember(std::size_t index) {
    const auto add = [&](std::optional<runtime::Atom> key) {
      if (earlier_[key].size() < most_compared) earlier_[key].push_back(index);
    };
    const SetId top = from_top(productions_.list[index], 0);
    if (top == SetId::any) return add(std::nullopt);
    for (const runtime::Atom symbol : productions_.set(top).symbols) add(symbol);
  }

  const Productions& productions_;
  std::vector<bool> is_reached_, is_entered_;
  std::map<std::optional<runtime::Atom>, std::vector<std::size_t>> earlier_;  // by top symbol
};

}  // namespace

std::vector<DeadProduction> find_dead_productions(const Productions& productions) {
  return Analysis(productions).dead();
}

}  // namespace cil::prodlang
