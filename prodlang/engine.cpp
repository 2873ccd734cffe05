#include "prodlang/engine.h"

#include <algorithm>

namespace cil::prodlang {
namespace {

using runtime::Address;
using runtime::Atom;

constexpr unsigned reciprocal_shift = 40;

// Records are short, and a call of memcpy would cost more than the bytes. They have at least six.
inline void copy_record(std::uint8_t* to, const std::uint8_t* from, std::uint32_t size) {
  if (size < 8) return static_cast<void>(std::memcpy(to, from, 6));
  for (std::uint32_t done = 0; done + 8 < size; done += 8) {
    std::memcpy(to + done, from + done, 8);
    asm("" : "+r"(done));  // keeps the loop from becoming that call
  }
  std::memcpy(to + size - 8, from + size - 8, 8);
}

inline void clear_record(std::uint8_t* record, std::uint32_t size) {
  static constexpr std::array<std::uint8_t, 64> zeros{};
  size <= zeros.size() ? copy_record(record, zeros.data(), size)
                       : static_cast<void>(std::memset(record, 0, size));
}

}  // namespace

Engine::Engine(const Productions& productions, runtime::Storage& storage,
               const runtime::SequenceDefinition& stack, Layout layout, Host& host)
    : productions_(productions),
      storage_(storage),
      host_(host),
      stack_(stack),
      layout_(layout),
      record_size_(stack.record_size),
      reciprocal_((std::uint64_t{1} << reciprocal_shift) / stack.record_size + 1),
      empty_(stack.first - stack.record_size),
      full_(empty_ + stack.capacity * stack.record_size),
      table_(productions),
      matched_top_(empty_) {
  for (std::uint32_t depth = 0; depth < bottom_records; ++depth) {
    storage.store16(empty_ - depth * record_size_ + symbol_offset, static_cast<std::uint16_t>(Atom::bottom));
  }
  actions_.push_back({Verb::go, 0});
  for (const Production& production : productions.list) rules_.push_back(prepare(production));
  restart();
}

Engine::Rule Engine::prepare(const Production& production) {
  const auto length = static_cast<std::uint32_t>(production.left.size());
  Rule rule;
  rule.base = (length - 1) * record_size_;
  for (std::uint32_t depth = 1; depth < length; ++depth) {
    const SetId set = production.left[length - 1 - depth];
    if (set == SetId::any) continue;
    const std::vector<Atom>& symbols = productions_.set(set).symbols;
    rule.tests[rule.test_count++] = symbols.size() == 1 ? Test{depth * record_size_, SetId::any, symbols[0]}
                                                        : Test{depth * record_size_, set, {}};
  }

  const Rewriting rewriting(production);
  bool needs_copies = production.has_right && rewriting.is_seen;
  for (const Change& change : rewriting.changes) {
    needs_copies |= change.how == Change::How::copy;
    rule.changes[rule.change_count++] = change;
  }
  rule.copied = static_cast<std::uint8_t>(needs_copies ? length : 0);
  rule.growth = rewriting.growth * static_cast<std::int32_t>(record_size_);
  rule.lowest_top = empty_ + rewriting.least_depth * record_size_;

  rule.looks_deeper =
      std::ranges::any_of(rule.tests, [this](const Test& test) { return test.distance > 2 * record_size_; });
  rule.first_action = static_cast<std::uint32_t>(actions_.size());
  actions_.insert(actions_.end(), production.actions.begin(), production.actions.end());
  actions_.push_back({Verb::go, static_cast<std::uint32_t>(rules_.size()) + 1});
  return rule;
}

void Engine::restart() {
  next_ = actions_.data();
  returns_.clear();
}

// The first production from `from` on that matches as far down as the distance `furthest`.
std::uint32_t Engine::search(std::uint32_t from, Address top, std::uint32_t furthest) {
  const auto passes = [&](const Test& test) {
    const Atom symbol = symbol_at(top - test.distance);
    return test.distance > furthest ||
           (test.set == SetId::any ? symbol == test.symbol : table_.is_in(test.set, symbol));
  };
  const MatchTable::Column column = table_.column(symbol_at(top));
  std::uint32_t index = table_.candidate(from, column);
  while (index < rules_.size() &&
         !std::all_of(rules_[index].tests.begin(), rules_[index].tests.begin() + rules_[index].test_count,
                      passes)) {
    index = table_.candidate(index + 1, column);
  }
  if (index == rules_.size()) {
    store_top(top);
    host_.no_production_matches();
  }
  return index;
}

inline std::uint32_t Engine::find(std::uint32_t from, Address top) {
  const std::uint8_t* record = storage_.base() + top + symbol_offset;
  std::uint64_t symbols = 0;
  for (int depth = 0; depth < 3; ++depth, record -= record_size_) {
    std::uint16_t symbol = 0;
    std::memcpy(&symbol, record, sizeof symbol);
    symbols = symbols << 16 | symbol;
  }
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  Finding& finding = findings_[((symbols << 16) + from) * golden_ratio >> (64 - finding_bits)];
  if (finding.symbols != symbols || finding.from != from) [[unlikely]] {
    finding = {symbols, from, search(from, top, 2 * record_size_)};
  }
  return rules_[finding.production].looks_deeper ? search(finding.production, top, UINT32_MAX)
                                                 : finding.production;
}

// Finds the first production from `from` on that matches, applies its right part, and gives its actions.
inline const Action* Engine::match(std::uint32_t from, Address& top) {
  const std::uint32_t index = find(from, top);
  current_ = index;
  if (++idle_matches_ > most_idle_matches) fault::idle_loop();
  if (is_observed_) {
    store_top(top);
    host_.matched(productions_.list[index]);
  }

  const Rule& rule = rules_[index];
  const std::uint32_t size = record_size_;
  if (top < rule.lowest_top) [[unlikely]] {
    raise_bottom(storage_, stack_, (top - empty_) / size, (rule.lowest_top - empty_) / size);
    top = rule.lowest_top;
  }
  std::uint8_t* const first = storage_.base() + top - rule.base;
  std::uint8_t* const copies = storage_.base() + layout_.copies;
  matched_top_ = top;
  copies_top_ = layout_.copies + rule.base;
  replaced_ = rule.copied;
  if (rule.copied != 0) copy_record(copies, first, rule.base + size);
  top += static_cast<std::uint32_t>(rule.growth);
  if (top > full_) fault::overflow(stack_);
  for (std::size_t i = 0; i < rule.change_count; ++i) {
    const Change& change = rule.changes[i];
    std::uint8_t* const record = first + change.place * size;
    if (change.how == Change::How::copy) {
      copy_record(record, copies + change.from * size, size);
      continue;
    }
    if (change.how == Change::How::create) clear_record(record, size);
    s360::store_big(record + symbol_offset, static_cast<std::uint16_t>(change.symbol));
  }
  return actions_.data() + rule.first_action;
}

inline Address Engine::push(Address top, runtime::Token token) {
  if (top == full_) fault::overflow(stack_);
  top += record_size_;
  std::uint8_t* const record = storage_.base() + top;
  clear_record(record, record_size_);
  s360::store_big(record + symbol_offset, static_cast<std::uint16_t>(token.symbol));
  s360::store_big(record + text_offset, static_cast<std::uint16_t>(token.text));
  return top;
}

inline void Engine::store_top(Address top) {
  storage_.store32(layout_.header + runtime::count_offset,
                   static_cast<std::uint32_t>((top - empty_) * reciprocal_ >> reciprocal_shift));
}

std::uint32_t Engine::class_routine(std::uint32_t place) const {
  const std::vector<SetId>& left = current().left;
  const SymbolSet& set = productions_.set(left[place]);
  const Atom symbol = symbol_at(matched_record(static_cast<std::uint32_t>(left.size()) - 1 - place));
  const auto found = std::ranges::find(set.symbols, symbol);
  if (found == set.symbols.end()) fault::class_symbol_changed();
  return set.routines[static_cast<std::size_t>(found - set.symbols.begin())];
}

std::uint32_t Engine::run() {
  const std::uint64_t depth =
      std::uint64_t{storage_.load32(layout_.header + runtime::count_offset)} * record_size_;
  Address top = empty_ + static_cast<std::uint32_t>(std::min<std::uint64_t>(depth, full_ - empty_));
  for (const Action* next = next_;;) {
    const auto [verb, operand] = *next++;
    switch (verb) {
      case Verb::go: next = match(operand, top); break;
      case Verb::exec:
      case Verb::exec_class:
        next_ = next;
        store_top(top);
        return verb == Verb::exec ? operand : class_routine(operand);
      case Verb::scan:
        for (std::uint32_t i = 0; i < operand; ++i) {
          if (is_observed_) store_top(top);
          top = push(top, host_.scan());
        }
        idle_matches_ = 0;
        break;
      case Verb::call:
        if (returns_.size() == most_calls) fault::calls_too_deep();
        returns_.push_back({next, current_});
        next = match(operand, top);
        break;
      case Verb::leave:
        if (returns_.empty()) fault::return_without_call();
        next = returns_.back().action;
        current_ = returns_.back().production;
        returns_.pop_back();
        break;
      case Verb::go_if_signal:
        if (storage_.load8(layout_.signal) != 0) next = match(operand, top);
        break;
      case Verb::stack: top = push(top, {static_cast<Atom>(operand), {}}); break;
      case Verb::stack_scansym:
        top = push(top, {Atom{storage_.load16(layout_.scansym)}, Atom{storage_.load16(layout_.scansym + 2)}});
        break;
      case Verb::unstack:
        if (operand > (top - empty_) / record_size_) fault::underflow(stack_);
        top -= operand * record_size_;
        break;
      case Verb::scanner: host_.use_scanner(operand); break;
      case Verb::error: host_.error(operand); break;
      case Verb::halt: host_.halt(operand); break;
    }
  }
}

}  // namespace cil::prodlang
