// Runs productions (13.8, 13.9) over a main stack in a CIL program's storage.
#pragma once

#include <vector>

#include "prodlang/faults.h"
#include "prodlang/match_table.h"
#include "prodlang/rewriting.h"
#include "runtime/sequences.h"
#include "runtime/token.h"

namespace cil::prodlang {

// What the actions need from the rest of a compiler. The last two must not return.
class Host {
 public:
  virtual ~Host() = default;
  virtual runtime::Token scan() = 0;
  virtual void use_scanner(std::uint32_t definition) = 0;
  virtual void error(std::uint32_t number) = 0;
  virtual void matched(const Production& production) = 0;  // only while the engine is observed
  virtual void halt(std::uint32_t number) = 0;
  virtual void no_production_matches() = 0;
};

// Where the engine's data lie in storage.
struct Layout {
  runtime::Address header =
      0;  // of the main stack, a static sequence with room for the bottom records before it
  runtime::Address copies = 0;  // room for the records of the longest left part
  runtime::Address scansym = 0;
  runtime::Address signal = 0;
};

class Engine {
 public:
  Engine(const Productions& productions, runtime::Storage& storage, const runtime::SequenceDefinition& stack,
         Layout layout, Host& host);

  // Goes on until an EXEC, and gives the number of its routine. Misuse is a Fault: see current().
  std::uint32_t run();
  void restart();
  void observe() { is_observed_ = true; }
  void note_progress() { idle_matches_ = 0; }

  // The address of L0 to L4.
  runtime::Address matched_record(std::uint32_t depth) const {
    return (depth < replaced_ ? copies_top_ : matched_top_) - depth * record_size_;
  }
  const Production& current() const { return productions_.list[current_]; }

 private:
  // A production, ready to run. A depth counts from the top of the stack.
  struct Test {
    std::uint32_t distance;  // in bytes, down from the top record
    SetId set;               // any, if the symbol alone matches
    runtime::Atom symbol;
  };
  struct Rule {
    std::uint8_t test_count = 0, change_count = 0;
    std::uint8_t copied = 0;       // the records to be copied before they are replaced
    bool looks_deeper = false;     // than a Finding does
    std::int32_t growth = 0;       // in bytes
    std::uint32_t base = 0;        // the first matched record's distance from the top
    std::uint32_t lowest_top = 0;  // for its right part to spare the bottom records
    std::uint32_t first_action = 0;
    std::array<Test, longest_left_part - 1> tests{};
    std::array<Change, longest_right_part> changes{};
  };

  // Where a search from a production leads, with these three symbols on top. Deeper ones are still to be
  // tested.
  struct Finding {
    std::uint64_t symbols = 0;
    std::uint32_t from = UINT32_MAX;
    std::uint32_t production = 0;
  };
  static constexpr unsigned finding_bits = 12;

  Rule prepare(const Production& production);
  runtime::Atom symbol_at(runtime::Address record) const {
    return runtime::Atom{storage_.load16(record + symbol_offset)};
  }
  std::uint32_t search(std::uint32_t from, runtime::Address top, std::uint32_t furthest);
  std::uint32_t find(std::uint32_t from, runtime::Address top);
  const Action* match(std::uint32_t from, runtime::Address& top);
  runtime::Address push(runtime::Address top, runtime::Token token);
  std::uint32_t class_routine(std::uint32_t place) const;
  void store_top(runtime::Address top);

  const Productions& productions_;
  runtime::Storage& storage_;
  Host& host_;
  runtime::SequenceDefinition stack_;
  Layout layout_;
  std::uint32_t record_size_;
  std::uint64_t reciprocal_;       // of the record size, times 2 ** 40
  runtime::Address empty_, full_;  // the top record's address in these two states
  MatchTable table_;
  std::vector<Rule> rules_;
  std::vector<Action> actions_;
  std::vector<Finding> findings_ =
      std::vector<Finding>(1U << finding_bits);  // the latest for each hash value

  const Action* next_ = nullptr;
  struct Return {
    const Action* action;
    std::uint32_t production;
  };
  std::vector<Return> returns_;
  std::uint32_t current_ = 0;
  std::uint32_t idle_matches_ = 0;
  std::uint32_t replaced_ = 0;
  runtime::Address matched_top_, copies_top_ = 0;
  bool is_observed_ = false;
};

}  // namespace cil::prodlang
